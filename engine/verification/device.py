"""What the check needs of one kind of device, and what helps a device to state it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import ClassVar, Literal

import numpy as np

from engine.case import DEVICE_TABLES
from engine.verification.breaches import Breaches
from engine.verification.claim import Claim, Priced
from engine.verification.day import Array, labels
from engine.verification.topics import Topic

_PROVIDERS = ("units", "wind_farms", "storage", "links")

Rules = Iterator[tuple[Topic, Iterable[Breaches]]]
Injections = Iterator[tuple[str, Array]]
ShareTerms = Iterator[tuple[Literal["converters", "imports", "charging"], Array]]
Costs = Iterator[tuple[str, Priced]]


class DeviceCheck(ABC):
    """The rows of one device table, and what a result claims of them.

    Axes run scenario, step, member. A table with no rows needs no entries in the result.
    """

    series: ClassVar[tuple[str, ...]] = ()
    """Its entries in a scenario's dispatch that have a list for each member."""
    totals: ClassVar[tuple[str, ...]] = ()
    """Its entries there that are one list."""
    decision: ClassVar[str | None] = None
    """The result's table of its on/off states, which `on` holds by step and member."""

    def __init__(self, table: str, claim: Claim) -> None:
        self.claim, self.day = claim, claim.day
        self.rows = self.day.case.table(table)
        names, self._provides = list(self.rows.index), table in _PROVIDERS
        self.members = labels(DEVICE_TABLES[table].key, names)
        self.on = np.ones((self.day.steps, len(names)))
        if self.decision:
            self.on = claim.entries.decision(self.decision, names)
        self.dispatch = {key: claim.entries.by_member(key, names) for key in self.series}
        self.dispatch |= {
            key: claim.entries.totals("dispatch", key, optional=not names) for key in self.totals
        }

    @abstractmethod
    def rules(self) -> Rules:
        """Its own rules, each under the topic that lists it."""

    @abstractmethod
    def injections(self) -> Injections:
        """A column of its table that names buses, and the signed MW that each member gives there.

        An end that lies outside the system gives zero.
        """

    def reserve_mw(self) -> Array:
        """What each member holds."""
        return np.zeros((*self.day.load_mw.shape, len(self.rows)))

    def stored_mws(self) -> Array:
        """The stored energy that counts, by step and member."""
        return np.zeros(self.on.shape)

    def lost_mw(self) -> Array | None:
        """What each member's trip would take away, if any can trip."""
        return None

    def share_terms(self) -> ShareTerms:
        """What its members add to the non-synchronous share."""
        yield from ()

    def costs(self) -> Costs:
        """Each term of its cost, under one of COST_PARTS."""
        yield from ()

    def column(self, name: str) -> Array:
        """A column of its table."""
        return self.rows[name].to_numpy(float)

    def hold(self, rules: dict[str, Array]) -> Iterator[Breaches]:
        """Each rule is its wording, with a {} for the amount, and each member's excess in MW."""
        return self.claim.hold(rules, self.members)

    @cached_property
    def offers(self) -> tuple[Array, Array]:
        """The MW and the price of each member's offer of each product."""
        products, table = self.day.products.index, self.day.case.table("offers")
        mw, cost = np.zeros((2, len(self.rows), len(products)))
        if "reserve_max_mw" in self.rows:
            mw[:, 0], cost[:, 0] = self.column("reserve_max_mw"), self.column("reserve_cost")
        for (provider, product), offer in zip(table.index, table.to_numpy(float), strict=True):
            if self._provides and provider in self.rows.index:
                at = self.rows.index.get_loc(provider), products.get_loc(product)
                mw[at], cost[at] = offer
        return mw, cost

    @cached_property
    def holdings_mw(self) -> Array:
        """Each member's reserve, by product along a last axis. What is not named is primary."""
        products, held = self.day.products.index, np.zeros((*self.reserve_mw().shape, 1))
        held = held.repeat(len(products), axis=3)
        for i, k in np.argwhere(self.offers[0][:, 1:] > 0):
            named = self.claim.entries.nested("response_mw", products[k + 1], self.rows.index[i])
            held[..., i, k + 1] = named
        held[..., 0] = self.reserve_mw() - held.sum(axis=3)
        return held

    def reserve_within(self, available: Array | float = 1.0) -> Iterator[Breaches]:
        """Each holding lies between zero and the offer, where the member is available."""
        for k, product in enumerate(self.day.products.index):
            held, name = self.holdings_mw[..., k], _braced(product) if k else "reserve"
            rules = {
                f"{name} is {{}} MW below zero": -held,
                f"{name} is {{}} MW more than it may hold": held - self.offers[0][:, k] * available,
            }
            yield from self.hold(rules)

    def reserve_costs(self) -> Costs:
        """Each holding at the price of its offer."""
        for k, prices in enumerate(self.offers[1].T):
            value, rounding = self.claim.expected(self.holdings_mw[..., k], prices)
            yield "reserve", (value, rounding * len(self.day.products))

    def while_on(self, per_hour: Array) -> Priced:
        """What the members cost in the steps in which they are on."""
        return float((self.on @ per_hour).sum()) * self.day.step_h, 0.0


Devices = Sequence[DeviceCheck]


def holding_mw(devices: Devices) -> Array:
    """The total of each product, by scenario and step."""
    return np.sum([device.holdings_mw.sum(axis=2) for device in devices], axis=0)


def _braced(name: str) -> str:
    """A name as it must stand in a text with a {} for the amount."""
    return name.replace("{", "{{").replace("}", "}}")
