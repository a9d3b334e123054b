"""What the events ask of the first stage: their rows, with every quantity at its best.

A loss is then the least output, and the response all that the committed devices could hold. Any
dispatch that keeps a row proves its shadow, so the master learns outright what it would otherwise
learn slowly from infeasible scenarios.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from engine.arrays import Flags, Floats, Relation, Term, Terms
from engine.devices.parts import Decisions
from engine.model.algebra import dot
from engine.system import System
from engine.system.rules import Key

Shadow = tuple[Key, int, tuple[bool, ...]]
"""A row, a scenario, and which products are at their caps."""


class Shadows:
    """The best of each quantity, as values for a candidate and as terms for the master."""

    def __init__(self, system: System) -> None:
        self._system = system
        self._providers = [device for device in system.devices if device.reserve_series]
        self._caps_mw: dict[str, Floats] = {}
        """By scenario, hour and offer."""
        for device in self._providers:
            offers, capacity = device.offers, device.reserve_capacity.values
            caps_mw = np.minimum(
                offers.max_mw[offers.member, offers.product], capacity[..., offers.member]
            )
            self._caps_mw[offers.name] = np.broadcast_to(
                caps_mw, (*system.load_mw.shape, len(offers.member))
            )

    def values(self, decisions: Decisions, waived: Floats) -> dict[str, Floats]:
        """By scenario and hour. A scenario that is dropped has no event."""
        system, shape = self._system, self._system.load_mw.shape
        counts = system.risk.counted(waived)[:, None, None] > 1 - 1e-9
        values = {name: np.broadcast_to(a, (shape[0], *a.shape)) for name, a in decisions.items()}
        values["load_mw"] = system.load_mw[..., None]
        values["loss_mw"] = (system.events.stated_mw * (1 - waived))[..., None]
        values["stored_mws"] = np.broadcast_to(system.inertia_mws(decisions), shape)[..., None]
        values["holding_mw"] = np.zeros((*shape, len(system.products)))
        for device in self._providers:
            offers, committed = device.offers, device.reserve_capacity.factor(decisions)
            held = values[offers.name] = self._caps_mw[offers.name] * committed[:, offers.member]
            values["holding_mw"] += held @ np.eye(len(system.products))[offers.product]
        for device in system.events.tripping:
            values[device.trip_series] = device.least_loss_mw * device.status(decisions) * counts
        return values

    def capped(self, values: dict[str, Floats]) -> Flags:
        """Hold each product to its cap, and say where that is what limits it.

        A provider that trips might have held none of a capped product, so it loses none.
        """
        capped = values["holding_mw"] > self._system.products.max_mw
        values["holding_mw"] = np.minimum(values["holding_mw"], self._system.products.max_mw)
        for offers in (device.offers for device in self._providers):
            values[offers.name] = values[offers.name] * ~capped[..., offers.product]
        return capped

    def rows(
        self,
        plan: Mapping[str, Terms],
        waived: Terms,
        wanted: list[Shadow],
    ) -> Iterator[Relation]:
        """Those shadows, as rows of the master."""
        system = self._system
        status = {d.trip_series: (d, d.status(plan)) for d in system.events.tripping}
        offers = {
            d.offers.name: (d.offers, d.reserve_capacity.factor(plan)) for d in self._providers
        }
        stored = np.hstack([device.status(plan) for device in system.devices])
        inertia_mws = np.concatenate([device.inertia_mws for device in system.devices])

        def held(name: str, s: int, t: int, which: Flags) -> Term:
            each, committed = offers[name]
            return dot(self._caps_mw[name][s, t] * which, committed[t, each.member])

        def best(name: str, column: int, s: int, t: int, capped: Flags) -> Term:
            if name == "holding_mw" and capped[column]:
                return float(system.products.max_mw[column])
            if name == "holding_mw":
                return sum(held(n, s, t, each.product == column) for n, (each, _) in offers.items())
            if name in offers:
                product = offers[name][0].product
                return held(name, s, t, (np.arange(len(product)) == column) & ~capped[product])
            if name in status:
                device, on = status[name]
                return float(device.least_loss_mw[t, column]) * on[t, column]
            simple = {
                "stored_mws": lambda: dot(inertia_mws, stored[t]),
                "load_mw": lambda: float(system.load_mw[s, t]),
                "loss_mw": lambda: float(system.events.stated_mw[s, t]) * (1 - waived[s, t]),
                "margin_mw": lambda: 0.0,
            }
            return simple[name]() if name in simple else plan[name][t, column]

        for key, s, capped in wanted:
            row = system.rules.row(key)
            side = sum(a * best(name, at, s, key.hour, np.array(capped)) for name, at, a in row)
            # A scenario that is dropped need not meet the loss of a trip either.
            lost = (a * status[n][0].least_loss_mw[key.hour, at] for n, at, a in row if n in status)
            excused = float(max(sum(lost), 0.0)) * (1 - system.risk.counted(waived)[s])
            yield side <= excused
