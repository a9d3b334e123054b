"""Links, which carry a chosen flow: from a neighbouring system, or between two buses."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from engine.arrays import Term, Terms
from engine.case import Case
from engine.devices.device import Device
from engine.devices.parts import Algebra, Charge, Market, Piece, Port


class Links(Device):
    """Only a link from a neighbour holds response, and only its trip moves the frequency."""

    table = "links"
    title = "Link"
    label = "Import"
    series = ("link_mw", "link_reserve_mw")
    reserve_series = "link_reserve_mw"

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self.from_neighbour = (self.rows["from_bus"] == "").to_numpy(dtype=bool)
        self.can_trip = self.from_neighbour & self.rows["can_trip"].to_numpy(dtype=bool)
        self.capacity_mw, least_mw = self.column("max_mw"), self.column("min_mw")
        least_mw = np.where(np.isnan(least_mw), -self.capacity_mw, least_mw)
        self.least_mw = self.hourly(case, "link_hours", "min_mw", least_mw)
        self.most_mw = self.hourly(case, "link_hours", "max_mw", self.capacity_mw)
        price = self.hourly(case, "link_hours", "energy_cost", self.column("energy_cost"))
        self._price = price * self.step_h
        self.offers = self.read_offers(case)
        self.reserve_capacity = Piece(
            np.clip(self.most_mw - self.least_mw, 0, self.offers.total_mw)
        )
        self.charges = [Charge("generation", "link_mw", self._price), self.offers.charge]

    @property
    def ports(self) -> list[Port]:
        """Its flow arrives at one bus, and leaves another unless it comes from outside."""
        role = np.where(self.from_neighbour, "import", "")
        leaving = np.where(self.from_neighbour, 0.0, -1.0)
        start = np.maximum(self.locate("from_bus"), 0)
        return [
            Port("link_mw", self.locate("to_bus"), self.least_mw, self.most_mw, role=role),
            Port("link_mw", start, leaving * self.most_mw, leaving * self.least_mw, leaving),
        ]

    def add_dispatch(
        self, model: Algebra, given: Mapping[str, Terms], weight: Term
    ) -> dict[str, Terms]:
        """A flow within its limits, with room for its response."""
        flow = model.variables("link", self.most_mw.shape, lower=-np.inf)
        held = model.variables("link_reserve", self.most_mw.shape)
        within = [flow >= self.least_mw * weight, flow + held <= self.most_mw * weight]
        model.require("link_limits", [*within, held <= self.reserve_capacity.values * weight])
        return {"link_mw": flow, "link_reserve_mw": held} | self.offers.add(model, held, weight)

    def least_cost(self, market: Market) -> Iterator[Piece]:
        """The best flow is at a limit, or leaves just enough room for some of its offers."""
        ladder = self.offers.ladder(market.response[self.table])
        margin = self._price - market.price["link_mw"]
        rooms_mw = (0.0, np.inf, *np.moveaxis(ladder.tops_mw, -1, 0))
        flows = (np.maximum(self.most_mw - room_mw, self.least_mw) for room_mw in rooms_mw)
        yield Piece(np.min([margin * mw + ladder.cost(self.most_mw - mw) for mw in flows], axis=0))

    def reach(self) -> Iterator[Piece]:
        """Response is import that is held back."""
        yield Piece(self.most_mw * self.from_neighbour)
