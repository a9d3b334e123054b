"""Stores: their ratings, their levels, their response and their virtual inertia."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from engine.verification.breaches import Breaches, beyond
from engine.verification.day import Array
from engine.verification.device import Costs, DeviceCheck, Injections, Rules, ShareTerms
from engine.verification.topics import FIXED_CHOICES, RESERVES, STORES


class StoreCheck(DeviceCheck):
    """A store is on while it provides virtual inertia. It may hold response either way."""

    series = ("discharge_mw", "charge_mw", "level_mwh", "store_reserve_mw")
    decision = "storage_inertia"

    def rules(self) -> Rules:
        """Its choices, its power, its energy and its offers."""
        if not self.day.settings.virtual_inertia:
            text = "provides virtual inertia, which is switched off"
            yield FIXED_CHOICES, [beyond(self.on, 0, (self.day.each_step, self.members), text)]
        yield STORES, self._power()
        yield STORES, self._energy()
        yield RESERVES, self.reserve_within()

    def injections(self) -> Injections:
        """Its discharge, less its charge."""
        yield "bus", self.dispatch["discharge_mw"] - self.dispatch["charge_mw"]

    def reserve_mw(self) -> Array:
        """Of all products."""
        return self.dispatch["store_reserve_mw"]

    def stored_mws(self) -> Array:
        """While it is on."""
        return self.on * self.column("inertia_mws")

    def share_terms(self) -> ShareTerms:
        """Discharge passes a converter, and charge adds to the demand."""
        yield "converters", self.dispatch["discharge_mw"]
        yield "charging", self.dispatch["charge_mw"]

    def costs(self) -> Costs:
        """Discharge, response and virtual inertia."""
        discharge = self.dispatch["discharge_mw"]
        yield "generation", self.claim.expected(discharge, self.column("energy_cost"))
        yield from self.reserve_costs()
        yield "virtual_inertia", self.while_on(self.column("inertia_cost"))

    def _power(self) -> Iterator[Breaches]:
        """Charge and discharge share the step, and response and inertia share the headroom."""
        settings, rating = self.day.settings, self.column("discharge_mw")
        discharge, charge = self.dispatch["discharge_mw"], self.dispatch["charge_mw"]
        intake = self.rows["charge_mw"].fillna(self.rows["discharge_mw"]).to_numpy(float)
        # The two shares of the step, in MW of the smaller rating so that rounding is not magnified.
        share = discharge / rating + np.divide(charge, intake, out=0 * charge, where=intake > 0)
        drawn = 2 * self.stored_mws() * settings.rocof_limit_hz_s / settings.nominal_hz
        rules = {
            "discharge is {} MW below zero": -discharge,
            "charge is {} MW below zero": -charge,
            "discharge is {} MW above its rating": discharge - rating,
            "charge is {} MW above its rating": charge - intake,
            "charge and discharge overlap by {} MW": (share - 1) * np.minimum(rating, intake),
            "output, response and inertia need {} MW more than its rating": (
                discharge - charge + self.reserve_mw() + drawn - rating
            ),
        }
        return self.hold(rules)

    def _energy(self) -> Iterator[Breaches]:
        """The level follows the flows, stays in range, and backs the response at both ends."""
        rows, level, step_h = self.rows, self.dispatch["level_mwh"], self.day.step_h
        initial = rows["initial_mwh"].fillna(rows["energy_mwh"] / 2)
        final = np.zeros(self.on.shape)
        final[-1] = rows["final_mwh"].fillna(initial)
        first = np.broadcast_to(initial.to_numpy(float), level[:, :1].shape)
        before = np.concatenate([first, level[:, :-1]], axis=1)
        into, out_of = self.column("charge_efficiency"), self.column("discharge_efficiency")
        change = into * self.dispatch["charge_mw"] - self.dispatch["discharge_mw"] / out_of
        promised = self.holdings_mw @ self.day.products["duration_min"].to_numpy() / 60
        rules = {
            "its level is {} MWh away from what its flows leave": abs(
                before + change * step_h - level
            ),
            "its level is {} MWh above full": level - self.column("energy_mwh"),
            "its level is {} MWh below the least allowed": final - level,
            "it lacks {} MWh behind its response": promised - out_of * np.minimum(before, level),
        }
        longest_h = max(
            1, step_h / out_of.min(initial=1), self.day.products["duration_min"].max() / 60
        )
        for text, excess in rules.items():
            axes, tolerance = (*self.day.events, self.members), self.day.tolerance_mw * longest_h
            yield beyond(self.claim.where_kept(excess), tolerance, axes, text)
