"""A first-stage bound on each hour's expected shedding.

Shedding costs hundreds of times more than energy, so the expected cost has a cliff where committed
capacity falls short of net load plus reserve. Cuts learn a cliff slowly, and they credit a waiver
with the whole of a scenario's reserve at the price of shedding. These rows state it outright.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np
from pyomo.core import Block

from engine.arrays import Floats, Relation, Term, Terms
from engine.devices.parts import Piece
from engine.model.algebra import dot, require, variables
from engine.model.first_stage import FirstStage

_SMALLEST_TAIL = 1e-3
_TAIL_GROWTH = 3.0


def add_expected_shortfall(block: Block, first: FirstStage) -> Terms:
    """By hour, MW that are at most the expected shedding of any dispatch of the first stage."""
    system = first.system
    most = 0.0 if math.isinf(system.settings.shed_cost) else math.inf
    shortfall = variables(block, "shortfall", (system.hours,), upper=most)
    capacity = variables(block, "capacity", (system.hours,))
    net_mw, committed = system.load_mw, []
    for piece in (piece for device in system.devices for piece in device.reach()):
        if piece.decision:
            committed.append(piece)
        else:
            net_mw = net_mw - piece.values.sum(axis=-1)
    require(block, "committed_capacity", _committed_capacity(first, committed, capacity))
    require(block, "tails", _tails(first, net_mw, shortfall, capacity))
    return shortfall


def _committed_capacity(
    first: FirstStage, pieces: list[Piece], capacity: Terms
) -> Iterator[Relation]:
    """The output and reserve that depend on a decision, each in its best scenario."""
    decided = np.hstack([piece.factor(first.plan) for piece in pieces])
    reach_mw = np.hstack([p.values.max(axis=0) if p.values.ndim == 3 else p.values for p in pieces])
    for t, committed in enumerate(capacity):
        yield committed == dot(reach_mw[t], decided[t])


def _tails(
    first: FirstStage, net_mw: Floats, shortfall: Terms, capacity: Terms
) -> Iterator[Relation]:
    """The worst scenarios, of total probability q, shed at least their demand less q × capacity."""
    system, need = first.system, first.limits.need
    first_tail = max(system.probability.min(), _SMALLEST_TAIL)
    tails = first_tail * _TAIL_GROWTH ** np.arange(1 - math.log(first_tail, _TAIL_GROWTH) // 1)
    for t, budget in enumerate(system.risk.budget.tolist()):
        base, steady, nadir = need.level[0, :, t], need.level[1, :, t], need.nadir_mw[:, t]
        demands: list[tuple[Floats, Term, float]] = [
            (net_mw[:, t] + base, 0.0, float(system.risk.drop_budget[t]))
        ]
        if (steady > base).any():
            demands.append((net_mw[:, t] + steady, 0.0, budget))
        if (shared := float(nadir.min())) * need.max_lightness[t] > steady.min():
            by_lightness = shared * (first.limits.lightness[t] - 1)
            demands.append((net_mw[:, t] + nadir, by_lightness, budget))
        for demand_mw, common, waivable in demands:
            for tail in tails[tails + waivable <= 1].tolist():
                worst = _worst_kept(
                    system.probability, demand_mw, first.waived[:, t], tail, waivable
                )
                yield shortfall[t] * (1 / tail) >= worst + common - capacity[t]


def _worst_kept(
    probability: Floats, demand_mw: Floats, waived: Terms, tail: float, waivable: float
) -> Term:
    """A lower bound on the mean demand of the worst scenarios not waived, of probability ``tail``.

    That mean adds up, for each step down the sorted demands, the step times the probability kept
    above it, capped at the tail. The cap is concave in the waivers, so its chord stands in: exact
    when none above the step is waived, and when as many are as can be.
    """
    order = np.argsort(-demand_mw, kind="stable")
    weight = probability[order]
    above = np.cumsum(weight)
    least_kept = np.maximum(above - waivable, 0.0)
    drop = np.minimum(above, tail) - np.minimum(least_kept, tail)
    chord = np.divide(drop, above - least_kept, out=np.zeros(len(order)), where=drop > 1e-8)
    step_mw = -np.diff(demand_mw[order], append=demand_mw[order[-1]])
    none_waived = step_mw @ np.where(
        chord > 0, np.minimum(above, tail), np.minimum(least_kept, tail)
    )
    relief_mw = weight * np.cumsum((step_mw * chord)[::-1])[::-1]
    return float(demand_mw[order[-1]] + none_waived / tail) + dot(-relief_mw / tail, waived[order])
