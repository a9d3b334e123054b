"""When each row's interval begins and how long it lasts, however the rows are labelled."""

import re
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from engine.arrays import Flags, Floats, Ints
from engine.case.reading.notes import quoted
from engine.case.reading.raw_table import Cells
from engine.case.reading.timing import zones
from engine.case.reading.timing.columns import TimeCells
from engine.case.reading.timing.labels import DAY, HOUR, Time, count, time, zone_fault
from engine.case.reading.timing.zones import ZoneError

_PERIODS = (60, 30, 15, 10, 5)
_USUAL_CHANGE = 2 * HOUR
"""When the clocks change, on a day whose rows are only numbered."""
_AMERICAN = re.compile(r"/.*(?:[ap]\.?m|[ecmp][sd]t)\b", re.IGNORECASE)


class UnclearTimesError(ValueError):
    """Times do not make a day. `position` is that of the row that shows it."""

    def __init__(self, cause: str, position: int | None = None) -> None:
        super().__init__(cause)
        self.position = position


@dataclass(frozen=True, eq=False)
class Timeline:
    """The minute at which each row begins on the wall clock, and in UTC where that is known."""

    wall: Ints
    utc: Ints | None
    dated: bool
    groups: Cells
    lengths: Ints
    """In minutes; 0 for a time that the clocks skip."""
    ends: bool | None = None
    """Whether the labels were the intervals' ends. None if nothing showed it."""
    notes: tuple[str, ...] = ()
    guesses: tuple[str, ...] = ()
    """The notes on what the file left open."""
    numbered: bool = False

    @cached_property
    def again(self) -> Flags:
        """Whether an earlier row of its scenario has the same time on the wall clock."""
        order = self.wall if self.utc is None else self.utc
        newest_first = self.utc is None and np.sign(np.diff(self.wall)).sum() < 0
        at = np.lexsort((np.arange(len(order)) * (-1 if newest_first else 1), order))
        rows = pd.DataFrame({"group": self.groups, "wall": self.wall}).iloc[at]
        return rows.duplicated().sort_index().to_numpy()

    def only(self, rows: Ints) -> "Timeline":
        """With these rows alone."""
        utc = None if self.utc is None else self.utc[rows]
        return replace(
            self,
            wall=self.wall[rows],
            utc=utc,
            groups=self.groups[rows],
            lengths=self.lengths[rows],
        )

    def from_ends(self) -> "Timeline":
        """Given that its times are ends. An interval begins on the clock that then holds."""
        if self.utc is None:
            return replace(self, wall=self.wall - self.lengths, ends=True)
        order, utc = np.argsort(self.utc), self.utc - self.lengths
        before = order[(np.searchsorted(self.utc[order], utc, side="right") - 1).clip(0)]
        return replace(self, wall=utc + (self.wall - self.utc)[before], utc=utc, ends=True)


def timelines(cells: TimeCells, groups: Cells, step: float | None = None) -> list[Timeline]:
    """Each reading of the cells, the likeliest first: 01/02 may be either of two days.

    `step` is the length of a row, if that is known. Raises UnclearTimesError.
    """
    readings, errors = [], []
    dates = cells.labels if cells.dates is None else cells.dates
    month_first = _AMERICAN.search(f"{dates[0]} {cells.labels[0]} {cells.zone}")
    for day_first in (False, True) if month_first else (True, False):
        try:
            readings.append(_read(cells, groups, step, day_first=day_first))
        except UnclearTimesError as error:
            errors.append(error)
        except ZoneError as error:
            raise UnclearTimesError(str(error)) from None
        if not re.search(r"(?<![\d:])\d\d?[-/. ]+\d\d?[-/. ]+\d", dates[0]):
            break
    if not readings:
        raise max(errors, key=lambda error: error.position or 0)
    if np.array_equal(readings[0].wall, readings[-1].wall):
        return readings[:1]
    return sorted(readings, key=lambda line: int(np.ptp(line.wall // DAY)))


def clocks_may_change(day: date) -> bool:
    """Whether it is a Sunday in spring or autumn."""
    return day.isoweekday() == 7 and day.month in {3, 4, 9, 10, 11}


def fitting_period(rows: int) -> tuple[int, bool]:
    """The longest usual period of which a day holds so many, and whether they then fill it."""
    minutes = next((minutes for minutes in _PERIODS if rows * minutes <= DAY + HOUR), 1)
    return minutes, rows * minutes in {DAY - HOUR, DAY, DAY + HOUR}


def usual_gap(minutes: Ints) -> int:
    """The commonest time from one of these to the next; 0 if there is only one."""
    gaps, often = np.unique(np.diff(np.unique(minutes)), return_counts=True)
    return int(gaps[often.argmax()]) if gaps.size else 0


def _read(cells: TimeCells, groups: Cells, step: float | None, *, day_first: bool) -> Timeline:
    midnights = np.zeros(len(groups), np.int64)
    if cells.dates is not None:
        midnights = _parsed(cells.dates, "date", day_first=day_first)[0] // DAY * DAY
    if cells.numbered:
        return _numbered(cells, midnights, groups, step)
    minutes, times, codes = _parsed(cells.labels, "time", day_first=day_first)
    dated = times[0].dated or cells.dates is not None
    wall = minutes if times[0].dated else minutes + midnights
    offsets = np.array([one.offset for one in times], dtype=float)[codes]
    # In 01.02.2026 06:00-07:00, what looks like an offset is the interval's end.
    spans = times[0].spans or (len(set(offsets)) > 3 and np.ptp((offsets + wall) % DAY) == 0)
    if not dated or (spans and not times[0].spans):
        offsets[:] = np.nan
    elif not cells.zone and len(set(unzoned := np.isnan(offsets))) > 1:
        raise _mixed(cells.labels, int(np.argmax(unzoned != unzoned[0])))
    line = Timeline(wall if dated else _through_midnight(wall, groups), None, dated, groups, wall)
    line = _with_zones_of(line, {one.zone for one in times}, offsets)
    line = replace(line, lengths=_lengths(line, round(step or HOUR)))
    ends = False if spans else cells.ends
    if ends is None and _runs_to_midnight(line):
        guess = "the times run from one step after midnight to midnight, so they are taken as ends"
        line = replace(line.from_ends(), guesses=(*line.guesses, guess))
    elif ends:
        line = replace(
            line.from_ends(), notes=(*line.notes, "each time is the end of its interval")
        )
    else:
        line = replace(line, ends=ends)
    return _in_zone(line, cells.zone, offsets)


def _parsed(labels: Cells, noun: str, *, day_first: bool) -> tuple[Ints, list[Time], Ints]:
    """Each row's minutes, the distinct times, and which of them each row has."""
    codes, distinct = pd.factorize(labels)
    times: list[Time] = []
    for at, label in enumerate(distinct):
        found = time(label, day_first=day_first)
        if not found or (noun == "date" and not found.dated):
            like = "like the others" if at else "in a known form, such as 2026-03-29 14:00"
            cause = zone_fault(label) or f"{quoted(label)} is not a {noun} {like}"
            raise UnclearTimesError(cause if label else "is blank", int(np.argmax(codes == at)))
        if times and found.dated != times[0].dated:
            raise _mixed(labels, int(np.argmax(codes == at)))
        times.append(found)
    return np.array([one.minutes for one in times])[codes], times, codes


def _mixed(labels: Cells, at: int) -> UnclearTimesError:
    cause = f"{quoted(labels[at])} is not in the form of {quoted(labels[0])}"
    return UnclearTimesError(f"{cause}; give a date and a UTC offset in every row or in none", at)


def _through_midnight(wall: Ints, groups: Cells) -> Ints:
    """Rows that run on through midnight are in the order of the day."""
    gaps = pd.Series(wall).groupby(groups).diff().fillna(0)
    midnight = gaps < -DAY / 2
    if not (gaps + DAY * midnight).between(1 - HOUR, DAY / 4).all():
        return wall
    return np.asarray(wall + DAY * midnight.groupby(groups).cumsum().to_numpy())


def _with_zones_of(line: Timeline, names: set[str], offsets: Floats) -> Timeline:
    """With the instants, if every label has a zone."""
    if np.isnan(offsets).any():
        return line
    if names == {"gmt", "ist"}:  # Irish summer time, not India's
        offsets, names = offsets.clip(0, HOUR), set()
    said = {
        name: f"{name.upper()} is read as UTC{zones.offset_text(zones.offset(name) or 0)}"
        for name in sorted(names - {"z", "utc"})
        if name.isalpha()
    }
    return replace(
        line,
        utc=line.wall - offsets.astype(np.int64),
        notes=tuple(note for name, note in said.items() if name not in zones.DOUBTFUL),
        guesses=tuple(note for name, note in said.items() if name in zones.DOUBTFUL),
    )


def _in_zone(line: Timeline, zone: str, own: Floats) -> Timeline:
    """With the instants of a zone that holds for the table, where a label has none of its `own`."""
    if not (zone and line.dated) or line.utc is not None:
        return line
    offsets = np.where(np.isnan(own), zones.offsets(zone, line.wall, line.again), own)
    real = ~np.isnan(offsets)
    utc = line.wall - np.nan_to_num(offsets).astype(np.int64)
    line = replace(line, utc=utc, lengths=line.lengths * real)
    if (fixed := zones.offset(zone)) is not None and (offsets[real] != fixed).any():
        return replace(line, guesses=(*line.guesses, f"{zone} is taken to include summer time"))
    return replace(line, notes=(*line.notes, f"the times are in {zone}"))


def _lengths(line: Timeline, lone: int) -> Ints:
    """The usual gap, or that of a row's own day: a long file may change its step."""
    minutes = line.wall if line.utc is None else line.utc
    instants, first, codes = np.unique(minutes, return_index=True, return_inverse=True)
    days = pd.Series(np.diff(instants, append=np.nan)).groupby(line.wall[first] // DAY)
    gaps = days.transform("median").where(days.transform("size") >= 12)
    return np.asarray(gaps.fillna(usual_gap(instants) or lone), dtype=np.int64)[codes]


def _runs_to_midnight(line: Timeline) -> bool:
    """From one step after it. A UTC day does that on a clock that is an hour ahead."""
    first = line.wall.argmin()
    if line.utc is not None and not line.utc[first] % DAY:
        return False
    after_one = line.wall[first] % DAY == line.lengths[first]
    return bool(after_one and not line.wall.max() % DAY)


def _numbered(cells: TimeCells, midnights: Ints, groups: Cells, step: float | None) -> Timeline:
    """Periods count from midnight, and run straight through a day of 23 or 25 hours."""
    numbers = [count(label) for label in cells.labels]
    if None in numbers:
        label = cells.labels[at := numbers.index(None)]
        raise UnclearTimesError(f"{quoted(label)} is not an hour" if label else "is blank", at)
    counts = np.array(numbers, dtype=np.int64) - (0 not in numbers and not cells.from_zero)
    days = pd.Series(counts).groupby(midnights)
    period = _period(int(counts.max()) + 1, days.ngroups, step, in_hours=cells.in_hours)
    moved = np.full(len(counts), np.nan)
    for midnight, last, distinct in days.agg(["max", "nunique"]).itertuples():
        extra = distinct * period - DAY
        straight = abs(extra) == HOUR and last + 1 == distinct and midnight
        if straight and clocks_may_change(date.fromordinal(midnight // DAY)):
            own = midnights == midnight
            moved[own] = -extra * (counts[own] * period >= _USUAL_CHANGE + max(extra, 0))
    wall = midnights + counts * period + np.nan_to_num(moved).astype(np.int64)
    dated, lengths = cells.dates is not None, np.full(len(wall), period)
    line = Timeline(wall, None, dated, groups, lengths, ends=False, numbered=True)
    if not line.dated:
        return line
    line = replace(line, notes=(f"each date's rows count from midnight, {period} minutes apart",))
    if cells.zone:
        moved += zones.offsets(cells.zone, midnights, np.zeros(len(wall), bool))
    return _in_zone(line, cells.zone, moved)


def _period(most: int, days: int, step: float | None, *, in_hours: bool) -> int:
    """The minutes of one of so many numbered rows a day."""
    minutes, whole = fitting_period(most)
    if whole and (days > 1 or (not in_hours and minutes < (step or DAY))):
        return minutes
    return round(step or (HOUR if in_hours else minutes))
