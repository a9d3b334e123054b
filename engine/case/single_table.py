"""Read one table that stands alone, such as a forecast, as the tables of a case are read."""

from collections.abc import Collection
from dataclasses import replace
from datetime import timedelta
from typing import Literal

import numpy as np
import pandas as pd

from engine.case.faults import CaseError, Fault, abridged, file_error, listed
from engine.case.files import file_path, raw_by_file, table_name
from engine.case.reading.body import Body, find_body
from engine.case.reading.decimals import number_reader
from engine.case.reading.headings import squashed
from engine.case.reading.measures import SHARE
from engine.case.reading.notes import Notes
from engine.case.reading.numbers import is_gap, respell
from engine.case.reading.raw_table import Cells, RawTable
from engine.case.reading.timing.clock import zone_guess
from engine.case.reading.timing.columns import guess_times, time_cells, time_headings
from engine.case.reading.timing.hours import number_hours
from engine.case.reading.timing.readings import timelines
from engine.case.reading.timing.timeline import UnclearTimesError
from engine.case.reading.typed_tables import MatchedTable, mixed_currencies
from engine.case.schema import TABLES
from engine.case.settings import Settings
from engine.case.times import Clock, read_clock, stamp
from engine.case.values import LARGEST, to_number

_NAMES = {"name", "id", "node", "unit", "farm", "plant", "bus", "area", "line", "scenario"}


def read_series(
    name: str,
    data: bytes,
    table: Literal["load", "wind"] = "load",
    *,
    names: Collection[str] = (),
    step_minutes: float | None = None,
    clock: Clock | None = None,
) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """Return MW by column and the notes on reading; raise CaseError on any fault.

    The index is `hour`, counted from 1, or `scenario` and `hour` if the file names scenarios.
    `names` are the farms or buses to expect as headings. Times must be `step_minutes` apart, if
    that is given. The frame's `attrs["step_minutes"]` is their spacing, or None if hours are
    numbered; and `attrs["clock"]` holds the settings ``start`` and ``clock_changes``, if known.
    `attrs["guesses"]` are the notes on what the times left open. Times must begin when `clock`
    does, if that is given.
    """
    matched = MatchedTable(
        replace(TABLES["load"], name=table), only_table(name, data, table), set(names)
    )
    spacing = number_hours({table: matched.hours}, step_minutes) if matched.hours else None
    frame, faults = matched.typed(spacing or step_minutes or Settings.step_minutes)
    if frame is not None and not faults:
        faults = _hour_faults(table, frame)
    if faults := [*matched.body.faults, *map(matched.place, faults)]:
        raise CaseError(replace(fault, table=name) for fault in dict.fromkeys(faults))
    if frame is None or frame.empty:
        raise file_error(name, "has no rows")
    own = read_clock(matched.clock.get("start", ""), "", spacing or Settings.step_minutes)
    if clock and own and not _begin_together(own, clock):
        cause = f"begins at {own.stamp(1)}, but the load at {clock.stamp(1)}"
        raise file_error(name, f"{cause}; its times must be the load's")
    frame = frame.astype({"hour": int})
    frame = frame.iloc[np.lexsort((frame["hour"], pd.factorize(frame["scenario"])[0]))]
    if (frame["scenario"] == "").all():
        frame = frame.drop(columns="scenario").set_index("hour")
    else:
        frame = frame.set_index(["scenario", "hour"])
    frame.attrs |= {"step_minutes": spacing, "clock": matched.clock}
    guesses = matched.hours.guesses if matched.hours else []
    if clock and own and own.dated and clock.dated:
        guesses = [*guesses, *filter(None, [zone_guess(clock, known=own.offset_min is not None)])]
    frame.attrs["guesses"] = _sentences(name, guesses)
    return frame, _sentences(name, [*matched.notes, *guesses])


def typed_rows(name: str, matched: MatchedTable) -> tuple[pd.DataFrame, list[str]]:
    """Its rows and the notes on reading them; raise CaseError, which names the file."""
    frame, faults = matched.typed()
    faults = [*matched.body.faults, *map(matched.place, faults), *mixed_currencies({name: matched})]
    if faults:
        raise CaseError(replace(fault, table=name) for fault in dict.fromkeys(faults))
    if frame is None or frame.empty:
        raise file_error(name, "has no rows")
    return frame, [f"{name}: {clause}." for clause in matched.notes]


def read_cells(name: str, data: bytes) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """Return a table under its own headings and the notes on reading; raise CaseError.

    The index holds the file's row numbers. A column of numbers is float, with NaN for a gap;
    any other is text, as is one of names, such as `bus`. Units in headings are left to the caller.
    Dated times in any form become the column `time`: when each row begins, in UTC if that is known.
    """
    raw = only_table(name, data)
    body = find_body(name, raw, {})
    if not len(body.rows):
        raise file_error(name, "has no rows")
    headings = pd.Index(body.headings)
    for heading in headings[headings.duplicated()].unique()[:1]:
        body.refuse(heading, "this heading appears twice" if heading else "a heading is missing")
    columns = _with_plain_times(body)
    numeric = [
        heading
        for heading, cells in columns.items()
        if squashed(heading) not in _NAMES and all(map(_is_number, cells))
    ]
    reader = number_reader([columns[heading] for heading in numeric], raw, ())
    for heading in numeric:
        cells = reader.plain(
            np.where([*map(is_gap, columns[heading])], "", columns[heading]), SHARE
        )
        columns[heading] = numbers = np.array([*map(to_number, cells)])
        wrong = ~(np.abs(numbers) <= LARGEST) & (cells != "")
        found = (
            Fault(name, int(row), heading, reader.cause(cell, SHARE) or f"{cell} is too large")
            for row, cell in zip(body.rows[wrong], cells[wrong], strict=True)
        )
        body.faults.extend(abridged(found, int(wrong.sum())))
    if body.faults:
        raise CaseError(body.faults)
    notes = _sentences(name, [*raw.notes, *body.notes, *reader.notes()])
    return pd.DataFrame(columns, index=body.rows), notes


def _with_plain_times(body: Body) -> dict[str, Cells]:
    columns = dict(zip(body.headings, body.cells.T, strict=True))
    time, date = guess_times(body, body.headings)
    try:
        line = timelines(time_cells(body, time, date), np.full(len(body.rows), "", object))[0]
    except UnclearTimesError:
        return columns
    if not (time and line.dated):
        return columns
    used = {"time", *time_headings(body, time, date)}
    starts = np.array([*map(stamp, line.wall if line.utc is None else line.utc)], dtype=object)
    return {"time": starts} | {h: cells for h, cells in columns.items() if h not in used}


def _begin_together(one: Clock, other: Clock) -> bool:
    if not (one.dated and other.dated):
        return one.first.time() == other.first.time()
    if one.offset_min is None or other.offset_min is None:
        return one.first == other.first
    return one.first - other.first == timedelta(minutes=one.offset_min - other.offset_min)


def only_table(name: str, data: bytes, table: str = "") -> RawTable:
    """The one table in a file, or of several the one with this name; raise CaseError."""
    faults: list[Fault] = []
    read = raw_by_file({f"table{file_path(name).suffix}": data}, faults)  # under any name, even _
    raw_tables = [raw for _, sheets in read for raw in sheets]
    if faults:
        raise CaseError(replace(fault, table=name) for fault in faults)
    raw_tables = [raw for raw in raw_tables if table_name(raw.name) == table] or raw_tables
    if len(raw_tables) > 1:
        wanted = f"name the one to read '{table}'" if table else "keep only the one to read"
        raise file_error(name, f"holds the tables {listed([g.name for g in raw_tables])}; {wanted}")
    if not raw_tables:
        raise file_error(name, "has no rows")
    if raw_tables[0].faults:
        raise CaseError(replace(fault, table=name) for fault in raw_tables[0].faults)
    return raw_tables[0]


def _is_number(cell: str) -> bool:
    if is_gap(cell) or cell.removeprefix("-").replace(".", "", 1).isdecimal():
        return True
    return any(np.isfinite(to_number(respell(cell, mark, SHARE)[0])) for mark in ".,")


def _hour_faults(table: str, frame: pd.DataFrame) -> list[Fault]:
    """Each scenario has each hour once."""
    repeated = frame.index[frame.duplicated(["scenario", "hour"])]
    found = (Fault(table, int(row), "hour", "repeats an earlier row") for row in repeated)
    faults = list(abridged(found, len(repeated)))
    counts = frame.groupby("scenario", sort=False)["hour"].nunique()
    for scenario in counts.index[counts < frame["hour"].max()][:1]:
        given = set(frame["hour"][frame["scenario"] == scenario])
        gap = next(hour for hour in range(1, len(given) + 2) if hour not in given)
        owner = f"scenario {scenario} " if scenario else ""
        faults.append(Fault(table, None, "hour", f"{owner}has no row for hour {gap}"))
    return faults


def _sentences(name: str, clauses: list[str]) -> tuple[str, ...]:
    notes = Notes()
    notes.add(file_path(name).name, *clauses)
    return notes.sentences()
