"""How near a schedule comes to each of the three frequency limits."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from engine.arrays import Flags, Floats
from engine.case import Settings
from engine.results.result import Schedule
from engine.review.areas import require_one_frequency
from engine.review.wording import PAST_SHEDDING, measured
from engine.system import System
from engine.system.limits import LIMITS, Limit

_TOLERANCE = 1e-6
"""The share of a limit that is put down to the solver's rounding."""


@dataclass(frozen=True, eq=False)
class Margin:
    """One limit, and every scenario's value against it."""

    name: str
    unit: str
    limit: float
    stated: Floats
    """After the stated loss: scenarios by hours."""
    waived: Flags
    trips: Floats | float = 0.0
    """The worst after any secured trip, which no waiver excuses."""
    ceiling: float = math.inf
    """Beyond this, relays shed load, and a figure describes no real system."""

    @classmethod
    def of(
        cls,
        limit: Limit,
        settings: Settings,
        stated: Floats,
        waived: Flags,
        trips: Floats | float = 0.0,
    ) -> Margin:
        """The values against where the settings put the limit."""
        ceiling = settings.shedding_drop_hz * (1 + _TOLERANCE) if limit.unit == "Hz" else math.inf
        return cls(limit.name, limit.unit, limit.value(settings), stated, waived, trips, ceiling)

    def text(self, value: float) -> str:
        """A value with its unit, or that it lies past load shedding."""
        return PAST_SHEDDING if value > self.ceiling else measured(value, self.unit)

    def capped(self, values: Floats) -> Floats:
        """The values, with ``inf`` for those past load shedding."""
        return np.where(values > self.ceiling, np.inf, values)

    @property
    def values(self) -> Floats:
        """The worst of any event, waived or not."""
        return np.maximum(self.stated, self.trips)

    @property
    def by_hour(self) -> Floats:
        """The worst value in each hour, over all that is not waived."""
        return self.secured.max(axis=0)

    @property
    def secured(self) -> Floats:
        """The worst of the events that no waiver excuses."""
        return np.maximum(np.where(self.waived, 0.0, self.stated), self.trips)

    @property
    def worst(self) -> float:
        """The worst value of the day, over the scenarios that are not waived."""
        return float(self.by_hour.max())

    @property
    def worst_waived(self) -> float | None:
        """The worst value among the waived scenarios, if there are any."""
        return float(self.stated[self.waived].max()) if self.waived.any() else None

    @property
    def hour(self) -> int:
        """The first hour (from 1) that reaches the worst value."""
        return int(np.argmax(self.by_hour >= self.worst * (1 - _TOLERANCE))) + 1

    @property
    def broken(self) -> Flags:
        """Where the limit is exceeded, waived or not, by scenario and hour."""
        return self.values > self.limit * (1 + _TOLERANCE)

    @property
    def violated(self) -> Flags:
        """Where it is exceeded, and no waiver excuses that."""
        return self.secured > self.limit * (1 + _TOLERANCE)

    @property
    def trips_hold(self) -> bool:
        """Whether the limit holds after every secured trip."""
        return bool(np.max(self.trips) <= self.limit * (1 + _TOLERANCE))

    @property
    def holds(self) -> bool:
        """Whether the limit holds wherever it is not waived."""
        return not self.violated.any()

    @property
    def binds(self) -> bool:
        """Whether the limit holds with nothing to spare, to the nearest 0.1%."""
        return self.holds and round(self.worst / self.limit, 3) == 1


def margins(system: System, schedule: Schedule) -> list[Margin]:
    """Each figure against its limit."""
    require_one_frequency(system)
    counted = system.risk.counted(schedule.waived)[:, None] > 0

    def margin(limit: Limit) -> Margin:
        trips = np.where(counted, getattr(schedule.trips, limit.figure, 0.0), 0.0)
        stated = getattr(schedule.frequency, limit.figure)
        return Margin.of(limit, system.settings, stated, schedule.waived, trips)

    return [margin(limit) for limit in LIMITS]


def tightest_hour(system: System, schedule: Schedule) -> int:
    """The hour (from 1) that uses the most of any limit.

    Reserve is bought only as far as a limit asks, so many hours sit exactly on one. Among those,
    the tightest is the one nearest to its next limit.
    """
    used = np.array([margin.by_hour / margin.limit for margin in margins(system, schedule)])
    ranked = np.sort(used.round(3), axis=0)[::-1]
    return max(range(system.hours), key=lambda hour: tuple(ranked[:, hour])) + 1


def opening_hour(system: System, schedule: Schedule) -> int:
    """The hour (from 1) to show first: the tightest, or with several areas that of peak load."""
    if system.has_one_frequency:
        return tightest_hour(system, schedule)
    return int((system.probability @ system.load_mw).argmax()) + 1


def broken(system: System, schedule: Schedule) -> Flags:
    """Where any limit is exceeded, waived or not, by scenario and hour."""
    return np.logical_or.reduce([margin.broken for margin in margins(system, schedule)])


def secure_probability(system: System, schedule: Schedule) -> float:
    """The probability that all limits hold: all day, or with hourly risk in the worst hour."""
    insecure = broken(system, schedule)
    if not system.risk.hourly:
        insecure = np.asarray(insecure.any(axis=1, keepdims=True))
    return float((system.probability @ ~insecure).min())
