"""Bring a download to one layout: a row for each time, and a column for each series."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd

from engine.case.faults import Fault
from engine.case.limits import MOST_CELLS
from engine.case.reading.body import Body
from engine.case.reading.headings import stated_unit
from engine.case.reading.notes import quoted
from engine.case.reading.numbers import is_number
from engine.case.reading.timing.columns import guess_times, time_headings
from engine.case.reading.timing.labels import DAY, any_time, is_hour
from engine.case.reading.wide_tables import hours_run_across, upright
from engine.case.schema import TABLES

_FEWEST_HOURS = 23
_MOST_FOOTER_ROWS = 10
_MOST_SERIES = 200


def laid_out(body: Body) -> Body:
    """The body with its times down, and a heading of its own on every column."""
    if not len(body.rows):
        return body
    hourly = bool(TABLES[body.table].series)
    if timed := hourly or body.table == "wind_history":
        _drop_footer(body)
    if hourly and _has_a_row_a_day(body):
        body = _dates_down(body)
    elif hourly and hours_run_across(body):
        body = upright(body, (), None)
    elif all(is_number(cell) or is_hour(cell) for cell in body.headings):
        cells = np.vstack([np.array(body.headings, dtype=object), body.cells])
        rows = np.insert(body.rows, 0, body.header_row)
        body = replace(body, headings=[""] * cells.shape[1], cells=cells, rows=rows)
    body = replace(body, headings=_distinct(body.headings))
    return _side_by_side(body) if timed else body


def _drop_footer(body: Body) -> None:
    """A download may end in a few lines of text, each alone in its row."""
    for _ in range(min(_MOST_FOOTER_ROWS, len(body.rows) - 1) * (len(body.headings) > 1)):
        text, *others = body.cells[-1]
        if any(others) or is_hour(text) or is_number(text):
            return
        body.notes.append(f"row {body.rows[-1]} is passed over as a footer: {quoted(text)}")
        body.drop([-1])


def _distinct(headings: list[str]) -> list[str]:
    seen: Counter[str] = Counter()
    found = []
    for place, heading in enumerate(headings, 1):
        seen[heading] += 1
        found.append(
            heading if heading and seen[heading] == 1 else f"{heading} column {place}".strip()
        )
    return found


def _has_a_row_a_day(body: Body) -> bool:
    first = body.sample(body.headings[0])
    whole = all(day and day.dated and not day.minutes % DAY for day in map(any_time, first))
    hours = sum(map(is_hour, body.headings[1:]))
    return whole and len(set(first)) == len(first) and hours >= _FEWEST_HOURS


def _dates_down(body: Body) -> Body:
    """From a row for each date with the hours across, to a row for each hour that is filled."""
    across = [at for at, heading in enumerate(body.headings) if at and is_hour(heading)]
    rows, columns = np.nonzero(body.cells[:, across] != "")
    hours = np.array(body.headings, dtype=object)[across][columns]
    cells = np.column_stack([body.cells[rows, 0], hours, body.cells[:, across][rows, columns]])
    return replace(body, headings=["Date", "Hour", "Value"], cells=cells, rows=body.rows[rows])


def _side_by_side(body: Body) -> Body:
    """Where each time has a row for each zone or kind, give each of those a column."""
    time, date = guess_times(body, body.headings)
    cells = pd.DataFrame(body.cells, columns=body.headings, dtype=object)
    if not time or cells.duplicated(when := time_headings(body, time, date)).mean() < 0.4:
        return body
    numeric = [h for h in body.headings if h not in when and body.holds_numbers(h)]
    telling = (
        heading
        for heading in body.headings
        if heading not in [*when, *numeric]
        and cells[heading].nunique() <= _MOST_SERIES
        and cells.duplicated([*when, heading]).mean() < 0.05  # the clocks may repeat an hour
    )
    if not (kind := next(telling, None)):
        return body
    values = [h for h in numeric if cells.groupby(kind)[h].nunique().max() > 1] or numeric
    passes = cells.groupby([*when, kind]).cumcount()
    row = cells.groupby([*(cells[h] for h in when), passes], sort=False).ngroup().to_numpy()
    column, names = pd.factorize(cells[kind])
    if (row.max() + 1) * len(names) * len(values) > MOST_CELLS:
        return body
    source = np.full((row.max() + 1, len(names)), -1)
    source[row, column] = np.arange(len(row))
    series = {
        _series_heading(name, value, alone=len(values) == 1): (value, source[:, at])
        for value in values
        for at, name in enumerate(names)
    }
    some = source.max(axis=1)

    def place(fault: Fault) -> Fault:
        if fault.row is None or fault.column not in series:
            return body.place(fault)
        value, rows = series[fault.column]
        at = rows[np.argmax(body.rows[some] == fault.row)]
        return body.place(replace(fault, row=int(body.rows[at]) if at >= 0 else None, column=value))

    wide = [np.where(rows < 0, "", body.column(value)[rows]) for value, rows in series.values()]
    return replace(
        body,
        headings=_distinct([*when, *series]),
        cells=np.column_stack([*(body.column(heading)[some] for heading in when), *wide]),
        rows=body.rows[some],
        place=place,
    )


def _series_heading(name: str, value: str, *, alone: bool) -> str:
    unit = stated_unit(value)
    return f"{name} {value}" if not alone else f"{name} ({unit})" if unit else name
