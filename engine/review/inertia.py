"""Where a schedule's inertia comes from, and how much the RoCoF limit asks for."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.results.result import Schedule
from engine.system import System


@dataclass(frozen=True, eq=False)
class InertiaBalance:
    """Stored energy by hour, in MW·s."""

    thermal_mws: Floats
    fixed_mws: Floats
    virtual_mws: Floats
    required_mws: Floats
    """For the largest loss that is not waived."""
    required_by_all_mws: Floats
    """For the largest loss of any scenario."""


def inertia_balance(system: System, schedule: Schedule) -> InertiaBalance:
    """Split the schedule's inertia by source, beside the requirement."""
    need = system.rocof_need_mws
    return InertiaBalance(
        thermal_mws=system.units.inertia_mws @ schedule.commitment.to_numpy(dtype=float),
        fixed_mws=system.fixed_inertia_mws,
        virtual_mws=system.farms.inertia_mws @ schedule.virtual_inertia.to_numpy(dtype=float),
        required_mws=np.where(schedule.waived, 0.0, need).max(axis=0),
        required_by_all_mws=need.max(axis=0),
    )
