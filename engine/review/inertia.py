"""Where a schedule's inertia comes from, and how much the RoCoF limit asks for."""

from __future__ import annotations

from dataclasses import dataclass
from typing import get_args

import numpy as np

from engine.arrays import Floats
from engine.devices.device import InertiaSource
from engine.results.result import Schedule
from engine.review.fleet import fleets
from engine.system import System


@dataclass(frozen=True, eq=False)
class InertiaBalance:
    """Stored energy by hour, in MW·s."""

    by_source: dict[InertiaSource, Floats]
    required_mws: Floats
    """For the largest loss that is not waived."""
    required_by_all_mws: Floats
    """For the largest loss of any scenario."""


def inertia_balance(system: System, schedule: Schedule) -> InertiaBalance:
    """Split the schedule's inertia by source, beside the requirement."""
    need = system.need.inertia_mws
    by_source = {source: np.zeros(system.hours) for source in get_args(InertiaSource)}
    for fleet in fleets(system, schedule):
        by_source[fleet.device.inertia_source] += fleet.inertia_mws.sum(axis=1)
    return InertiaBalance(
        by_source,
        required_mws=np.where(schedule.waived, 0.0, need).max(axis=0),
        required_by_all_mws=need.max(axis=0),
    )
