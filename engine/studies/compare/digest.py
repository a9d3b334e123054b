"""The part of a result that is set beside others. It is small, so many can be held at once."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from engine.arrays import Floats
from engine.case import Settings
from engine.physics.frequency import Response
from engine.physics.products import ProductResponse
from engine.results.cost import Cost
from engine.results.result import Result, Schedule
from engine.review.events import Binding, event_figures
from engine.review.fleet import shown_status
from engine.review.inertia import inertia_balance
from engine.review.margins import Margin, margins, opening_hour, secure_probability
from engine.review.shortfalls import shortfalls
from engine.review.spread import spread
from engine.system import System
from engine.system.limits import NADIR


@dataclass(frozen=True, eq=False)
class Security:
    """What only a schedule with one frequency has."""

    margins: list[Margin]
    probability: float
    """That all the limits hold."""
    inertia_mws: Floats
    virtual_mws: Floats
    worst_response: Response | ProductResponse
    """By hour: the scenario and event with the deepest nadir, of those that are not waived."""
    shown_s: float
    binding: list[Binding]


@dataclass(frozen=True, eq=False)
class Digest:
    """A schedule's cost, security and commitments, without its dispatch."""

    settings: Settings
    cost: Cost
    lower_bound: float | None
    gap: float | None
    security: Security | None
    """None with several synchronous areas."""
    shortfalls: tuple[str, ...]
    """Whichever of shedding, surplus and overload occur, by name."""
    opening_hour: int
    status: pd.DataFrame
    """Every on/off decision, by the word for its device and then by name."""
    holding_mw: dict[str, Floats]
    """By product and hour, as a mean."""

    @property
    def commitment(self) -> pd.DataFrame:
        """Units by hours."""
        return pd.DataFrame(self.status.loc["unit"])

    @property
    def hours(self) -> int:
        """The number of steps in the day."""
        return len(self.status.columns)

    @property
    def units_running(self) -> list[int]:
        """How many units run in each hour."""
        return [int(count) for count in self.commitment.sum()]


def digest(system: System, result: Result | None) -> Digest | None:
    """Digest the result, if it has a schedule."""
    if not (result and (schedule := result.schedule)):
        return None
    status = shown_status(system, schedule)
    return Digest(
        settings=system.settings,
        cost=schedule.cost,
        lower_bound=result.lower_bound,
        gap=result.gap,
        security=_security(system, schedule) if system.has_one_frequency else None,
        shortfalls=tuple(shortfalls(system, schedule)),
        opening_hour=opening_hour(system, schedule),
        status=pd.concat({d.noun: status[s.entry] for s, d in system.switches.items()}),
        holding_mw={
            k: spread(system, schedule, mw).mean for k, mw in schedule.dispatch.holding_mw.items()
        },
    )


def trajectory_seconds(outcomes: list[Security], points: int) -> Floats:
    """A time axis long enough for the slowest reserve to arrive and settle."""
    return np.linspace(0, max(each.shown_s for each in outcomes), points)


def most_stressed_hour(outcomes: list[Digest]) -> int:
    """The tightest hour of whichever schedule goes furthest past a limit; else of the first."""

    def overshoot(each: Digest) -> float:
        if not each.security:
            return 0
        return max(1, *(round(margin.worst / margin.limit, 3) for margin in each.security.margins))

    return max(outcomes, key=overshoot).opening_hour


def _security(system: System, schedule: Schedule) -> Security:
    return Security(
        margins=margins(system, schedule),
        probability=secure_probability(system, schedule),
        inertia_mws=schedule.inertia_mws,
        virtual_mws=inertia_balance(system, schedule).by_source["Virtual"],
        worst_response=_worst_response(system, schedule),
        shown_s=system.products.timing.shown_s,
        binding=event_figures(system, schedule).binding,
    )


def _worst_response(system: System, schedule: Schedule) -> Response | ProductResponse:
    events = event_figures(system, schedule)
    secured = events.exposure[:, :, : events.secured]
    nadir_hz = np.where(events.excused[..., : events.secured], -1, system.figures(secured)[NADIR])
    deepest = nadir_hz.swapaxes(0, 1).reshape(system.hours, -1).argmax(axis=1)
    scenario, event = np.divmod(deepest, events.secured)
    worst = secured[scenario, np.arange(system.hours), event]
    return system.response(replace(worst, loss_mw=np.maximum(worst.loss_mw, 0.0)))
