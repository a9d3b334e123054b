"""A schedule against each event: the stated loss, and each trip that is secured."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.results.result import Schedule
from engine.system import System
from engine.system.events import STATED, Exposure
from engine.system.limits import Limit


@dataclass(frozen=True, eq=False)
class EventFigures:
    """Arrays are by scenario, hour and event. `System.response` gives any of their curves."""

    names: list[str]
    exposure: Exposure
    figures: dict[Limit, Floats]
    excused: Flags
    """The stated loss where it is waived, and every event of a scenario that is dropped."""
    used: Floats
    """The largest share of any limit that the event takes; zero where it is excused."""

    @property
    def binding(self) -> Ints:
        """By hour, the event that comes nearest to a limit. Among equals, the largest loss."""
        used = self.used.round(3)
        nearest = used == used.max(axis=(0, 2), keepdims=True)
        return (self.exposure.loss_mw * (nearest & ~self.excused)).max(axis=0).argmax(axis=1)


def event_figures(system: System, schedule: Schedule) -> EventFigures:
    """Work out every event's figures from the schedule's dispatch."""
    exposure = system.exposure(system.decisions(schedule.status), schedule.dispatch)
    figures, excused = system.figures(exposure), np.zeros(exposure.loss_mw.shape, dtype=bool)
    excused[..., STATED] = schedule.waived
    excused[system.risk.counted(schedule.waived) == 0] = True
    used = np.max([values / limit.value(system.settings) for limit, values in figures.items()], 0)
    return EventFigures(system.events.names, exposure, figures, excused, np.where(excused, 0, used))
