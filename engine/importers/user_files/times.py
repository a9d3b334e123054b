"""A download's rows in time, and which of them holds in each step of a day."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from datetime import date
from functools import lru_cache

import numpy as np

from engine.arrays import Ints
from engine.case import CaseError
from engine.case.reading.timing.clock import clock_from, minutes_into, zone_guess
from engine.case.reading.timing.columns import TimeCells, time_cells
from engine.case.reading.timing.labels import DAY, HOUR, count
from engine.case.reading.timing.periods import fitting_period
from engine.case.reading.timing.readings import timelines
from engine.case.reading.timing.timeline import Timeline, UnclearTimesError
from engine.case.reading.timing.zones import ZoneError, wall_clocks
from engine.case.times import Clock, stamp
from engine.importers.user_files.kinds import DATE, MARKS, STAMPS, TIME, ZONE
from engine.importers.user_files.roles import Picked
from engine.importers.user_files.sheet import Sheet


@dataclass(frozen=True)
class Times:
    """The columns that tell the time. Rows with no date belong to whichever day is asked for."""

    sheet: Sheet
    time: str
    date_apart: str
    zone: str
    stamps: str

    @classmethod
    def of(cls, picked: Picked) -> Times:
        """As they are picked."""
        return cls(picked.sheet, *(picked.picks.get(r, "") for r in (TIME, DATE, ZONE, MARKS)))

    @property
    def dates(self) -> list[date]:
        """In order, and without those that the file only touches."""
        if not (line := self.line()).dated:
            return []
        days, rows = np.unique(line.wall // DAY, return_counts=True)
        return [*map(date.fromordinal, days[4 * rows > rows.max()])]

    def spacing(self, day: date | None) -> int:
        """The minutes of a row, on that date if it has any."""
        line = self.line(day)
        own = line.lengths[line.wall // DAY == (day or date.min).toordinal()]
        return int(np.median(own if own.size else line.lengths))

    def line(self, day: date | None = None, step_minutes: float = HOUR) -> Timeline:
        """The rows' minutes, on `day` if they have no date. 01/02 is that one of two days."""
        lines = _readings(self, step_minutes)
        if day is None:
            return lines[0]
        if not lines[0].dated:
            return replace(lines[0], wall=lines[0].wall + day.toordinal() * DAY, dated=True)
        return next((each for each in lines if day.toordinal() in each.wall // DAY), lines[0])

    def clock(self, day: date, hours: float, step_minutes: float) -> Clock:
        """The steps from that day's midnight, with any change of clocks within so many hours."""
        line, midnight = self.line(day, step_minutes), day.toordinal() * DAY
        after = line.wall - midnight
        rows = np.flatnonzero((after >= 0) & (after < hours * HOUR) & (line.lengths > 0))
        if not (after[rows] < DAY).any():
            raise self.sheet.error(None, None, f"has nothing for {day}; {self.held()}")
        return clock_from(line.only(rows), midnight, step_minutes)

    def whole(self, day: date | None, step_minutes: float) -> tuple[Clock, int]:
        """The clock that starts with the first row, and how many steps the rows cover."""
        line = self.line(day, step_minutes)
        line = line.only(np.flatnonzero(line.lengths))
        clock = clock_from(line, int(line.wall.min()), step_minutes)
        minutes = (line.wall + line.lengths).max() - line.wall.min()
        return clock, math.ceil((minutes - sum(by for _, by in clock.changes)) / step_minutes)

    def rows_at(self, clock: Clock, steps: int) -> Ints:
        """For each step and each of its minutes, the row that holds then, or -1."""
        line = self.line(clock.date, clock.step_minutes)
        begins = minutes_into(clock, steps, line)
        order = np.flatnonzero((begins > -DAY) & (begins < steps * clock.step_minutes))
        order = order[np.argsort(begins[order], kind="stable")]
        cells = self.sheet.body.cells[order]
        differs = (cells[1:] != cells[:-1]).any(axis=1)  # a row that is only repeated does no harm
        for at in order[1:][(np.diff(begins[order]) == 0) & (begins[order][1:] >= 0) & differs][:1]:
            when = stamp(line.wall[at], dated=line.dated)
            cause = f"{when} is given again; a forecast has one row for each time"
            raise self.error(int(at), cause)
        wanted = np.arange(steps)[:, None] * clock.step_minutes + np.arange(clock.step_minutes)
        rows = np.append(order, -1)[np.searchsorted(begins[order], wanted, side="right") - 1]
        return np.where(wanted - begins[rows] < line.lengths[rows], rows, -1)

    def held(self) -> str:
        """A clause that gives the first and the last time."""
        line = self.line()
        ends = line.wall.min(), (line.wall + line.lengths).max()
        return "its times run from {} to {}".format(*(stamp(m, dated=line.dated) for m in ends))

    def assumed(self, clock: Clock, rows: Ints) -> list[str]:
        """Clauses on what it took to lay these rows on the clock."""
        step, own = clock.step_minutes, self.line(None, clock.step_minutes)
        line = self.line(clock.date, step) if own.dated else own
        spacing, clauses = int(line.lengths[rows].max()), [*line.guesses]
        if spacing != step:
            how = "averaged over" if spacing < step else "held for"
            clauses.append(f"a row every {spacing} min is {how} steps of {step:g} min")
        if line.numbered and not line.dated:
            clauses.append(f"there are no times, so the rows count from 00:00, {spacing} min apart")
        elif clock.dated and not line.dated:
            clauses.append("there are no dates, so the rows are taken to be for this date")
        if line.numbered and clock.changes:
            clauses.append("the rows are numbered, and do not say at which hour the clocks change")
        if line.dated and (zone := zone_guess(clock, known=line.utc is not None)):
            clauses.append(zone)
        return clauses

    def error(self, position: int | None, cause: str) -> CaseError:
        """A fault in the column of times."""
        return self.sheet.error(position, self.time or self.date_apart or None, cause)


@lru_cache(maxsize=8)
def _readings(times: Times, step_minutes: float) -> list[Timeline]:
    """Each way to read the dates that is as likely as the first."""
    cells = time_cells(times.sheet.body, times.time, times.date_apart)
    cells = replace(cells, zone=cells.zone or times.zone, ends=STAMPS.get(times.stamps, cells.ends))
    groups = np.full(len(cells.labels), "", dtype=object)
    try:
        lines = timelines(cells, groups, _row_minutes(cells, step_minutes))
        lines = [_on_the_clock_of(times.zone, line) for line in lines]
    except UnclearTimesError as error:
        raise times.error(error.position, str(error)) from error
    except ZoneError as error:
        raise times.error(None, str(error)) from error
    return [line for line in lines if np.ptp(line.wall // DAY) == np.ptp(lines[0].wall // DAY)]


def _on_the_clock_of(zone: str, line: Timeline) -> Timeline:
    """Times that state another zone are moved into the one that was picked."""
    if not zone or line.utc is None:
        return line
    wall = np.where(line.lengths > 0, wall_clocks(zone, line.utc), line.wall)
    moved = [f"the day runs on the clocks of {zone}"] * bool((wall != line.wall).any())
    return replace(line, wall=wall, notes=(*line.notes, *moved))


def _row_minutes(cells: TimeCells, step_minutes: float) -> float:
    """A download need not have the case's step, so numbers that fill a day tell their own."""
    if not cells.numbered:
        return step_minutes
    numbers = {count(label) or 0 for label in set(cells.labels)}
    minutes, whole = fitting_period(max(numbers) + (0 in numbers))
    if cells.dates is None:
        return minutes if whole and minutes > step_minutes else step_minutes
    return minutes if whole or cells.in_hours else min(step_minutes, minutes)
