"""Each unit's cheapest plan on its own: a shortest path through its spells on and off.

Arrays by *row* have the time before the day in row 0, and hour t in row t + 1.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from engine.arrays import Flags, Floats, Ints

if TYPE_CHECKING:
    from engine.devices.units import Units

_OFF, _ON = 0, 1


@dataclass(frozen=True, eq=False)
class Paths:
    """Each unit's least cost, which is ``inf`` if it has no plan, and the way back along it."""

    cost: Floats
    ends_on: Flags
    since: Ints
    """For a spell off, and one on, that ends before each hour: the best row to have begun in."""

    def on(self) -> Floats:
        """The plans, as hours by units."""
        hours, count = self.since.shape[1] - 1, len(self.cost)
        hour, each = np.arange(hours)[:, None], np.arange(count)
        on, kind, end = np.zeros((hours, count)), self.ends_on.astype(int), np.full(count, hours)
        while end.any():
            begin = np.maximum(self.since[kind, end, each] - 1, 0)
            on += kind * ((hour >= begin) & (hour < end))
            kind, end = 1 - kind, begin
        return on


class UnitPlans:
    """The plans that keep the minimum times, and run wherever ``must_be_on`` says."""

    def __init__(self, units: Units, must_be_on: Flags) -> None:
        self.units, row = units, np.arange(units.hours + 1)[:, None]
        barred = np.pad(np.array([must_be_on, ~units.may_be_on]), ((0, 0), (1, 0), (0, 0)))
        self._earliest: Ints = np.maximum.accumulate(barred * (row + 1), axis=1)
        """For a spell off, and one on, that ends before each hour: the first row to begin in."""
        self._latest: Ints = (row + 1 - np.array([units.min_down, units.min_up])[:, None]).clip(0)
        self._latest[_ON, :-1] = np.where(units.trips, row[:-1], self._latest[_ON, :-1])
        self._latest[:, -1] = units.hours
        lag = units.starting.lag
        self._matches = [np.flatnonzero(saves) for saves in units.starting.saving > 0]
        self._stops = [(t + 1 - lag[own]) * (lag[own] > 0) for t, own in enumerate(self._matches)]
        """By the hour of the start, the row of each match's stop."""

    def nearest(self, on: Floats, level: float) -> Floats:
        """The plans that come closest to running wherever ``on`` is above the level."""
        free = np.zeros(on.shape)
        sooner = np.zeros(self.units.starting.saving.shape)
        return self.cheapest({"on": level - on, "start": free, "stop": free, "sooner": sooner}).on()

    def cheapest(self, price: Mapping[str, Floats]) -> Paths:
        """At these prices for a unit's decisions."""
        units, hours, unknown = self.units, self.units.hours, ~self.units.initial_known
        # A spell on is charged to the end of the day as it begins, and repaid as it ends.
        rest = np.cumsum(price["on"][::-1], axis=0)[::-1]
        switching = np.array([price["stop"] - rest, price["start"] + rest])
        switching[:, 0, unknown] = np.inf
        begun = np.full((2, hours + 1, len(units)), np.inf)
        begun[_OFF, 0, ~units.initially_on | unknown] = 0.0
        begun[_ON, 0] = np.where(units.initially_on | unknown, rest[0], np.inf)
        since, rows = np.zeros(begun.shape, dtype=np.intp), np.arange(hours + 1)[:, None]

        def ending(t: int) -> Floats:
            row = rows[: t + 1]
            barred = (row < self._earliest[:, t, None]) | (row > self._latest[:, t, None])
            return np.where(barred, np.inf, begun[:, : t + 1])

        for t, (own, stops) in enumerate(zip(self._matches, self._stops, strict=True)):
            costs = ending(t)
            costs[_OFF, stops, units.starting.unit[own]] += price["sooner"][t, own]
            since[:, t] = costs.argmin(axis=1)
            begun[:, t + 1] = costs.min(axis=1)[::-1] + switching[:, t]
        since[:, -1], (off, on) = (costs := ending(hours)).argmin(axis=1), costs.min(axis=1)
        return Paths(np.minimum(off, on), on < off, since)
