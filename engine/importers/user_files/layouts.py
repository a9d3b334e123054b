"""Bring a download to one layout: a row for each time, and a column for each series."""

import re
from dataclasses import replace
from itertools import groupby

import numpy as np
import pandas as pd

from engine.arrays import Ints
from engine.case.reading.body import Body
from engine.case.reading.headings import stated_unit
from engine.case.reading.numbers import is_gap, is_number
from engine.case.reading.raw_table import Cells
from engine.case.reading.timing.codes import decoder
from engine.case.reading.timing.columns import guess_times, time_headings
from engine.case.reading.timing.labels import DAY, any_time, count, is_hour
from engine.case.reading.timing.periods import fitting_period
from engine.case.reading.wide_tables import hours_run_across, upright
from engine.case.schema import TABLES
from engine.case.values import to_number
from engine.importers.user_files.margins import without_margins
from engine.importers.user_files.series import distinct, holds_units, may_name_series, side_by_side

_FEWEST_HOURS, _MOST_HOURS = 23, 25
_NUMBERED = re.compile(r"(\D*)(\d{1,3})\D*")


def laid_out(body: Body) -> Body:
    """The body with its times down, and a heading of its own on every column."""
    if not len(body.rows):
        return body
    hourly = bool(TABLES[body.table].series)
    if not (hourly or body.table == "wind_history"):
        return _headed(body)
    body = without_margins(body)
    if hourly and (long := _dates_down(body)):
        body = long
    elif hourly and hours_run_across(body) and not _has_times_down(body):
        body = upright(body, (), None)
    return side_by_side(_headed(body))


def _headed(body: Body) -> Body:
    """Headings that are all numbers, times or the same as the cell below are a row of data."""
    pairs = zip(body.headings, body.cells[0] if len(body.rows) else body.headings, strict=True)
    if all(is_number(cell) or is_hour(cell) or cell == below for cell, below in pairs):
        cells = np.vstack([np.array(body.headings, dtype=object), body.cells])
        rows = np.insert(body.rows, 0, body.header_row)
        body = replace(body, headings=[""] * cells.shape[1], cells=cells, rows=rows)
    return replace(body, headings=distinct(body.headings))


def _has_times_down(body: Body) -> bool:
    """Numbers across are then no hours, but names or a first row of data."""
    return bool(any_time(body.headings[0]) or guess_times(body, body.headings)[1])


def _dates_down(body: Body) -> Body | None:
    """From a row for each date with its periods across, to a row for each period that is filled."""
    across = _periods_across(body.headings)
    if len(across) < _FEWEST_HOURS:
        return None
    body = replace(body, headings=distinct(body.headings))
    others = [
        heading
        for at, heading in enumerate(body.headings)
        if at not in across
        and (len(set(body.column(heading))) > 3 or not guess_times(body, [heading])[0])
    ]
    time, date = guess_times(body, others)
    if time or not date:
        return None
    kept = time_headings(body, time, date)
    kept += [
        h for h in others if h not in kept and (may_name_series(body, h) or holds_units(body, h))
    ]
    if pd.DataFrame({h: body.column(h) for h in kept}).duplicated().mean() > 0.5:
        return None  # a date has many rows, so the columns are no periods
    labels = [*across.values()]
    periods = np.array([*map(decoder("time", labels), labels)], dtype=object)
    values = body.cells[:, [*across]]
    filled = values != ""
    for at in _only_on_the_long_day(periods):
        filled[:, at] = [not is_gap(cell) and to_number(cell) != 0 for cell in values[:, at]]
    rows, columns = np.nonzero(filled)
    period = "Hour" if len(across) <= _MOST_HOURS else "Period"
    unit = stated_unit(re.sub(r"\d+", "", body.headings[min(across)]))
    cells = [*(body.column(h)[rows] for h in kept), periods[columns], values[rows, columns]]
    headings = [*kept, period, f"Value ({unit})" if unit else "Value"]
    return replace(body, headings=headings, cells=np.column_stack(cells), rows=body.rows[rows])


def _only_on_the_long_day(periods: Cells) -> Ints:
    """The places of the numbers that repeat, or lie past 24 hours."""
    numbers = pd.Series([*map(count, periods)], dtype=float).dropna()
    minutes, _ = fitting_period(len(periods))
    return np.asarray(numbers.index[numbers.duplicated() | (numbers * minutes > DAY)])


def _periods_across(headings: list[str]) -> dict[int, str]:
    """By place, the longest run of headings that are hours, or are numbered alike: Q1, Q2."""

    def form(at: int) -> str | None:
        if is_hour(headings[at]):
            return ""
        return found[1] if (found := _NUMBERED.fullmatch(headings[at])) else None

    runs = [[*run] for prefix, run in groupby(range(len(headings)), form) if prefix is not None]
    run = max(runs, key=len, default=[])
    return {at: _NUMBERED.sub(r"\2", headings[at]) if form(at) else headings[at] for at in run}
