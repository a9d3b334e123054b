"""Number the hours of every table from 1, however each labels them. The load sets the day."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import product

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from engine.arrays import Floats
from engine.case.faults import Fault, abridged
from engine.case.reading.notes import quoted
from engine.case.reading.raw_table import Cells
from engine.case.reading.timing import labels
from engine.case.reading.timing.clock import even_steps, minutes_into, zone_guess
from engine.case.reading.timing.columns import TimeCells
from engine.case.reading.timing.readings import timelines
from engine.case.reading.timing.timeline import Timeline, UnclearTimesError
from engine.case.schema import COMPLETE_TABLES
from engine.case.times import Clock, minutes_of
from engine.case.values import Range, number_fault, to_number


@dataclass
class Hours:
    """The hour column of a table. `values` are NaN until they are known."""

    table: str
    times: TimeCells
    groups: Cells
    rows: NDArray[np.int64]
    notes: list[str] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    shifted: bool = False
    clock: dict[str, str] = field(default_factory=dict)
    """The settings that its times imply."""
    guesses: list[str] = field(default_factory=list)
    """Those of the notes that tell what the file left open."""

    def __post_init__(self) -> None:
        self.labels = self.times.labels
        self.codes, self.distinct = pd.factorize(self.labels)
        self.values = np.full(len(self.labels), np.nan)
        self.counts = np.array([*map(_count, self.distinct)], dtype=float)
        uncounted = self.distinct[np.isnan(self.counts)]
        self.timed = sum(map(labels.is_hour, uncounted)) * 2 > len(self.distinct)

    def refuse(self, position: int | None, cause: str) -> None:
        """Record a fault at a row, or of the whole column."""
        row = None if position is None else int(self.rows[position])
        self.faults.append(Fault(self.table, row, "hour", cause))


@dataclass(frozen=True)
class _Day:
    """The steps that one table's times set. `ends` tells whether it labels them by their ends."""

    table: str
    clock: Clock
    length: int
    ends: bool


def number_hours(tables: Mapping[str, Hours], step_minutes: float | None) -> float | None:
    """Fill in the values, notes and faults of each table. Return the spacing of any times.

    With no `step_minutes`, times may have any even spacing.
    """
    complete = [tables[name] for name in COMPLETE_TABLES if name in tables]
    sparse = [hours for name, hours in tables.items() if name not in COMPLETE_TABLES]
    lengths = [len(hours.rows) / len(set(hours.groups)) for hours in complete]
    # A clock change with no date to prove it is believed if several series have that length.
    series = sum(
        len(set(h.groups)) for h, n in zip(complete, lengths, strict=True) if n == lengths[0]
    )
    days: list[_Day] | None = None
    for hours in complete + sparse:
        dated = hours.times.dates is not None and (days or hours.table in COMPLETE_TABLES)
        if not (hours.timed or dated):
            _count_hours(hours, complete, lengths[0] if lengths else 0)
            continue
        if not hours.timed:
            hours.shifted = _starts_at_zero(hours, complete, lengths[0])
        try:
            cells = replace(hours.times, from_zero=hours.shifted)
            lines = timelines(cells, hours.groups, step_minutes)
            if days is None:
                days = _set_day(hours, lines, step_minutes, witnessed=series > 1)
            if days:
                day = _follow(hours, lines, days)
                days = [day] if len(lines) == 1 else days  # plain dates settle doubtful ones
        except UnclearTimesError as error:
            days = days or []
            hours.refuse(error.position, str(error))
    return days[0].clock.step_minutes if days else None


def _count(label: str) -> float:
    number = labels.count(label)
    if number is None and not number_fault(label, Range(0), whole=True):
        return to_number(label)
    return np.nan if number is None else number


def _count_hours(hours: Hours, complete: list[Hours], length: float) -> None:
    counts = hours.counts[hours.codes]
    hours.shifted = _starts_at_zero(hours, complete, length)
    values = counts + hours.shifted
    wrong = ~(values >= 1)
    found = (
        Fault(hours.table, int(row), "hour", _count_cause(label))
        for row, label in zip(hours.rows[wrong], hours.labels[wrong], strict=True)
    )
    hours.faults.extend([next(found)] if wrong.all() else abridged(found, int(wrong.sum())))
    hours.values = np.where(wrong, np.nan, values)
    marked = [label for label in hours.distinct if np.isnan(to_number(label))]
    if hours.shifted:
        hours.notes.append("the hours are counted from 0, so each is renumbered: 0 becomes hour 1")
    elif marked and not wrong.any():
        hours.notes.append(f"{quoted(marked[0])} is hour {_count(marked[0]):.0f}, and so on")


def _count_cause(label: str) -> str:
    if cause := labels.zone_fault(label):
        return cause
    if labels.time(label):
        return f"{quoted(label)} is a time, but other rows number their hours; use one form"
    if 20_000 < to_number(label) < 80_000:
        return f"{label} looks like a spreadsheet's number for a date; format it as date and time"
    if labels.count(label) == 0:
        return f"{label} is out of range; it must be at least 1, as the day's hours count from 1"
    return number_fault(label, Range(1), whole=True) or f"{quoted(label)} is not an hour"


def _starts_at_zero(hours: Hours, complete: list[Hours], length: float) -> bool:
    """A table with every hour shows where it starts. One with a few follows those that do."""
    zero = 0 in hours.counts
    if hours.table in COMPLETE_TABLES:
        return zero and (hours is complete[0] or length not in hours.counts)
    starts = {other.shifted for other in complete if not other.timed}
    if zero:
        return length not in hours.counts and (starts != {False} or len(hours.counts) == length)
    if starts == {False}:
        return False
    if starts == {True} and length not in hours.counts:
        return True
    if len(starts) == 2 and length not in hours.counts:
        cause = "could count from 0 or from 1, as the other tables do both; number them all alike"
        hours.refuse(None, cause)
    elif complete:
        hours.notes.append("the hours are counted from 1, which is the first step of the day")
    return False


def _set_day(
    hours: Hours, lines: list[Timeline], step_minutes: float | None, *, witnessed: bool
) -> list[_Day]:
    """Return the day under each reading of its dates that gives even steps."""
    if hours.table not in COMPLETE_TABLES:
        raise UnclearTimesError(
            "holds times, but the load table has none to show when the day starts; "
            "number the hours from 1"
        )
    days, errors = [], []
    for line in lines:
        try:
            clock, rows = even_steps(line, hours.labels, step_minutes, witnessed=witnessed)
            days.append(_Day(hours.table, clock, len(rows), bool(line.ends)))
        except UnclearTimesError as error:
            errors.append(error)
    if not days:
        raise errors[0]
    return days


def _follow(hours: Hours, lines: list[Timeline], days: list[_Day]) -> _Day:
    """Find each time in the day, under the reading that finds the most.

    Times that do not say whether they are ends may be so if the day's own are.
    """
    as_ends = [line.from_ends() for line in lines if line.ends is None and days[0].ends]
    lines = [*lines, *as_ends] if hours.table in COMPLETE_TABLES else as_ends or lines
    trials = [(day, line, _steps(day, line)) for day, line in product(days, lines)]
    day, line, values = min(trials, key=lambda t: (np.isnan(t[2]).sum(), t[2][0] != 1))
    span = day.clock.extent(day.length)
    if (wrong := np.isnan(values)).any():
        others = len(set(hours.codes[wrong])) - 1
        label = hours.labels[at := int(wrong.argmax())]
        date = "" if hours.times.dates is None else f" of {quoted(hours.times.dates[at])}"
        cause = f"{quoted(label)}{date} is not exactly one of the {day.table} table's times"
        hours.refuse(at, f"{cause}, which are {span}" + f"; nor are {others} more" * (others > 0))
    hours.values, hours.clock = values, day.clock.settings_from()
    hours.notes += [f"the times {span} are hours 1 to {day.length}", *line.notes]
    zone = zone_guess(day.clock, known=line.utc is not None) if line.dated else None
    hours.guesses = [*line.guesses, *filter(None, [zone])]
    hours.notes += hours.guesses
    for step, by in day.clock.changes:
        way = "go forward" if by > 0 else "go back"
        hours.notes.append(f"the clocks {way} before hour {step}, by {abs(by)} minutes")
    return day


def _steps(day: _Day, line: Timeline) -> Floats:
    """Each row's step from 1, or NaN where its time is not exactly one of the day's."""
    steps = minutes_into(day.clock, day.length, line) / day.clock.step_minutes + 1
    wrong = ~((steps >= 1) & (steps <= day.length) & (steps % 1 == 0))
    if line.utc is None or day.clock.offset_min is None:  # one row cannot stand for two steps
        cycle = np.inf if line.dated and day.clock.dated else labels.DAY
        own = pd.Series([minutes_of(day.clock.wall(n + 1)) for n in range(day.length)]) % cycle
        wall = pd.Series(line.wall) % cycle
        given = wall.groupby([line.groups, wall]).transform("size")
        wrong |= (given < wall.map(own.value_counts())).to_numpy()
    return np.where(wrong, np.nan, steps)
