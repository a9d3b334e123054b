"""Rows that are numbered through their day, as settlement periods are."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from engine.arrays import Ints
from engine.case.limits import MOST_ROWS
from engine.case.reading.notes import quoted
from engine.case.reading.raw_table import Cells
from engine.case.reading.timing import zones
from engine.case.reading.timing.columns import TimeCells
from engine.case.reading.timing.labels import DAY, HOUR, count
from engine.case.reading.timing.timeline import (
    Timeline,
    UnclearTimesError,
    clocks_may_change,
    in_zone,
)

_PERIODS = (60, 30, 15, 10, 5)
_USUAL_CHANGE = 2 * HOUR
"""When the clocks change, on a day whose rows are only numbered."""


def fitting_period(rows: int) -> tuple[int, bool]:
    """The longest usual period of which a day holds so many, and whether they then fill it."""
    minutes = next((minutes for minutes in _PERIODS if rows * minutes <= DAY + HOUR), 1)
    return minutes, rows * minutes in {DAY - HOUR, DAY, DAY + HOUR}


def numbered_periods(
    cells: TimeCells, midnights: Ints, groups: Cells, step: float | None, order: Ints
) -> Timeline:
    """Periods count from midnight, and run straight through a day of 23 or 25 hours.

    `order` rises from each row to the next in time, as far as the table shows that.
    """
    numbers = [n if n is None or n <= MOST_ROWS else None for n in map(count, cells.labels)]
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
            counts[own] = _in_turn(counts[own], order[own], period)
            moved[own] = -extra * (counts[own] * period >= _USUAL_CHANGE + max(extra, 0))
    wall = midnights + counts * period + np.nan_to_num(moved).astype(np.int64)
    dated, lengths = cells.dates is not None, np.full(len(wall), period)
    line = Timeline(wall, None, dated, groups, lengths, ends=False, numbers=counts)
    if not line.dated:
        return line
    line = replace(line, notes=(f"each date's rows count from midnight, {period} minutes apart",))
    if cells.zone:
        moved += zones.offsets(cells.zone, midnights, np.zeros(len(wall), bool))
    return in_zone(line, cells.zone, moved)


def _in_turn(counts: Ints, order: Ints, period: int) -> Ints:
    """Renumber a day whose repeated hour has the last numbers: 1, 2, 25, 3."""
    turns = pd.unique(counts[np.argsort(order, kind="stable")])
    last = turns * period >= DAY
    if (np.diff(turns[~last]) > 0).all() and HOUR <= last.argmax() * period < 4 * HOUR:
        return np.argsort(turns)[counts]
    return counts


def _period(most: int, days: int, step: float | None, *, in_hours: bool) -> int:
    """The minutes of one of so many numbered rows a day."""
    minutes, whole = fitting_period(most)
    if whole and (days > 1 or (not in_hours and minutes < (step or DAY))):
        return minutes
    return round(step or (HOUR if in_hours else minutes))
