"""How a schedule's running plant would fare in wind beyond its scenarios."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from engine.results.result import Schedule
from engine.review.areas import require_one_frequency
from engine.system import System

_ROUNDING = 1e-9


@dataclass(frozen=True)
class FreshShare:
    """The days on which the limits can hold: all day, or with hourly risk in the worst hour."""

    held: int
    days: int
    past: bool
    """Whether they are past days' errors, and not draws from a fit to the scenarios."""
    target: float

    @property
    def share(self) -> float:
        """Of all the days."""
        return self.held / self.days

    @property
    def enough(self) -> bool:
        """Whether that reaches λ."""
        return self.share >= self.target - _ROUNDING


def fresh_share(system: System, schedule: Schedule) -> FreshShare | None:
    """None if there is too little to draw fresh wind from."""
    from engine.scenarios.fresh_wind import MOST_CONFIRMED  # noqa: PLC0415 - slow, and often unused

    require_one_frequency(system)
    if not (sample := system.unseen.sample):
        return None
    holds = system.unseen.can_hold(system.decisions(schedule.status), sample.total_mw)
    held = (
        holds.sum(axis=0) if system.risk.hourly else np.full(system.hours, holds.all(axis=1).sum())
    )
    targets = np.minimum(system.confidence, MOST_CONFIRMED)
    worst = int((held / len(holds) - targets).argmin())
    return FreshShare(int(held[worst]), len(holds), sample.past, float(targets[worst]))
