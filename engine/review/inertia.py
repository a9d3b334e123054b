"""Where a schedule's inertia comes from, and how much the RoCoF limit asks for."""

from __future__ import annotations

from dataclasses import dataclass
from typing import get_args

import numpy as np
import pandas as pd

from engine.arrays import Floats
from engine.devices.device import InertiaSource
from engine.results.result import Schedule
from engine.review.areas import require_one_frequency
from engine.review.events import event_figures
from engine.review.fleet import fleets
from engine.system import System
from engine.system.limits import ROCOF


@dataclass(frozen=True, eq=False)
class InertiaBalance:
    """Stored energy by hour, in MW·s."""

    by_source: dict[InertiaSource, Floats]
    required_mws: Floats
    """For the worst event that is not waived. A unit that trips takes its own with it."""
    required_by_all_mws: Floats
    """For the largest loss of any scenario."""


def inertia_balance(system: System, schedule: Schedule) -> InertiaBalance:
    """Split the schedule's inertia by source, beside the requirement."""
    require_one_frequency(system)
    need, trips_mws = system.need.inertia_mws, np.zeros(system.hours)
    if system.events.trips:
        events = event_figures(system, schedule)
        met, own_mws = events.exposure, schedule.inertia_mws[:, None] - events.exposure.inertia_mws
        asked_mws = ROCOF.need(met.loss_mw, met.load_mw, system.settings) + own_mws
        trips_mws = np.where(events.excused | (met.loss_mw < 1e-3), 0.0, asked_mws).max(axis=(0, 2))
    by_source = {source: np.zeros(system.hours) for source in get_args(InertiaSource)}
    for fleet in fleets(system, schedule):
        by_source[fleet.device.inertia_source] += fleet.inertia_mws.sum(axis=1)
    return InertiaBalance(
        by_source,
        required_mws=np.maximum(np.where(schedule.waived, 0.0, need).max(axis=0), trips_mws),
        required_by_all_mws=np.maximum(need.max(axis=0), trips_mws),
    )


def inertia_by_area(system: System, schedule: Schedule) -> dict[str, Floats]:
    """Each synchronous area's own stored energy by hour, in MW·s."""
    at_bus = np.zeros((system.grid.buses, system.hours))
    for fleet in fleets(system, schedule):
        if fleet.inertia_mws.any():
            np.add.at(at_bus, fleet.device.ports[0].bus, fleet.inertia_mws.T)
    place = system.case.buses.index.get_indexer
    return {
        name: at_bus[place(pd.Index(buses))].sum(axis=0)
        for name, buses in system.grid.areas.items()
    }
