"""Number the hours of every table from 1, however each labels them. The load sets the day."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import product

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from engine.case.faults import Fault, abridged
from engine.case.reading import hour_labels
from engine.case.reading.clock import TimedDay, Timeline, UnclearTimesError, timelines
from engine.case.reading.notes import quoted
from engine.case.reading.raw_table import Cells
from engine.case.schema import TABLES
from engine.case.values import Range, number_fault, to_number

COMPLETE = tuple(name for name, table in TABLES.items() if table.every_hour)


@dataclass
class Hours:
    """The hour column of a table. `values` are NaN until they are known."""

    table: str
    labels: Cells
    groups: Cells
    rows: NDArray[np.int64]
    notes: list[str] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    shifted: bool = False
    clock: dict[str, str] = field(default_factory=dict)
    """The settings that its times imply."""

    def __post_init__(self) -> None:
        self.codes, self.distinct = pd.factorize(self.labels)
        self.values = np.full(len(self.labels), np.nan)
        self.counts = np.array([*map(_count, self.distinct)], dtype=float)
        uncounted = self.distinct[np.isnan(self.counts)]
        self.timed = sum(map(hour_labels.is_hour, uncounted)) * 2 > len(self.distinct)

    def refuse(self, wrong: NDArray[np.bool_], cause: str) -> None:
        """Record a fault at each marked row; `cause` follows its label."""
        found = (
            Fault(self.table, int(row), "hour", f"{quoted(label)} {cause}")
            for row, label in zip(self.rows[wrong], self.labels[wrong], strict=True)
        )
        self.faults.extend(abridged(found, int(wrong.sum())))


def number_hours(tables: Mapping[str, Hours], step_minutes: float | None) -> float | None:
    """Fill in the values, notes and faults of each table. Return the spacing of any times.

    With no `step_minutes`, times may have any even spacing.
    """
    complete = [tables[name] for name in COMPLETE if name in tables]
    sparse = [hours for name, hours in tables.items() if name not in COMPLETE]
    lengths = [len(hours.rows) / len(set(hours.groups)) for hours in complete]
    # A clock change with no date to prove it is believed if several series have that length.
    series = sum(
        len(set(h.groups)) for h, n in zip(complete, lengths, strict=True) if n == lengths[0]
    )
    days: list[TimedDay] | None = None
    for hours in complete + sparse:
        if not hours.timed:
            _count_hours(hours, complete, lengths[0] if lengths else 0)
            continue
        try:
            lines = timelines(hours.distinct, hours.codes, hours.groups)
            if days is None:
                days = _set_day(hours, lines, step_minutes, witnessed=series > 1)
            if days:
                day = _follow(hours, lines, days)
                days = [day] if len(lines) == 1 else days  # plain dates settle doubtful ones
        except UnclearTimesError as error:
            days = days or []
            row = None if error.position is None else int(hours.rows[error.position])
            hours.faults.append(Fault(hours.table, row, "hour", str(error)))
    return days[0].spacing if days else None


def _count(label: str) -> float:
    number = hour_labels.count(label)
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
    hours.faults.extend(abridged(found, int(wrong.sum())))
    hours.values = np.where(wrong, np.nan, values)
    marked = [label for label in hours.distinct if np.isnan(to_number(label))]
    if hours.shifted:
        hours.notes.append("the hours are counted from 0, so each is renumbered: 0 becomes hour 1")
    elif marked and not wrong.any():
        hours.notes.append(f"{quoted(marked[0])} is hour {_count(marked[0]):.0f}, and so on")


def _count_cause(label: str) -> str:
    if hour_labels.time(label):
        return f"{quoted(label)} is a time, but other rows number their hours; use one form"
    if 20_000 < to_number(label) < 80_000:
        return f"{label} looks like a spreadsheet's number for a date; format it as date and time"
    if hour_labels.count(label) == 0:
        return f"{label} is out of range; it must be at least 1, as the day's hours count from 1"
    return number_fault(label, Range(1), whole=True) or f"{quoted(label)} is not an hour"


def _starts_at_zero(hours: Hours, complete: list[Hours], length: float) -> bool:
    """A table with every hour shows where it starts. One with a few follows those that do."""
    zero = 0 in hours.counts
    if hours.table in COMPLETE:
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
        hours.faults.append(Fault(hours.table, None, "hour", cause))
    elif complete:
        hours.notes.append("the hours are counted from 1, which is the first step of the day")
    return False


def _set_day(
    hours: Hours, lines: list[Timeline], step_minutes: float | None, *, witnessed: bool
) -> list[TimedDay]:
    """Return the day under each reading of its dates that gives even steps."""
    if hours.table not in COMPLETE:
        raise UnclearTimesError(
            "holds times, but the load table has none to show when the day starts; "
            "number the hours from 1"
        )
    days, errors = [], []
    for line in lines:
        try:
            days.append(
                TimedDay.of(hours.table, line, hours.labels, step_minutes, witnessed=witnessed)
            )
        except UnclearTimesError as error:
            errors.append(error)
    if not days:
        raise errors[0]
    return days


def _follow(hours: Hours, lines: list[Timeline], days: list[TimedDay]) -> TimedDay:
    """Find each time in the day, under the reading of the dates that finds the most."""
    trials = [(day, day.steps(line)) for day, line in product(days, lines)]
    day, values = min(trials, key=lambda trial: np.isnan(trial[1]).sum())
    span = f"{quoted(day.first)} to {quoted(day.last)}"
    first = ~pd.Series(hours.codes).duplicated().to_numpy()
    hours.refuse(
        np.isnan(values) & first,
        f"is not exactly one of the {day.table} table's times, which run from {span}",
    )
    hours.values, hours.clock = values, day.settings()
    hours.notes += [f"the times from {span} are hours 1 to {day.length}", *day.notes]
    return day
