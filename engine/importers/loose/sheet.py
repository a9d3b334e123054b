"""One table under its own headings, with no meaning attached to them yet."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.arrays import Floats
from engine.case import CaseError, Fault
from engine.case.faults import file_error, listed
from engine.case.files import file_path, raw_by_file
from engine.case.reading import hour_labels, measures
from engine.case.reading.body import Body, find_body
from engine.case.reading.decimals import NumberReader, number_reader
from engine.case.reading.headings import column_spellings, match, readings
from engine.case.reading.notes import quoted
from engine.case.reading.numbers import respell
from engine.case.reading.raw_table import Cells, RawTable
from engine.case.reading.wide_tables import hours_run_across, upright
from engine.case.schema import TABLES
from engine.case.values import LARGEST, to_number

_SAMPLE = 60
_FEWEST_HOURS = 23
_TITLE_UNIT = re.compile(r"(?:[(\[]|\bin )([kmg]wh?)\b", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Sheet:
    """Its headings are distinct. `sheets` names all the tables of its file."""

    name: str
    raw: RawTable
    body: Body
    sheets: list[str]

    @property
    def headings(self) -> list[str]:
        """In the file's order."""
        return self.body.headings

    def cells(self, heading: str) -> Cells:
        """A column's text."""
        return self.body.cells[:, self.headings.index(heading)]

    def sample(self, heading: str) -> list[str]:
        """The first cells of a column that are filled."""
        cells = self.cells(heading)
        return list(cells[cells != ""][:_SAMPLE])

    @cached_property
    def numeric(self) -> list[str]:
        """The columns that hold mostly numbers."""
        samples = {heading: self.sample(heading) for heading in self.headings}
        return [h for h, cells in samples.items() if 2 * sum(map(_is_number, cells)) > len(cells)]

    def unit(self, heading: str) -> str:
        """The unit that a heading states, if any."""
        if (found := match(heading, column_spellings(self.body.table))) and not found.unit:
            return ""
        return next((unit for _, unit in readings(heading) if measures.is_unit(unit)), "")

    @property
    def title_unit(self) -> str:
        """The unit of power that a title above the headings states, if any."""
        found = _TITLE_UNIT.search(" ".join(self.body.titles))
        return found[1] if found else ""

    def reader(self, headings: list[str]) -> NumberReader:
        """Judges the decimal mark by these columns, or else by all that hold numbers."""
        own = number_reader([*map(self.cells, headings)], self.raw, ())
        return own if own.mark else number_reader([*map(self.cells, self.numeric)], self.raw, ())

    def numbers(
        self, heading: str, reader: NumberReader, own: str, scale: float
    ) -> tuple[Floats, dict[int, str]]:
        """A column in our `own` unit, and by position why each cell that is NaN is no number."""
        cells = reader.plain(self.cells(heading), own, scale)
        values = np.array([*map(to_number, cells)], dtype=float)
        values[~(np.abs(values) <= LARGEST)] = np.nan
        return values, {
            int(at): reader.cause(cells[at], own)
            or (f"{quoted(cells[at])} is not a number" if cells[at] else "is blank")
            for at in np.flatnonzero(np.isnan(values))
        }

    def fault(self, position: int | None, heading: str | None, cause: str) -> Fault:
        """A fault where the file has the cell."""
        row = None if position is None else int(self.body.rows[position])
        return replace(self.body.place(Fault(self.name, row, heading, cause)), table=self.name)

    def error(self, position: int | None, heading: str | None, cause: str) -> CaseError:
        """The same, to raise."""
        return CaseError([self.fault(position, heading, cause)])


def open_sheet(name: str, data: bytes, table: str, about: str, wanted: str | None = None) -> Sheet:
    """Open a file that is to fill a `table` of a case; raise CaseError if it cannot be read.

    Of several sheets, it takes the one `wanted`, one whose name matches `about`, or the largest.
    """
    faults: list[Fault] = []
    read = raw_by_file({f"table{file_path(name).suffix}": data}, faults)
    tables = {raw.name: raw for _, sheets in read for raw in sheets}
    if not (faults or tables):
        raise file_error(name, "has no rows")
    if tables and wanted and wanted not in tables:
        raise file_error(name, f"has no sheet {quoted(wanted)}; it has {listed([*tables])}")
    if not faults:
        likely = (sheet for sheet in tables if re.search(about, sheet, re.IGNORECASE))
        raw = tables[
            wanted or next(likely, max(tables, key=lambda sheet: tables[sheet].cells.size))
        ]
        faults = list(raw.faults)
    if not faults:
        body = _with_headings(find_body(table, raw, column_spellings(table)))
        faults = body.faults
    if faults:
        raise CaseError(replace(fault, table=name) for fault in faults)
    if not len(body.rows):
        raise file_error(name, "has no rows under its headings")
    return Sheet(name, raw, body, [*tables])


def _with_headings(body: Body) -> Body:
    """The body with its hours down, and a heading of its own on every column."""
    hourly = bool(TABLES[body.table].series and len(body.rows))
    if hourly and _has_a_row_a_day(body):
        body = _dates_down(body)
    elif hourly and hours_run_across(body):
        body = upright(body, (), None)
    elif all(_is_number(cell) or hour_labels.is_hour(cell) for cell in body.headings):
        cells = np.vstack([np.array(body.headings, dtype=object), body.cells])
        rows = np.insert(body.rows, 0, body.header_row)
        body = replace(body, headings=[""] * cells.shape[1], cells=cells, rows=rows)
    seen: Counter[str] = Counter()
    headings = []
    for place, heading in enumerate(body.headings, 1):
        seen[heading] += 1
        plain = heading and seen[heading] == 1
        headings.append(heading if plain else f"{heading} column {place}".strip())
    return replace(body, headings=headings)


def _has_a_row_a_day(body: Body) -> bool:
    first = body.cells[:_SAMPLE, 0]
    days = [hour_labels.time(cell) or hour_labels.time(cell, day_first=False) for cell in first]
    whole = all(day and day.dated and not day.minutes % hour_labels.DAY for day in days)
    hours = sum(map(hour_labels.is_hour, body.headings[1:]))
    return whole and len(set(first)) == len(first) and hours >= _FEWEST_HOURS


def _dates_down(body: Body) -> Body:
    """From a row for each date with the hours across, to a row for each hour that is filled."""
    across = [at for at, heading in enumerate(body.headings) if at and hour_labels.is_hour(heading)]
    rows, columns = np.nonzero(body.cells[:, across] != "")
    hours = np.array(body.headings, dtype=object)[across][columns]
    cells = np.column_stack([body.cells[rows, 0], hours, body.cells[:, across][rows, columns]])
    return replace(body, headings=["Date", "Hour", "Value"], cells=cells, rows=body.rows[rows])


def _is_number(cell: str) -> bool:
    owns = ("MW", "s", "h", "per MWh")
    return any(np.isfinite(to_number(respell(cell, mark, own)[0])) for own in owns for mark in ".,")
