"""Response that is bought from providers outside the case."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from engine.verification.day import Array
from engine.verification.device import Costs, DeviceCheck, Injections, Rules
from engine.verification.topics import RESERVES


class MarketCheck(DeviceCheck):
    """Each row of the products table sells its own product, up to ``market_mw``."""

    series = ("market_mw",)

    def rules(self) -> Rules:
        """No more is bought than is for sale."""
        bought = self.reserve_mw()
        rules = {
            "what is bought is {} MW below zero": -bought,
            "{} MW more is bought than is for sale": bought - self.column("market_mw"),
        }
        yield RESERVES, self.hold(rules)

    def injections(self) -> Injections:
        """None."""
        yield from ()

    def reserve_mw(self) -> Array:
        """What is bought."""
        return self.dispatch["market_mw"]

    @cached_property
    def holdings_mw(self) -> Array:
        """All of it is the row's own product."""
        return self.reserve_mw()[..., None] * np.eye(len(self.rows), len(self.rows) + 1, 1)

    def costs(self) -> Costs:
        """At the market's price."""
        yield "reserve", self.claim.expected(self.reserve_mw(), self.column("market_cost"))
