"""A forecast's rows in time, and their mean over each step of a day. Rows match by instant."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import cached_property

import numpy as np
import pandas as pd

from engine.arrays import Flags, Ints
from engine.case.reading import hour_labels, measures
from engine.case.reading.clock import (
    Minutes,
    TimedDay,
    Timeline,
    UnclearTimesError,
    clocks_may_change,
    timelines,
)
from engine.case.reading.headings import squashed
from engine.case.reading.hour_labels import DAY
from engine.case.reading.notes import quoted
from engine.case.reading.raw_table import Cells
from engine.case.schema import TOTAL
from engine.case.times import Clock, wall_clock
from engine.importers.loose.roles import DATE, MEASURE, TIME, VALUE, Picked, part_named
from engine.importers.loose.sheet import Sheet

_HOUR = 60
_USUAL_CHANGE = 2 * _HOUR
"""When the clocks change, on a day whose rows are only numbered."""


@dataclass(frozen=True, eq=False)
class Times:
    """When each row's interval begins. Rows with no date belong to whichever day is asked for."""

    picked: Picked

    @property
    def sheet(self) -> Sheet:
        """The file."""
        return self.picked.sheet

    @property
    def dated(self) -> bool:
        """Whether the rows have dates."""
        return bool(self._readings and self._readings[0].dated)

    @property
    def dates(self) -> list[date]:
        """In order, and without those that the file only touches."""
        if not self.dated:
            return []
        days, rows = np.unique(self.line(date.min, _HOUR)[0].wall // DAY, return_counts=True)
        return [*map(date.fromordinal, days[4 * rows > rows.max()])]

    def line(self, day: date, step_minutes: float) -> tuple[Timeline, int]:
        """The rows' minutes, and their spacing. 01/02 is whichever of two days is `day`."""
        midnight, rows = day.toordinal() * DAY, len(self.sheet.body.rows)
        holding = (each for each in self._readings if (each.wall // DAY == day.toordinal()).any())
        blank = Timeline(np.zeros(rows, np.int64), None, False, np.full(rows, "", dtype=object))
        line = next(holding, (self._readings or [blank])[0])
        wall = line.wall if line.dated else line.wall + midnight
        if (counts := self._counts) is not None:
            in_hours = not line.dated or "hour" in squashed(self.picked.picks[TIME])
            per_hour = 1 if in_hours else max(round(counts.max() / 24), 1)
            spacing = round(_HOUR / per_hour if line.dated else step_minutes)
            return replace(line, wall=_numbered(wall, counts, spacing), dated=True), spacing
        gaps = np.diff(np.unique(wall if line.utc is None else line.utc))
        spacing = int(pd.Series(gaps).mode()[0]) if gaps.size else round(step_minutes)
        ends = "ending" in squashed(self.picked.picks[TIME]) or (
            wall.min() % DAY == spacing and not wall.max() % DAY
        )
        utc = None if line.utc is None else line.utc - spacing * ends
        return Timeline(wall - spacing * ends, utc, True, line.groups), spacing

    def clock(self, day: date, hours: float, step_minutes: float) -> Clock:
        """The steps from that day's midnight, with any change of clocks within so many hours."""
        (line, spacing), midnight = self.line(day, step_minutes), day.toordinal() * DAY
        rows = np.flatnonzero((line.wall >= midnight) & (line.wall < midnight + hours * _HOUR))
        if not (line.wall[rows] < midnight + DAY).any():
            dates = self.dates or [day]
            span = " to ".join(map(str, dict.fromkeys([dates[0], dates[-1]])))
            raise self.sheet.error(None, None, f"has nothing for {day}; it holds {span}")
        utc = None if line.utc is None else line.utc[rows]
        own = Timeline(line.wall[rows], utc, True, line.groups[rows])
        labels = np.array([_stamp(minutes) for minutes in own.wall], dtype=object)
        try:
            found = TimedDay.of("", own, labels, None, witnessed=False).line
        except UnclearTimesError as error:
            at = None if error.position is None else int(rows[error.position])
            raise self.sheet.error(at, self.picked.picks[TIME] or None, str(error)) from error
        moved, lead = np.diff(found.wall) - spacing, int(found.wall[0]) - midnight
        changes = tuple(
            (round((lead + (at + 1) * spacing) / step_minutes) + 1, int(moved[at]))
            for at in np.flatnonzero(np.abs(moved) == _HOUR).tolist()
        )
        offset = None if found.utc is None else int(found.wall[0] - found.utc[0])
        return Clock(wall_clock(midnight, dated=True), True, offset, step_minutes, changes)

    def rows_at(self, clock: Clock, steps: int) -> Ints:
        """For each step and each of its minutes, the row that holds then, or -1."""
        day = clock.date or next(iter(self.dates), clock.first.date())
        line, spacing = self.line(day, clock.step_minutes)
        clock = replace(clock, first=datetime.combine(day, clock.first.time()))
        within = np.arange(0, clock.step_minutes)
        if line.utc is not None and clock.offset_min is not None:
            keys, again = line.utc, np.zeros(steps, bool)
            starts = (
                _minutes(clock.first) - clock.offset_min + np.arange(steps) * clock.step_minutes
            )
        else:
            if clock.changes and clock.first == wall_clock(day.toordinal() * DAY, dated=True):
                # Two files may put the same change an hour apart. Then the time that passes counts.
                own = self.clock(day, steps * clock.step_minutes / _HOUR, clock.step_minutes)
                clock = own if own.changes else clock
            keys = line.wall
            starts = np.array([_minutes(clock.wall(step + 1)) for step in range(steps)], float)
            again = pd.Series(starts).duplicated().to_numpy()
        order = np.lexsort((keys if line.utc is None else line.utc, keys))
        wanted, keys = starts[:, None] + within, keys[order]
        last = np.searchsorted(keys, wanted, side="right") - 1
        first = np.searchsorted(keys, keys[last])
        held = (last >= 0) & (wanted - keys[last] < spacing)
        spare = len(clock.changes) > 0 and line.utc is None
        self._refuse_repeats(line, order[last[held & (last - first > spare)]])
        return np.where(held, order[np.where(again[:, None], last, first)], -1)

    def notes(self, clock: Clock) -> list[str]:
        """How the rows became steps, if they are not one for one."""
        step = clock.step_minutes
        if (spacing := self.line(clock.first.date(), step)[1]) == step:
            return []
        how = "averaged over" if spacing < step else "held for"
        return [f"{self.sheet.name} has a row every {spacing} min, {how} steps of {step:g} min."]

    def assumed(self, clock: Clock) -> list[str]:
        """What had to be taken for granted in laying the rows on this clock."""
        name, step = self.sheet.name, clock.step_minutes
        line, spacing = self.line(clock.first.date(), step)
        notes = []
        if self._counts is not None and not self.dated:
            notes.append(f"{name} has no times, so its rows count from 00:00, {spacing} min apart.")
        elif not self.dated:
            notes.append(f"{name} has no date, and is taken to be for this one.")
        elif len(self._readings) > 1:
            notes.append(f"In {name}, day and month could be swapped; it is read as this date.")
        if self._counts is not None and clock.changes:
            notes.append(f"{name} numbers its rows, so it does not say when the clocks change.")
        if line.utc is not None and clock.offset_min is None:
            notes.append(f"Only {name} gives a UTC offset, so its times are taken as written.")
        elif line.utc is None and clock.offset_min is not None and self._counts is None:
            notes.append(f"{name} gives no UTC offset, and is taken to follow the day's clock.")
        return notes

    def _refuse_repeats(self, line: Timeline, rows: Ints) -> None:
        for at in rows[:1]:
            cause = f"{_stamp(line.wall[at])} is given again; a forecast has one row for each time"
            raise self.sheet.error(int(at), self.picked.picks[TIME] or None, cause)

    @cached_property
    def _counts(self) -> Minutes | None:
        """Each row's number in its day, from 0, unless the rows have clock times."""
        heading, dates = self.picked.picks[TIME], self.picked.picks[DATE]
        if not heading:
            days = self.sheet.cells(dates) if dates else np.zeros(len(self.sheet.body.rows))
            return np.asarray(pd.Series(days).groupby(days).cumcount(), dtype=np.int64)
        cells = self.sheet.cells(heading)
        counts = [hour_labels.count(cell) for cell in cells]
        if 2 * counts.count(None) >= len(counts):
            return None
        if None in counts:
            at = counts.index(None)
            cause = f"{quoted(cells[at])} is not an hour" if cells[at] else "is blank"
            raise self.sheet.error(at, heading, cause)
        return np.array(counts, dtype=np.int64) - (0 not in counts)

    @cached_property
    def _readings(self) -> list[Timeline]:
        """Each way to read the dates and clock times that is as likely as the first."""
        headings = [self.picked.picks[DATE], self.picked.picks[TIME] * (self._counts is None)]
        if not (headings := [*filter(None, headings)]):
            return []
        labels: Cells = self.sheet.cells(headings[-1])
        if len(headings) == 2:
            pairs = zip(self.sheet.cells(headings[0]), labels, strict=True)
            labels = np.array([f"{d.removesuffix(' 00:00:00')} {t}" for d, t in pairs], object)
        codes, distinct = pd.factorize(labels)
        try:
            lines = timelines(distinct, codes, np.full(len(labels), "", dtype=object))
        except UnclearTimesError as error:
            raise self.sheet.error(error.position, headings[-1], str(error)) from error
        return [line for line in lines if np.ptp(line.wall) == np.ptp(lines[0].wall)]


@dataclass(frozen=True, eq=False)
class TimedForecast:
    """The columns of a file that hold a forecast of load or of wind."""

    times: Times

    @classmethod
    def of(cls, picked: Picked) -> TimedForecast:
        """Raise CaseError if the columns that it needs are not picked."""
        picked.check()
        return cls(Times(picked))

    @property
    def name(self) -> str:
        """The file's."""
        return self.times.sheet.name

    def on(self, clock: Clock, steps: int, needed: int, *parts: Collection[str]) -> pd.DataFrame:
        """MW by step: by part if the columns are one whole set of `parts`, and else as a total.

        Past the first `needed` steps, what the file lacks is NaN. Raises CaseError.
        """
        picked, sheet = self.times.picked, self.times.sheet
        rows, headings = self.times.rows_at(clock, steps), picked.headings(VALUE)
        self._refuse_gaps(clock, rows[:needed].min(axis=1) < 0)
        reader, scale = sheet.reader(headings), self._scale(clock)
        used, columns = np.unique(rows[:needed]).tolist(), {}
        for heading in headings:
            values, causes = sheet.numbers(heading, reader, "MW", scale)
            causes |= {at: f"{values[at]:g} MW is below zero" for at in used if values[at] < 0}
            for at in sorted(causes.keys() & set(used))[:1]:
                raise sheet.error(at, heading, causes[at])
            columns[heading] = np.where(rows < 0, np.nan, values[rows].clip(0)).mean(axis=1)
        mw = pd.DataFrame(columns, pd.RangeIndex(1, steps + 1, name="hour")).round(3)
        for names in parts:
            named = [part_named(heading, names) or "" for heading in headings]
            if all(named) and sorted(named) == sorted(names):
                return mw.set_axis(named, axis=1)[list(names)]
        return mw.sum(axis=1, skipna=False).to_frame(TOTAL)

    def _scale(self, clock: Clock) -> float:
        unit = self.times.picked.picks[MEASURE]
        if energy := measures.factor(unit, "MWh"):
            return energy * _HOUR / self.times.line(clock.first.date(), clock.step_minutes)[1]
        if not (scale := measures.factor(unit, "MW")):
            raise self.times.sheet.error(None, None, f"is in {quoted(unit)}; give it in MW")
        return scale

    def _refuse_gaps(self, clock: Clock, missing: Flags) -> None:
        if not missing.any():
            return
        steps = np.flatnonzero(missing) + 1
        run = steps[steps - steps[0] == np.arange(len(steps))]
        cause = f"has nothing for {clock.span(int(run[0]), int(run[-1]))}"
        cause += f" on {clock.date}" * clock.dated
        if (dates := self.times.dates) and missing.all():
            cause += f"; it holds {' to '.join(map(str, dict.fromkeys([dates[0], dates[-1]])))}"
        raise self.times.sheet.error(None, None, cause)


def past_wind(picked: Picked) -> pd.DataFrame:
    """A file of past forecasts and actuals, as the table ``wind_history``. Raises CaseError."""
    picked.check()
    times, sheet = Times(picked), picked.sheet
    if not times.dated:
        raise sheet.error(None, None, "needs a date and a time for each row; say which they are")
    headings = {role: picked.picks[role] for role in ("forecast_mw", "actual_mw")}
    reader, columns = sheet.reader([*headings.values()]), {}
    for role, heading in headings.items():
        unit = sheet.unit(heading) or sheet.title_unit or "MW"
        if not (scale := measures.factor(unit, "MW")):
            raise sheet.error(None, heading, f"is in {quoted(unit)}; give it in MW")
        columns[role] = sheet.numbers(heading, reader, "MW", scale)[0]
    index = pd.Index([*map(_stamp, times.line(date.min, _HOUR)[0].wall)], name="time")
    rows = pd.DataFrame(columns, index).dropna()
    return rows[~rows.index.duplicated()].sort_index()


def _numbered(midnights: Minutes, counts: Minutes, spacing: int) -> Minutes:
    """Rows that run straight through a day of 23 or 25 hours are moved onto the wall clock."""
    elapsed = counts * spacing
    wall = midnights + elapsed
    for midnight in np.unique(midnights).tolist():
        own = midnights == midnight
        extra = int(own.sum()) * spacing - DAY
        straight = np.array_equal(np.sort(counts[own]), np.arange(own.sum()))
        if (
            abs(extra) == _HOUR
            and straight
            and clocks_may_change(date.fromordinal(midnight // DAY))
        ):
            wall[own & (elapsed >= _USUAL_CHANGE + max(extra, 0))] -= extra
    return wall


def _minutes(when: datetime) -> float:
    return when.toordinal() * DAY + when.hour * _HOUR + when.minute + when.second / 60


def _stamp(minutes: int) -> str:
    return f"{wall_clock(int(minutes), dated=True):%Y-%m-%d %H:%M}"
