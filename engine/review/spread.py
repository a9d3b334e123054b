"""How a quantity varies over the scenarios."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from engine.arrays import Flags, Floats
from engine.results.result import Schedule
from engine.system import System

BAND = (0.1, 0.9)


@dataclass(frozen=True, eq=False)
class Spread:
    """Statistics over scenarios, weighted by their probability."""

    least: Floats
    low: Floats
    median: Floats
    high: Floats
    most: Floats
    mean: Floats


def dispatched(system: System, schedule: Schedule) -> Flags:
    """The scenarios that have a dispatch: all but those that were waived whole."""
    return system.risk.counted(schedule.waived) > 0


def spread(system: System, schedule: Schedule, values: Floats) -> Spread:
    """Summarise dispatch values along their first axis, the scenarios."""
    kept = dispatched(system, schedule)
    return weighted_spread(values[kept], system.probability[kept])


def weighted_spread(values: Floats, weights: Floats) -> Spread:
    """Summarise values along their first axis."""
    low, median, high = np.quantile(
        values, (BAND[0], 0.5, BAND[1]), axis=0, weights=weights, method="inverted_cdf"
    )
    mean = np.average(values, axis=0, weights=weights)
    return Spread(values.min(axis=0), low, median, high, values.max(axis=0), mean)
