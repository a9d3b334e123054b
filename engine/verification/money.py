"""The cost by part, and what the result says of its distance from the optimum."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from engine.verification.breaches import Breaches, beyond, misreported
from engine.verification.claim import Claim
from engine.verification.commitment import Switching
from engine.verification.day import ROUNDING_MW, Array, Day

_SHARE = 1e-9
_STATUSES = ("optimal", "time_limit", "stopped")

Priced = tuple[float, float]
"""A cost, and the most that the rounding of the dispatch can have moved it."""


def cost(day: Day, claim: Claim) -> Iterator[Breaches]:
    """Each part is what the schedule and its dispatch cost, and the total is their sum."""
    settings = day.settings
    providing = float((claim.providing @ day.farm("inertia_cost")).sum()) * day.step_h
    parts = {
        "start_stop": [(_switching(day, claim), 0.0)],
        "generation": list(_generation(day, claim)),
        "reserve": [
            _expected(day, claim, claim.reserve_mw, day.unit("reserve_cost")),
            _expected(day, claim, claim.wind_reserve_mw, day.farm("reserve_cost")),
        ],
        "virtual_inertia": [(providing, 0.0)],
        "curtailment": [_penalty(day, claim, claim.curtailed_mw, settings.curtailment_cost)],
        "shedding": [_penalty(day, claim, claim.shed_mw + claim.surplus_mw, settings.shed_cost)],
        "overload": [_penalty(day, claim, claim.overload_mw, settings.overload_cost)],
    }
    for part, terms in parts.items():
        true = sum(value for value, _ in terms)
        tolerance = sum(rounding + _SHARE * abs(value) for value, rounding in terms)
        yield misreported(claim.cost[part], true, tolerance, [], f"the part '{part}'")
    reported = np.array([claim.cost[part] for part in parts])
    tolerance = _SHARE * np.abs(reported).sum()
    yield misreported(claim.cost["total"], reported.sum(), tolerance, [], "the sum of the parts")


def bound_and_gap(_day: Day, claim: Claim) -> Iterator[Breaches]:
    """The bound is not above the cost, and the gap is the distance between them."""
    total, bound, gap = claim.cost["total"], claim.lower_bound, claim.gap
    yield beyond(claim.status not in _STATUSES, 0, [], "the status is not that of a schedule")
    if bound is None or gap is None:
        yield beyond(bound is not gap, 0, [], "only one of the bound and the gap is given")
        yield beyond(claim.status == "optimal", 0, [], "it is called optimal, but has no gap")
        return
    yield beyond(bound - total, _SHARE * abs(total), [], "the bound is {} above the cost")
    true = max(total - bound, 0) / max(abs(total), _SHARE)
    yield misreported(gap, true, _SHARE * max(true, 1), [], "the gap")


def _switching(day: Day, claim: Claim) -> float:
    switching = Switching(day, claim)
    price = np.tile(day.unit("startup_cost"), (day.steps, 1))
    for unit, rows in day.case.start_costs.reset_index().groupby("unit"):
        g = day.units.index.get_loc(unit)
        reached = np.searchsorted(rows["off_h"], switching.held_h[:, g] + 1e-8, side="right")
        price[:, g] = rows["cost"].to_numpy(float)[np.maximum(reached - 1, 0)]
    return float((switching.starts * price + switching.stops * day.unit("shutdown_cost")).sum())


def _generation(day: Day, claim: Claim) -> Iterator[Priced]:
    """A curve is its first piece, as a no-load cost and a price, and a surcharge at each bend."""
    no_load, price = day.unit("no_load_cost").copy(), day.unit("energy_cost").copy()
    for unit, rows in day.case.cost_curves.reset_index().groupby("unit"):
        g = day.units.index.get_loc(unit)
        mw, per_h = rows["output_mw"].to_numpy(float), rows["cost_per_h"].to_numpy(float)
        slopes = np.diff(per_h) / np.diff(mw) if len(mw) > 1 else np.zeros(1)
        no_load[g], price[g] = per_h[0] - slopes[0] * mw[0], slopes[0]
        past_bends = np.maximum(claim.output_mw[:, :, g, None] - mw[1:-1], 0)
        yield _expected(day, claim, past_bends, np.diff(slopes))
    yield float((claim.on @ no_load).sum()) * day.step_h, 0.0
    yield _expected(day, claim, claim.output_mw, price)


def _penalty(day: Day, claim: Claim, mw: Array, price: float) -> Priced:
    """What is forbidden costs nothing, as another check holds it at zero."""
    return _expected(day, claim, mw[:, :, None], [0.0 if math.isinf(price) else price])


def _expected(day: Day, claim: Claim, mw: Array, prices: ArrayLike) -> Priced:
    per_step = np.asarray(prices) * day.step_h
    value = day.probability @ claim.where_kept(mw @ per_step).sum(axis=1)
    return float(value), ROUNDING_MW * day.steps * float(np.abs(per_step).sum())
