"""Response that is bought from providers that the case does not model."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from engine.arrays import Term, Terms
from engine.case import Case
from engine.devices.device import Device
from engine.devices.offers import Offers
from engine.devices.parts import Algebra, Market, Piece, Port


class BoughtResponse(Device):
    """Each row of ``products`` offers its own product. It has no bus, and no trip."""

    table = "products"
    title = "Product"
    label = "Bought"
    series = ("market_mw",)
    reserve_series = "market_mw"
    scheduled = False

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        own = np.eye(len(self), len(self) + 1, 1)
        mw, cost = self.column("market_mw"), self.column("market_cost") * self.step_h
        self.offers = Offers(self.offers.name, own * mw[:, None], own * cost[:, None])
        self.reserve_capacity = Piece(np.tile(mw, (self.hours, 1)))
        self.charges = [self.offers.charge]

    @property
    def ports(self) -> list[Port]:
        """None."""
        return []

    def add_dispatch(
        self, model: Algebra, given: Mapping[str, Terms], weight: Term
    ) -> dict[str, Terms]:
        """As much as is for sale."""
        bought = model.variables("market", self.may_be_on.shape)
        model.require("for_sale", bought <= self.offers.total_mw * weight)
        return {"market_mw": bought} | self.offers.add(model, bought, weight)

    def least_cost(self, market: Market) -> Iterator[Piece]:
        """All of it, where it is worth its price."""
        yield Piece(self.offers.ladder(market.response[self.table]).cost(self.offers.total_mw))
