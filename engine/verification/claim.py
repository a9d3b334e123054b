"""What a result claims of the whole system, and how rules and prices apply to its dispatch."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from engine.verification.breaches import Axis, Breaches, beyond
from engine.verification.day import ROUNDING_MW, Array, Day
from engine.verification.entries import Entries, ResultError

COST_PARTS = (
    "start_stop",
    "generation",
    "reserve",
    "virtual_inertia",
    "curtailment",
    "shedding",
    "overload",
)

FIGURES = ("rocof_hz_s", "nadir_hz", "qss_hz")

Priced = tuple[float, float]
"""A cost, and the most that the rounding of the dispatch can have moved it."""


class Claim:
    """The figures that belong to no device, along the axes of `Day`."""

    def __init__(self, day: Day, content: dict[str, Any]) -> None:
        self.day, self.entries = day, (entries := Entries(day, content))
        if entries.get("cost") is None:
            raise ResultError("the result holds no schedule, so there is nothing to check")
        self.status = entries.get("status")
        self.cost = entries.numbers("cost", ("total", *COST_PARTS))
        self.lower_bound, self.gap = map(entries.number_if_any, ("lower_bound", "gap"))
        self.inertia_mws = entries.by_step("inertia_mws")
        self.shed_mw = entries.totals("dispatch", "shed_mw")
        self.surplus_mw = entries.totals("dispatch", "surplus_mw")
        self.overload_mw = entries.totals("dispatch", "overload_mw")
        secured = day.settings.secure_line_outages
        self.outage_overload_mw = entries.totals(
            "dispatch", "outage_overload_mw", optional=not secured
        )
        self.disturbance_mw = entries.totals("frequency", "disturbance_mw")
        self.reserve_mw = entries.totals("frequency", "reserve_mw")
        self.drops = {key: entries.totals("frequency", key, unbounded=True) for key in FIGURES}
        self.trip_drops = {
            key: entries.totals("trips", key, unbounded=True)
            for key in (FIGURES if day.settings.secure_trips else ())
        }
        """The worst of any trip."""
        self.waived = entries.waived()
        self.dropped = self.waived.any(axis=1) & (day.settings.waiver == "scenario")

    def where_kept(self, values: Array) -> Array:
        """The values, with zero for each scenario that has lost its constraints and its cost."""
        return np.where(self.dropped.reshape(-1, *[1] * (values.ndim - 1)), 0.0, values)

    def hold(self, rules: dict[str, Array], *members: Axis) -> Iterator[Breaches]:
        """Each rule is its wording, and the MW by which it is broken in each scenario and step."""
        axes = (*self.day.events, *members)
        for text, excess in rules.items():
            yield beyond(self.where_kept(excess), self.day.tolerance_mw, axes, text)

    def forbidden(self, name: str, mw: Array, price: float) -> Iterator[Breaches]:
        """A slack that has no price is zero."""
        if math.isinf(price):
            yield from self.hold({f"{{}} MW of {name}, which is forbidden": mw})

    def expected(self, mw: Array, prices: ArrayLike) -> Priced:
        """The expected cost of MW by scenario, step and member, at prices per MWh."""
        per_step = np.broadcast_to(prices, mw.shape[1:]) * self.day.step_h
        value = self.day.probability @ self.where_kept(np.tensordot(mw, per_step, 2))
        return float(value), ROUNDING_MW * float(np.abs(per_step).sum())

    def penalty(self, mw: Array, price: float) -> Priced:
        """The expected cost of a slack. What is forbidden costs nothing, as it is held at zero."""
        return self.expected(mw[:, :, None], [0.0 if math.isinf(price) else price])
