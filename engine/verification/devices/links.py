"""Links: a chosen flow from a neighbouring system, or between two buses."""

from __future__ import annotations

import numpy as np

from engine.verification.day import Array
from engine.verification.device import Costs, DeviceCheck, Injections, Rules, ShareTerms
from engine.verification.topics import LINKS, RESERVES


class LinkCheck(DeviceCheck):
    """Only a link from a neighbour can hold response, or be lost as an infeed."""

    series = ("link_mw", "link_reserve_mw")

    def rules(self) -> Rules:
        """Each hour's range, with room for its response."""
        flow, usual_least = (
            self.dispatch["link_mw"],
            self.rows["min_mw"].fillna(-self.rows["max_mw"]),
        )
        least = self._by_hour("min_mw", usual_least.to_numpy(float))
        most = self._by_hour("max_mw", self.column("max_mw"))
        rules = {
            "flow is {} MW below its least": least - flow,
            "flow and response are {} MW above its most": flow + self.reserve_mw() - most,
        }
        yield LINKS, self.hold(rules)
        yield RESERVES, self.reserve_within(self._outside)

    def injections(self) -> Injections:
        """What arrives at one end has left the other."""
        yield "to_bus", self.dispatch["link_mw"]
        yield "from_bus", self.dispatch["link_mw"] * (self._outside - 1)

    def reserve_mw(self) -> Array:
        """Of all products."""
        return self.dispatch["link_reserve_mw"]

    def lost_mw(self) -> Array:
        """Its import."""
        return self.dispatch["link_mw"] * self._outside * self.column("can_trip")

    def share_terms(self) -> ShareTerms:
        """An export counts against the imports."""
        yield "imports", self.dispatch["link_mw"] * self._outside

    def costs(self) -> Costs:
        """Its signed flow, and its response."""
        price = self._by_hour("energy_cost", self.column("energy_cost"))
        yield "generation", self.claim.expected(self.dispatch["link_mw"], price)
        yield from self.reserve_costs()

    @property
    def _outside(self) -> Array:
        return np.array(self.rows["from_bus"] == "", dtype=float)

    def _by_hour(self, column: str, usual: Array) -> Array:
        return self.day.by_hour("link_hours", column, self.rows.index, usual)
