"""The cost by part, and what the result says of its distance from the optimum."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from engine.verification.breaches import Breaches, beyond, misreported
from engine.verification.claim import COST_PARTS, Claim, Priced
from engine.verification.device import Devices

_SHARE = 1e-9
_STATUSES = ("optimal", "time_limit", "stopped")


def cost(claim: Claim, devices: Devices) -> Iterator[Breaches]:
    """Each part is what the schedule and its dispatch cost, and the total is their sum."""
    settings = claim.day.settings
    parts: dict[str, list[Priced]] = {part: [] for part in COST_PARTS}
    parts["shedding"].append(claim.penalty(claim.shed_mw + claim.surplus_mw, settings.shed_cost))
    for overload_mw in (claim.overload_mw, claim.outage_overload_mw):
        parts["overload"].append(claim.penalty(overload_mw, settings.overload_cost))
    for device in devices:
        for part, term in device.costs():
            parts[part].append(term)
    for part, terms in parts.items():
        true = sum(value for value, _ in terms)
        tolerance = sum(rounding + _SHARE * abs(value) for value, rounding in terms)
        yield misreported(claim.cost[part], true, tolerance, [], f"the part '{part}'")
    reported = np.array([claim.cost[part] for part in parts])
    tolerance = _SHARE * np.abs(reported).sum()
    yield misreported(claim.cost["total"], reported.sum(), tolerance, [], "the sum of the parts")


def bound_and_gap(claim: Claim) -> Iterator[Breaches]:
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
