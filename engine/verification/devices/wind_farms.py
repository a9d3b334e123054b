"""Wind farms: the wind that is used, held back or curtailed, and virtual inertia."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from engine.verification.breaches import Breaches, beyond, misreported
from engine.verification.day import Array
from engine.verification.device import Costs, DeviceCheck, Injections, Rules, ShareTerms
from engine.verification.topics import FIXED_CHOICES, FORBIDDEN_SLACK, RENEWABLES, RESERVES


class FarmCheck(DeviceCheck):
    """A farm is on while it provides virtual inertia, and only then may hold reserve."""

    series = ("wind_mw", "wind_reserve_mw")
    totals = ("curtailed_mw",)
    decision = "virtual_inertia"

    def rules(self) -> Rules:
        """Its choices, its use of the wind, its reserve and the curtailment."""
        settings, curtailed = self.day.settings, self.dispatch["curtailed_mw"]
        if not settings.virtual_inertia:
            text = "provides virtual inertia, which is switched off"
            yield FIXED_CHOICES, [beyond(self.on, 0, (self.day.each_step, self.members), text)]
        yield RENEWABLES, self._use_of_wind()
        yield RESERVES, self.reserve_within(self.on)
        forbidden = self.claim.forbidden("curtailment", curtailed, settings.curtailment_cost)
        yield FORBIDDEN_SLACK, forbidden

    def injections(self) -> Injections:
        """The wind that is used."""
        yield "bus", self.dispatch["wind_mw"]

    def reserve_mw(self) -> Array:
        """The wind that is held back."""
        return self.dispatch["wind_reserve_mw"]

    def stored_mws(self) -> Array:
        """Hw on the capacity, up to what the storage can back at the RoCoF limit."""
        settings, constant = self.day.settings, self.column("inertia_s")
        if settings.wind_inertia_s is not None:
            constant = np.full_like(constant, settings.wind_inertia_s)
        backed = self.column("storage_mw") * settings.nominal_hz / (2 * settings.rocof_limit_hz_s)
        return self.on * np.fmin(constant * self.column("capacity_mw"), backed)

    def share_terms(self) -> ShareTerms:
        """The wind that is used."""
        yield "converters", self.dispatch["wind_mw"]

    def costs(self) -> Costs:
        """Output, reserve, virtual inertia and the wind left unused."""
        claim, price = self.claim, self.day.settings.curtailment_cost
        yield "generation", claim.expected(self.dispatch["wind_mw"], self.column("energy_cost"))
        yield from self.reserve_costs()
        yield "virtual_inertia", self.while_on(self.column("inertia_cost"))
        yield "curtailment", claim.penalty(self.dispatch["curtailed_mw"], price)

    def _use_of_wind(self) -> Iterator[Breaches]:
        """No more is taken than is there, and what is left is the curtailment."""
        day, claim, used = self.day, self.claim, self.dispatch["wind_mw"]
        left = day.wind_mw - used - self.reserve_mw()
        rules = {
            "output is {} MW below zero": -used,
            "output and reserve are {} MW more than the wind gives": -left,
        }
        yield from self.hold(rules)
        reported, true = map(claim.where_kept, (self.dispatch["curtailed_mw"], left.sum(axis=2)))
        yield misreported(reported, true, day.tolerance_mw, day.events, "curtailment (MW)")
