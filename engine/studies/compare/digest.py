"""The part of a result that is set beside others. It is small, so many can be held at once."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.arrays import Floats
from engine.case import Settings
from engine.physics.frequency import Response
from engine.results.cost import Cost
from engine.results.result import Result, Schedule
from engine.review.findings import shortfalls
from engine.review.inertia import inertia_balance
from engine.review.margins import Margin, margins, secure_probability, tightest_hour
from engine.system import System

NO_SCHEDULE = {
    "infeasible": "No schedule exists",
    "time_limit": "None found in time",
    "stopped": "Stopped with none found",
}


@dataclass(frozen=True, eq=False)
class Digest:
    """A schedule's cost, security and commitments, without its dispatch."""

    settings: Settings
    cost: Cost
    lower_bound: float | None
    gap: float | None
    margins: list[Margin]
    secure_probability: float
    shortfalls: tuple[str, ...]
    """Whichever of shedding, surplus and overload occur, by name."""
    tightest_hour: int
    status: pd.DataFrame
    """Every on/off decision, by the word for its device and then by name."""
    inertia_mws: Floats
    virtual_mws: Floats
    worst_response: Response
    """By hour: the scenario with the deepest nadir, of those that are not waived."""

    @property
    def commitment(self) -> pd.DataFrame:
        """Units by hours."""
        return pd.DataFrame(self.status.loc["unit"])

    @property
    def hours(self) -> int:
        """The number of steps in the day."""
        return len(self.inertia_mws)

    @property
    def units_running(self) -> list[int]:
        """How many units run in each hour."""
        return [int(count) for count in self.commitment.sum()]


def outcome(system: System, result: Result | None) -> Digest | None:
    """Digest the result, if it has a schedule."""
    if not (result and (schedule := result.schedule)):
        return None
    return Digest(
        settings=system.settings,
        cost=schedule.cost,
        lower_bound=result.lower_bound,
        gap=result.gap,
        margins=margins(system, schedule),
        secure_probability=secure_probability(system, schedule),
        shortfalls=tuple(shortfalls(system, schedule)),
        tightest_hour=tightest_hour(system, schedule),
        status=pd.concat({d.noun: schedule.status[s.entry] for s, d in system.switches.items()}),
        inertia_mws=schedule.inertia_mws,
        virtual_mws=inertia_balance(system, schedule).by_source["Virtual"],
        worst_response=_worst_response(system, schedule),
    )


def trajectory_seconds(outcomes: list[Digest], points: int) -> Floats:
    """A time axis long enough for the slowest reserve to arrive and settle."""
    slowest = max(each.settings.delivery_s for each in outcomes)
    return np.linspace(0, max(3 * slowest, 20), points)


def most_stressed_hour(outcomes: list[Digest]) -> int:
    """The tightest hour of whichever schedule goes furthest past a limit; else of the first."""

    def overshoot(each: Digest) -> float:
        return max(1, *(round(margin.worst / margin.limit, 3) for margin in each.margins))

    return max(outcomes, key=overshoot).tightest_hour


def _worst_response(system: System, schedule: Schedule) -> Response:
    frequency, settings = schedule.frequency, system.settings
    worst = (
        np.where(schedule.waived, -1, frequency.nadir_hz).argmax(axis=0),
        np.arange(system.hours),
    )
    return Response(
        loss_mw=system.disturbance_mw[worst],
        inertia=schedule.inertia_mws / settings.nominal_hz,
        reserve_mw=frequency.reserve_mw[worst],
        damping=system.damping[worst],
        deadband_hz=settings.deadband_hz,
        delivery_s=settings.delivery_s,
    )
