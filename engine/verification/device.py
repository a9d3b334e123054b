"""What the check needs of one kind of device, and what helps a device to state it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from typing import ClassVar

import numpy as np

from engine.case import DEVICE_TABLES
from engine.verification.breaches import Breaches
from engine.verification.claim import Claim, Priced
from engine.verification.day import Array, labels
from engine.verification.topics import Topic

Rules = Iterator[tuple[Topic, Iterable[Breaches]]]
Injections = Iterator[tuple[str, Array]]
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
        names = list(self.rows.index)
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
        """The stored energy that counts, by step."""
        return np.zeros(self.day.steps)

    def costs(self) -> Costs:
        """Each term of its cost, under one of COST_PARTS."""
        yield from ()

    def column(self, name: str) -> Array:
        """A column of its table."""
        return self.rows[name].to_numpy(float)

    def hold(self, rules: dict[str, Array]) -> Iterator[Breaches]:
        """Each rule is its wording, with a {} for the amount, and each member's excess in MW."""
        return self.claim.hold(rules, self.members)

    def reserve_within(self, most_mw: Array) -> Iterator[Breaches]:
        """Each member's reserve lies between zero and the most that it may hold."""
        held = self.reserve_mw()
        rules = {
            "reserve is {} MW below zero": -held,
            "reserve is {} MW more than it may hold": held - most_mw,
        }
        return self.hold(rules)

    def while_on(self, per_hour: Array) -> Priced:
        """What the members cost in the steps in which they are on."""
        return float((self.on @ per_hour).sum()) * self.day.step_h, 0.0


Devices = Sequence[DeviceCheck]


def held_mw(devices: Devices) -> Array:
    """The total reserve, by scenario and step."""
    return np.sum([device.reserve_mw().sum(axis=2) for device in devices], axis=0)
