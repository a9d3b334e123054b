"""A first-stage bound on each hour's expected shedding.

Shedding costs hundreds of times more than energy, so the expected cost has a cliff where committed
capacity falls short of net load plus reserve. Cuts learn a cliff slowly, and they credit a waiver
with the whole of a scenario's reserve at the price of shedding. These rows state it outright.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from pyomo.core import Block

from engine.arrays import Flags, Floats, Ints, Relation, Term, Terms
from engine.devices.parts import Input, Piece
from engine.model.algebra import BlockAlgebra, constants, new_block, require, scaled, variables
from engine.model.first_stage import FirstStage
from engine.system import System

_SMALLEST_TAIL = 1e-3
_TAIL_GROWTH = 3.0
_LEAN_TAILS = (0.01, 0.09)
_HARD_HOURS = 1 / 3
_BEYOND_WAIVERS, _MOST_HARDEST = 3, 12


@dataclass(frozen=True, eq=False)
class _Adequacy:
    """What the rows compare, by hour."""

    net_mw: Floats
    """By scenario first: the load, less all that is within reach whatever is decided."""
    capacity: Terms
    shortfall: Terms
    trip: Terms | None


class Shortfall(NamedTuple):
    """Variables by hour, in MW."""

    expected: Terms
    """At most the expected shedding of any dispatch of the first stage."""
    capacity: Terms
    """All the output and reserve that depends on a decision."""


def add_expected_shortfall(block: Block, first: FirstStage) -> Shortfall:
    """The variables, and the rows that need no candidate."""
    system = first.system
    most = 0.0 if math.isinf(system.settings.shed_cost) else math.inf
    shortfall = variables(block, "shortfall", (system.hours,), upper=most)
    capacity = variables(block, "capacity", (system.hours,))
    net_mw = system.net_load_mw
    committed = (piece for device in system.devices for piece in device.reach() if piece.decision)
    within_reach = sum(_in_the_best(piece, first) for piece in committed)
    capped, lost = _add_next_caps(block, first)
    require(block, "committed_capacity", capacity == within_reach - lost.sum(axis=1))
    trip = _add_largest_trip(block, first, capped, lost)
    adequacy = _Adequacy(net_mw, capacity, shortfall, trip)
    require(block, "tails", _tails(first, adequacy))
    _add_hardest(block, first, adequacy)
    for scenarios in _leanest(system, net_mw) if system.carriers else ():
        _add_lean_day(new_block(block, "lean"), first, adequacy, scenarios)
    return Shortfall(shortfall, capacity)


def _add_hardest(block: Block, first: FirstStage, adequacy: _Adequacy) -> None:
    """Each hour's hardest few scenarios one by one, which is exact where the waivers are whole."""
    system, need = first.system, first.limits.need
    counted = np.flatnonzero(~system.risk.droppable)
    count = min(system.risk.most_waived(0) + _BEYOND_WAIVERS, _MOST_HARDEST, len(counted))
    demand_mw = (adequacy.net_mw + need.level[1])[counted]
    s, t = counted[np.argsort(-demand_mw, axis=0, kind="stable")[:count]], np.arange(system.hours)
    shed = variables(block, "shed", s.shape)
    spare = shed + adequacy.capacity - adequacy.net_mw[s, t]
    by_nadir = need.nadir_mw[s, t] * need.max_lightness > need.level[1, s, t]
    hour = np.broadcast_to(t, s.shape)
    rows = (
        spare >= first.limits.plane(1, s, hour),
        spare[by_nadir] >= first.limits.plane(2, s[by_nadir], hour[by_nadir]),
        adequacy.shortfall >= (shed * system.probability[s]).sum(axis=0),
    )
    require(block, "hardest", rows)


def _in_the_best(piece: Piece, first: FirstStage) -> Terms:
    """By hour, output and reserve that depend on a decision, in the best scenario."""
    mw = piece.values.max(axis=0) if piece.values.ndim == 3 else piece.values
    return scaled(mw, piece.factor(first.plan)).sum(axis=1)


def _add_next_caps(block: Block, first: FirstStage) -> tuple[Ints, Terms]:
    """Some units, and by hour what further starts and stops take from their own pieces' reach.

    Those pieces hold only as many caps as can never meet in one hour. The next one of either kind
    can meet them, so it counts only by what it takes away on top.
    """
    units, plan = first.system.units, first.plan
    caps = [*units.range.next_caps(plan)]
    capped = np.flatnonzero(np.any([lost_mw.any(axis=0) for lost_mw, _ in caps], axis=0))
    pieces = (piece for piece in units.reach() if piece.decision != "on")
    counted = -sum(scaled(piece.values, piece.factor(plan))[:, capped] for piece in pieces)
    more = variables(block, "out_of_reach", (units.hours, len(capped)))
    rows = (
        (more + counted >= (holds * lost_mw)[:, capped]).where(lost_mw[:, capped] > 0)
        for lost_mw, holds in caps
    )
    require(block, "next_caps", rows)
    return capped, more


def _add_largest_trip(block: Block, first: FirstStage, capped: Ints, lost: Terms) -> Terms | None:
    """By hour, the most capacity that one trip takes away, if any trip asks more than the base.

    By the QSS rule, the others' output and reserve must cover all the load that damping leaves.
    What the ``capped`` units have ``lost`` is out of the capacity already, so no trip takes it.
    """
    system = first.system
    if not (system.events.need_rows and system.events.tripping):
        return None
    trip = variables(block, "largest_trip", (system.hours,))
    covered_mw = (system.base_reserve_mw + _relief_mw(system)).min(axis=0)

    def rows() -> Iterator[Relation]:
        for device in system.events.tripping:
            pieces = list(device.reach())
            reach: Terms = sum(scaled(each.values, each.factor(first.plan)) for each in pieces)
            matters = device.can_trip & (pieces[0].values > covered_mw[:, None])
            if device is system.units:
                yield (trip[:, None] + lost >= reach[:, capped]).where(matters[:, capped])
                matters[:, capped] = False
            yield (trip[:, None] >= reach).where(matters)

    return trip if require(block, "trips", rows()) else None


def _relief_mw(system: System) -> Floats:
    """The load that falls away at the QSS limit, by scenario and hour."""
    return system.settings.damping_per_hz * system.settings.qss_limit_hz * system.load_mw


def _leanest(system: System, net_mw: Floats) -> Iterator[Ints]:
    """Two sets of the scenarios that always count, with the most net load in their hard hours."""
    hard_mw = np.sort(net_mw, axis=1)[:, -math.ceil(_HARD_HOURS * system.hours) :].sum(axis=1)
    order = np.argsort(-hard_mw, kind="stable")
    order = order[~system.risk.droppable[order] & (system.probability[order] > 0)]
    counts = np.searchsorted(np.cumsum(system.probability[order]), _LEAN_TAILS) + 1
    return (order[:count] for count in np.unique(counts.clip(max=len(order))) if count)


def _add_lean_day(block: Block, first: FirstStage, adequacy: _Adequacy, scenarios: Ints) -> None:
    """Serve the mean of some scenarios, with stores that give only the energy they have.

    An hour on its own credits a store with its full power, however long the peak lasts.
    """
    system, share = first.system, float(first.system.probability[scenarios].sum())
    weight = system.probability[scenarios] / share
    net_mw, trip = constants(weight @ adequacy.net_mw[scenarios]), adequacy.trip
    spare = adequacy.capacity + scaled(1 / share, adequacy.shortfall) - net_mw
    held: Terms = constants(np.zeros(system.hours))

    def mean_input(given: Input) -> Terms:
        data = 1.0 if given.data is None else np.tensordot(weight, given.data[scenarios], 1)
        return scaled(data, first.plan[given.decision]) if given.decision else constants(data)

    for device in system.carriers:
        given = {name: mean_input(each) for name, each in device.inputs.items()}
        made = device.add_dispatch(BlockAlgebra(block), given, 1.0)
        for piece in device.reach():
            mw = piece.values
            if mw.ndim == 3:
                mw = mw.max(axis=0) if piece.decision else np.tensordot(weight, mw[scenarios], 1)
            spare = spare - scaled(mw, piece.factor(first.plan)).sum(axis=1)
        for port in device.model_ports:
            spare = spare + scaled(port.sign, made[port.series]).sum(axis=1)
        if device.reserve_series:
            held = held + made[device.reserve_series].sum(axis=1)

    def rows() -> Iterator[Relation]:
        base_mw, relief_mw = (
            weight @ mw[scenarios] for mw in (system.base_reserve_mw, _relief_mw(system))
        )
        for t in range(system.hours):
            yield spare[t] >= 0
            yield spare[t] + held[t] >= float(base_mw[t])
            pairs = zip(scenarios.tolist(), weight.tolist(), strict=True)
            yield spare[t] + held[t] >= sum(w * first.limits.plane(1, s, t) for s, w in pairs)
            if trip is not None:
                yield spare[t] + held[t] >= trip[t] - float(relief_mw[t])

    require(block, "served", rows())


def _tails(first: FirstStage, adequacy: _Adequacy) -> Iterator[Relation]:
    """The worst scenarios, of total probability q, shed at least their demand less q × capacity."""
    system, need = first.system, first.limits.need
    first_tail = max(system.probability.min(), _SMALLEST_TAIL)
    tails = first_tail * _TAIL_GROWTH ** np.arange(1 - math.log(first_tail, _TAIL_GROWTH) // 1)
    net_mw, budget, droppable = adequacy.net_mw, system.risk.budget, system.risk.drop_budget
    (base, steady, _), shared = need.level, need.nadir_mw.min(axis=0)
    by_nadir = shared * need.max_lightness > steady.min(axis=0)
    demands: list[tuple[Floats, Term, Floats, Flags | bool]] = [
        (base, 0.0, droppable, True),
        (steady, 0.0, budget, (steady > base).any(axis=0)),
        (need.nadir_mw, shared * (first.limits.lightness - 1), budget, by_nadir),
    ]
    if adequacy.trip is not None:
        demands.append((-_relief_mw(system), adequacy.trip, droppable, True))
    for more_mw, common, waivable, matters in demands:
        for tail in tails.tolist():
            worst = _worst_kept(system.probability, net_mw + more_mw, first.waived, tail, waivable)
            row = adequacy.shortfall / tail >= worst + common - adequacy.capacity
            yield row.where(matters & (tail + waivable <= 1))


def _worst_kept(
    probability: Floats, demand_mw: Floats, waived: Terms, tail: float, waivable: Floats
) -> Terms:
    """By hour, at most the mean demand of the worst scenarios not waived, of probability ``tail``.

    That mean adds up, for each step down the sorted demands, the step times the probability kept
    above it, capped at the tail. The cap is concave in the waivers, so its chord stands in: exact
    when none above the step is waived, and when as many are as can be.
    """
    order, hour = np.argsort(-demand_mw, axis=0, kind="stable"), np.arange(demand_mw.shape[1])
    weight, falling_mw = probability[order], demand_mw[order, hour]
    above = np.cumsum(weight, axis=0)
    least_kept = np.maximum(above - waivable, 0.0)
    drop = np.minimum(above, tail) - np.minimum(least_kept, tail)
    chord = np.divide(drop, above - least_kept, out=np.zeros(order.shape), where=drop > 1e-8)
    step_mw = -np.diff(falling_mw, axis=0, append=falling_mw[-1:])
    none_waived = (step_mw * np.minimum(np.where(chord > 0, above, least_kept), tail)).sum(axis=0)
    relief_mw = weight * np.cumsum((step_mw * chord)[::-1], axis=0)[::-1]
    return falling_mw[-1] + (none_waived - (relief_mw * waived[order, hour]).sum(axis=0)) / tail
