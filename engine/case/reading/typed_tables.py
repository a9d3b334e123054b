"""Give raw tables the columns, types and defaults that the schema has for them."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from engine.case.faults import Fault, abridged, listed
from engine.case.reading import measures
from engine.case.reading.body import find_body
from engine.case.reading.columns import ColumnCells, find_columns
from engine.case.reading.decimals import NumberReader, number_reader
from engine.case.reading.headings import column_spellings
from engine.case.reading.raw_table import Cells, RawTable
from engine.case.reading.timing.hours import Hours
from engine.case.reading.wide_tables import upright
from engine.case.schema import TOTAL, Column, Table
from engine.case.values import FLAGS, LARGEST, flag_fault, number_fault, to_number

Mask = NDArray[np.bool_]
Values = NDArray[np.generic]


@dataclass
class MatchedTable:
    """A raw table whose headings have been matched to a table's columns. Its cells are still text.

    `names` are those that may head a column of MW. `others` are the case's other raw tables, and
    `steps` is the length of its day. `aliases` are further spellings of its columns.
    """

    table: Table
    raw: RawTable
    names: Collection[str] = ()
    others: Collection[RawTable] = ()
    steps: int | None = None
    aliases: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        spellings = {**column_spellings(self.table.name), **self.aliases}
        total = {TOTAL: TOTAL} if self.table.series else {}
        self.body = find_body(self.table.name, self.raw, total | spellings)
        if self.table.series:
            self.body = upright(self.body, self.names, self.steps)
        self.currencies: set[str] = set()
        self.given: dict[str, ColumnCells] = {}
        if len(self.body.rows):
            self.given = find_columns(self.table, self.body, self.names, spellings)

    def cells(self, column: str) -> Cells:
        """Return a column's text, which is blank if the column is absent."""
        if column in self.given:
            return self.given[column].cells
        return np.full(len(self.body.rows), "", dtype=object)

    @cached_property
    def hours(self) -> Hours | None:
        """The hour column, for `number_hours` to fill in before the table is typed."""
        if "hour" not in self.given or not (times := self.given["hour"].times):
            return None
        groups = self.cells("scenario" if self.table.key == "hour" else self.table.key)
        return Hours(self.table.name, times, groups, self.body.rows)

    @property
    def clock(self) -> dict[str, str]:
        """The settings that its times imply."""
        return self.hours.clock if self.hours else {}

    @property
    def notes(self) -> list[str]:
        """What has been interpreted so far."""
        return [*self.raw.notes, *self.body.notes, *(self.hours.notes if self.hours else ())]

    def place(self, fault: Fault) -> Fault:
        """Word a fault of the typed table in the file's own terms."""
        if self.hours and self.hours.shifted and fault.column == "hour" and "hour " in fault.cause:
            fault = replace(fault, cause=f"{fault.cause} (the file's hour 0 is hour 1 here)")
        return self.body.place(fault)

    def typed(self, step_minutes: float = 60) -> tuple[pd.DataFrame | None, list[Fault]]:
        """Return the table and the faults of its cells. Those of its layout are in `body.faults`.

        A faulty number becomes NaN, so that later checks pass over it. There is no table if a
        required column is missing.
        """
        rows, missing = self.body.rows, [*self._missing_columns()]
        columns = {c.name: c for c in self.table.columns if c.name not in missing}
        if self.table.series:
            columns |= {name: self.table.series for name in self.given if name not in columns}
        numeric = [
            name
            for name, column in columns.items()
            if column.kind in {"number", "integer"} and name in self.given and name != "hour"
        ]
        reader = number_reader([*map(self.cells, numeric)], self.raw, self.others)
        data: dict[str, Values] = {}
        faults = list(self.hours.faults) if self.hours else []
        for name, column in columns.items():
            if name == "hour" and self.hours:
                data[name] = self.hours.values
                continue
            cells = self.cells(name)
            if name in numeric:
                own = measures.own_unit(column.unit, column.range.high)
                cells = reader.plain(cells, own, self._scale(name, step_minutes))
            default = (
                data.get(column.default_from, np.nan) if column.default_from else column.default
            )
            data[name], wrong = _convert(column, cells, default)
            found = (
                Fault(self.table.name, int(row), name, _cause(column, cell, reader))
                for row, cell in zip(rows[wrong], cells[wrong], strict=True)
            )
            faults.extend(abridged(found, int(wrong.sum())))
        self.body.notes += reader.notes()
        self.currencies = {*reader.currencies, *(s.currency for s in self.given.values())} - {""}
        if missing or (self.body.faults and not len(rows)):
            return None, faults
        return _frame(columns, data, rows), faults

    def _scale(self, name: str, step_minutes: float) -> float:
        if not (given := self.given[name]).per_step:
            return given.scale
        self.body.notes.append(measures.per_step_note(scale := given.scale * 60 / step_minutes))
        return scale

    def _missing_columns(self) -> Iterator[str | None]:
        if not len(self.body.rows):
            return
        for column in self.table.columns:
            if column.required and column.name not in self.given:
                self.body.refuse(column.name, "this required column is missing")
                yield column.name
        if self.table.series and not set(self.given) - {c.name for c in self.table.columns}:
            self.body.refuse(None, f"has no column of MW; it needs {self.table.series.name}")
            yield None


@cache
def empty_table(table: Table) -> pd.DataFrame:
    """Return a table that is absent: its columns, with no rows. It is shared, so copy it."""
    columns = {column.name: column for column in table.columns}
    data = {name: _convert(c, np.empty(0, object), None)[0] for name, c in columns.items()}
    return _frame(columns, data, np.empty(0, np.int64))


def mixed_currencies(tables: Mapping[str, MatchedTable]) -> Iterator[Fault]:
    """Name the table in which a second currency appears."""
    seen: set[str] = set()
    for name, matched in tables.items():
        if len(seen := seen | matched.currencies) > 1:
            cause = f"costs are given in {listed(sorted(seen))}; convert them to one currency"
            yield Fault(name, None, None, cause)
            return


def _frame(columns: dict[str, Column], data: dict[str, Values], rows: Values) -> pd.DataFrame:
    text = {name: pd.array(data[name], "str") for name, c in columns.items() if c.kind == "text"}
    return pd.DataFrame(data | text, index=rows)


def _convert(
    column: Column, cells: Cells, default: Values | float | str | None
) -> tuple[Values, Mask]:
    """Return the column's values, and a mark on each cell that is at fault."""
    blank: Mask = cells == ""
    if column.kind == "text":
        return np.array([*map(str, cells)], dtype=object), blank & column.required
    if column.kind == "flag":
        flags = [FLAGS.get(cell.lower()) if cell else default for cell in cells]
        return np.array(flags, dtype=bool), np.array([flag is None for flag in flags], dtype=bool)
    try:
        numbers = cells.astype(float)
    except ValueError:
        numbers = np.array([to_number(cell) for cell in cells], dtype=float)
    wrong = ~(np.abs(numbers) <= LARGEST) | column.range.excludes(numbers)
    if column.kind == "integer":
        wrong |= numbers != np.round(numbers)
    numbers[wrong] = np.nan
    if default is None:
        return numbers, wrong
    return np.where(blank, default, numbers), wrong & ~blank


def _cause(column: Column, cell: str, reader: NumberReader) -> str:
    if column.kind == "text":
        return "is blank; it needs a name"
    if column.kind == "flag":
        return flag_fault(cell)
    own = measures.own_unit(column.unit, column.range.high)
    whole = column.kind == "integer"
    return reader.cause(cell, own) or str(number_fault(cell, column.range, whole=whole))
