"""What a solve returns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from engine.arrays import Flags, Floats
from engine.case import Settings
from engine.results.cost import Cost
from engine.results.diagnosis import Diagnosis
from engine.results.dispatch import Dispatch
from engine.results.prices import Prices
from engine.results.progress import Progress, relative_gap

Status = Literal["optimal", "time_limit", "stopped", "infeasible"]


@dataclass(frozen=True, eq=False)
class Frequency:
    """The loss and what follows it, by scenario and hour. A drop without bound is ``inf``."""

    disturbance_mw: Floats
    reserve_mw: Floats
    rocof_hz_s: Floats
    nadir_hz: Floats
    qss_hz: Floats


@dataclass(frozen=True, eq=False)
class Trips:
    """By scenario and hour, each figure's worst after the trip of any unit or import."""

    rocof_hz_s: Floats
    nadir_hz: Floats
    qss_hz: Floats


@dataclass(frozen=True, eq=False)
class Schedule:
    """A secure schedule, with its dispatch in every scenario and its true cost."""

    cost: Cost
    members: Mapping[str, list[str]]
    """The names in each table of devices."""
    status: Mapping[str, pd.DataFrame]
    """Each on/off decision, as members by hours (from 1)."""
    scenario_names: list[str]
    waived: Flags
    """Scenarios by hours."""
    inertia_mws: Floats
    frequency: Frequency
    dispatch: Dispatch
    trips: Trips | None = None
    """With ``secure_trips``. No waiver excuses these."""

    @property
    def commitment(self) -> pd.DataFrame:
        """Units by hours: 1 where the unit runs."""
        return self.status["commitment"]

    @property
    def virtual_inertia(self) -> pd.DataFrame:
        """Farms by hours: 1 where the farm provides virtual inertia."""
        return self.status["virtual_inertia"]

    @property
    def plant_names(self) -> list[str]:
        """The other renewable plants."""
        return self.members["renewables"]


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The outcome of a solve. With no schedule, ``cost`` is None and the tables are empty."""

    status: Status
    """``optimal`` means within the gap asked for."""
    method: str
    settings: Settings
    seconds: float
    lower_bound: float | None
    schedule: Schedule | None
    notes: tuple[str, ...] = ()
    """Things that the reader should know, in plain words."""
    history: tuple[Progress, ...] = ()
    """The bounds after each round."""
    prices: tuple[Prices, ...] = ()
    """From the last rounds. They speed up a what-if, and mean nothing else."""
    diagnosis: Diagnosis | None = None
    """Where no schedule exists: why, and the nearest settings that give one."""

    @property
    def cost(self) -> Cost | None:
        """The true expected cost of the schedule."""
        return self.schedule.cost if self.schedule else None

    @property
    def gap(self) -> float | None:
        """The share by which the cost may exceed the optimum."""
        return relative_gap(self.lower_bound, self.cost.total if self.cost else None)

    @property
    def commitment(self) -> pd.DataFrame:
        """Units by hours: 1 where the unit runs."""
        return self.schedule.commitment.copy() if self.schedule else pd.DataFrame()

    @property
    def virtual_inertia(self) -> pd.DataFrame:
        """Farms by hours: 1 where the farm provides virtual inertia."""
        return self.schedule.virtual_inertia.copy() if self.schedule else pd.DataFrame()

    @property
    def inertia_mws(self) -> list[float]:
        """Stored energy by hour."""
        return self.schedule.inertia_mws.tolist() if self.schedule else []

    @property
    def waived(self) -> dict[str, list[int]]:
        """The hours (from 1) in which each waived scenario is excused from the limits."""
        if not self.schedule:
            return {}
        rows = zip(self.schedule.scenario_names, self.schedule.waived, strict=True)
        return {name: (np.flatnonzero(row) + 1).tolist() for name, row in rows if row.any()}

    def __repr__(self) -> str:
        cost = f"{self.cost.total:.2f}" if self.cost else None
        return f"Result(status={self.status!r}, cost={cost}, gap={self.gap})"


def hourly_table(values: ArrayLike, names: list[str], axis: str, hours: int) -> pd.DataFrame:
    """An on/off table of ``names`` by hours from 1."""
    return pd.DataFrame(
        np.asarray(values, dtype=int).reshape(len(names), hours),
        index=pd.Index(names, name=axis, dtype="str"),
        columns=pd.RangeIndex(1, hours + 1, name="hour"),
    )
