"""One table under its own headings, with no meaning attached to them yet."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.arrays import Floats
from engine.case import CaseError, Fault
from engine.case.faults import file_error, listed
from engine.case.files import file_path, raw_by_file
from engine.case.reading import measures
from engine.case.reading.body import Body, find_body
from engine.case.reading.decimals import NumberReader, number_reader
from engine.case.reading.headings import column_spellings, match, stated_unit
from engine.case.reading.notes import quoted
from engine.case.reading.raw_table import Cells, RawTable
from engine.case.values import LARGEST, to_number
from engine.importers.user_files.layouts import laid_out


@dataclass(frozen=True, eq=False)
class Sheet:
    """Its headings are distinct. `sheets` names all the tables of its file."""

    name: str
    raw: RawTable
    body: Body
    sheets: list[str]
    file_headings: list[str]
    """As the file has them, before it is laid out with a row for each time."""

    @property
    def headings(self) -> list[str]:
        """In the file's order."""
        return self.body.headings

    def cells(self, heading: str) -> Cells:
        """A column's text."""
        return self.body.column(heading)

    @cached_property
    def numeric(self) -> list[str]:
        """The columns that hold mostly numbers."""
        return [*filter(self.body.holds_numbers, self.headings)]

    def unit(self, heading: str) -> str:
        """The unit that a heading states, if any."""
        if (found := match(heading, column_spellings(self.body.table))) and not found.unit:
            return ""
        return stated_unit(heading)

    @property
    def title_unit(self) -> str:
        """The unit of power that a title above the headings states, if any."""
        return next(filter(measures.is_power_or_energy, measures.in_title(self.body.titles)), "")

    def reader(self, headings: list[str]) -> NumberReader:
        """Judges the decimal mark by these columns, by all that hold numbers, or by AM and PM."""
        for columns in (headings, self.numeric):
            if (reader := number_reader([*map(self.cells, columns)], self.raw, ())).mark:
                return reader
        english = any(re.search(r"\d [ap]\.?m\b", cell.lower()) for cell in self.body.cells[0])
        return NumberReader(".") if english else reader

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
        found = find_body(table, raw, column_spellings(table))
        body = laid_out(found)
        faults = body.faults[:1]  # the rest follow from the same layout
    if faults:
        raise CaseError(replace(fault, table=name) for fault in faults)
    if not len(body.rows):
        raise file_error(name, "has no rows under its headings")
    return Sheet(name, raw, body, [*tables], found.headings)
