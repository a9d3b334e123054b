"""A schedule against each event: the stated loss, and the trip of each unit and import."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from engine.arrays import Flags, Floats
from engine.results.result import Schedule
from engine.review.areas import require_one_frequency
from engine.system import System
from engine.system.events import STATED
from engine.system.limits import LIMITS, NADIR, Limit
from engine.system.rules import Kind

AT_LIMIT = 0.99
"""An event that takes this share of a limit is what the schedule was made to withstand."""


@dataclass(frozen=True)
class Binding:
    """The event that comes nearest to a limit in one hour. Among equals, the largest loss."""

    event: int
    name: str
    scenario: int
    loss_mw: float
    limit: Limit
    used: float
    """The share of that limit."""


class EventFigures:
    """Arrays are by scenario, hour and event. `System.response` gives any event's curve."""

    def __init__(self, system: System, schedule: Schedule) -> None:
        require_one_frequency(system)
        self._system, every = system, system.with_trips()
        self.names = every.events.names
        self.secured = len(system.events.names)
        """How many of them, from the first, the schedule had to withstand."""
        self.exposure = every.exposure(system.decisions(schedule.status), schedule.dispatch)
        self.excused: Flags = np.zeros(self.exposure.loss_mw.shape, dtype=bool)
        """The stated loss where it is waived, and every event of a scenario that is dropped."""
        self.excused[..., STATED] = schedule.waived
        self.excused[system.risk.counted(schedule.waived) == 0] = True

    @property
    def possible(self) -> list[int]:
        """The stated loss, and then each trip that would ever lose something, the largest first."""
        largest_mw = np.where(self.excused, 0.0, self.exposure.loss_mw).max(axis=(0, 1)).round(3)
        order = np.argsort(-largest_mw, kind="stable").tolist()
        return [STATED, *(event for event in order if event != STATED and largest_mw[event] > 0)]

    @property
    def largest_mw(self) -> Floats:
        """By scenario and hour, the largest loss that is secured and not excused."""
        return np.where(self.excused, 0.0, self.exposure.loss_mw)[..., : self.secured].max(axis=2)

    @cached_property
    def binding(self) -> list[Binding]:
        """By hour, among the events that are secured and not excused."""
        return [self._binding(t) for t in range(self._system.hours)]

    def _binding(self, t: int) -> Binding:
        system, at = self._system, (slice(None), t, slice(self.secured))
        met, counts = self.exposure[at], ~self.excused[at]
        used = {each: a / each.value(system.settings) for each, a in system.figures(met).items()}
        if system.events.need_rows:
            # The nadir rows keep a little in hand, so the one that binds stays short of the limit.
            excess_mw = system.events.excess_mw(met)[Kind.NADIR]
            by_rows = 1 + excess_mw / np.maximum(met.loss_mw, 1e-3)
            by_rows[:, STATED] *= len(system.products) > 1
            used[NADIR] = np.maximum(used[NADIR], np.minimum(by_rows, 1) * (met.loss_mw > 1e-3))
        shares: Floats = np.where(counts, [used[limit] for limit in LIMITS], 0.0)
        nearest = shares.max(axis=0)
        rank = np.where((nearest >= AT_LIMIT) & (nearest < 1.001), 1.0, nearest).round(3)
        loss_mw = np.where(counts & (rank == rank.max()), met.loss_mw, -1.0)
        s, event = map(int, np.unravel_index(loss_mw.argmax(), loss_mw.shape))
        limit = LIMITS[shares[:, s, event].argmax()]
        lost_mw = max(float(met.loss_mw[s, event]), 0.0)
        return Binding(event, self.names[event], s, lost_mw, limit, float(nearest[s, event]))


@lru_cache(maxsize=2)
def event_figures(system: System, schedule: Schedule) -> EventFigures:
    """Every chart and table of one schedule shares these."""
    return EventFigures(system, schedule)
