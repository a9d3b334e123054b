"""Which steps an import takes from a user's load or wind."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass, replace

from engine.case.carrying import steps_of_day
from engine.case.limits import MOST
from engine.case.reading.timing.labels import DAY, HOUR
from engine.case.times import Clock, wall_clock
from engine.importers.request import DateNeededError
from engine.importers.user_files.times import Times


@dataclass(frozen=True)
class Horizon:
    """So many steps. With no `clock`, they are only numbered."""

    clock: Clock | None
    steps: int
    step_minutes: float

    @property
    def clock_or_midnight(self) -> Clock:
        """Numbered steps count from midnight."""
        return self.clock or Clock(wall_clock(0, dated=False), False, None, self.step_minutes)

    @property
    def date(self) -> dt.date | None:
        """That of the first step."""
        return self.clock_or_midnight.date

    @property
    def is_long(self) -> bool:
        """Whether it is more than the longest day."""
        return self.steps * self.step_minutes > DAY + HOUR

    @property
    def is_calendar_day(self) -> bool:
        """Whether it runs from midnight to midnight."""
        whole = abs(self.steps * self.step_minutes - DAY) <= HOUR
        return whole and self.clock_or_midnight.first.time() == dt.time()

    def on(self, day: dt.date | None, like: Horizon | None = None) -> Horizon:
        """The same times of day on another date. Numbered steps start as those of `like` do."""
        if day is None or day == self.date:
            return self
        start = (self if self.clock else like or self).clock_or_midnight.first.time()
        changes = self.clock.changes if self.clock and not self.date else ()
        clock = Clock(dt.datetime.combine(day, start), True, None, self.step_minutes, changes)
        return replace(self, clock=clock)

    def misfit(self, wanted: Horizon | None, own: Horizon | None, day: dt.date | None) -> str:
        """Why a table with just these steps cannot be taken whole; nothing if it can."""
        if day and self.date and self.date != day:
            return f"begins on {self.date}, not on {day}"
        if wanted and wanted.steps != self.steps:
            return f"has {self.steps:,} steps, but the load has {wanted.steps:,}"
        if wanted or (own and own.steps == self.steps and not (day and self.is_long)):
            return ""
        if own and (self.is_long or not self.clock):
            return f"has {self.steps:,} steps, but the case's other tables have {own.steps:,}"
        if self.date and ((day and self.is_long) or self.steps > MOST["steps"]):
            return "holds several days; keep only the rows of one"
        return ""


def chosen_horizon(
    times: Times, step: float, day: dt.date | None, kept: Horizon | None, own: Horizon | None
) -> tuple[Horizon, str]:
    """The steps to take from a download, and a note if they are less than the day asked for.

    `kept` are those of a load that stays. Raises CaseError, or DateNeededError for a long file.
    """
    whole = Horizon(*times.whole(day, step), step)
    if kept and (kept.date or not (whole.date or day)) and day in {None, kept.date}:
        return kept if kept.clock or kept.steps != whole.steps else whole, ""
    fits = not whole.is_long or (own and own.steps == whole.steps and not day)
    if not (day or fits) and (dates := times.dates):
        raise DateNeededError(times.sheet.name, dates[0], dates[-1])
    if kept and not kept.clock and kept.steps == whole.steps and day in {None, whole.date}:
        return whole, ""
    if kept and not kept.is_calendar_day:
        return kept.on(day or whole.date), ""
    if not kept and day in {None, whole.date} and (fits or not day):
        span = whole.clock_or_midnight.span(1, whole.steps)
        short = day and not whole.is_calendar_day
        return whole, f"{times.sheet.name} covers only {span}, and so does the case." * bool(short)
    clock = times.clock(day or times.dates[0], 24, step)
    return Horizon(clock, steps_of_day(clock, times.sheet.name), step), ""
