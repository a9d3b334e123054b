"""Read the sheets of an .xlsx workbook. A formula gives the value that was saved with it."""

import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache, partial, reduce
from itertools import islice
from typing import Any

from engine.case.faults import CaseError, Fault, abridged, file_error
from engine.case.limits import Allowance
from engine.case.reading.raw_table import RawTable, Stored, cell_text, raw_from_text

Places = set[tuple[int, int]]
_MERGED_DOWN = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):\1(\d{1,7})"')
_VALUE_END = re.compile(rb"</[vt]>(?<!></[vt]>)")
_UNSAVED = "has a formula with no saved value; open the file in a spreadsheet program and save it"


def sheets_of(name: str, data: bytes, allowance: Allowance) -> "list[Sheet]":
    """Open a workbook, and read none of its cells yet."""
    from engine.case.reading.sheets import open_sheets  # noqa: PLC0415 - openpyxl is slow to import

    parts = allowance.unzip(name, data)
    allowance.take_workbook(name, parts)
    saved = cache(lambda: open_sheets(data, saved_values=True))

    def with_values(part: str) -> Any:
        return saved()[part]

    with _reading(name):
        return [
            Sheet(sheet.title, name, parts[part], sheet, partial(with_values, part))
            for part, sheet in open_sheets(data).items()
        ]


@dataclass
class Sheet:
    """One sheet of the workbook `file`. openpyxl gives either its formulas or their values."""

    name: str
    file: str
    markup: bytes
    with_formulas: Any
    with_values: Callable[[], Any]

    def count_rows(self) -> int:
        """The rows that hold a value, judged by the markup."""
        count, end = 0, 0
        while end >= 0 and (value := _VALUE_END.search(self.markup, end)):
            count, end = count + 1, self.markup.find(b"</row>", value.end())
        return count

    def read(self, allowance: Allowance, most_rows: int | None = None) -> RawTable:
        """Its cells, or those of its first rows."""
        with _reading(self.file):
            rows, faults, formulas = _read(self.with_formulas, set(), allowance, most_rows)
            if formulas:
                rows, faults, _ = _read(self.with_values(), formulas, allowance, most_rows)
        raw = raw_from_text(self.name, rows, allowance)
        notes = ["formulas give the values that were saved with them"] * bool(formulas)
        if _fill_merged(raw, self.markup):
            notes.append("a cell that is merged down a column holds for each of its rows")
        return replace(raw, notes=tuple(notes), faults=tuple(abridged(faults, len(faults))))


@contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, not values
            yield
    except CaseError:
        raise
    except Exception as error:  # a damaged workbook surfaces as almost any type of error
        raise file_error(name, f"is not a readable .xlsx workbook ({error})") from error


def _fill_merged(raw: RawTable, markup: bytes) -> bool:
    """Repeat cells that are merged downwards, which would read as blanks, and so as defaults.

    A read-only sheet does not list its merged cells, so they are taken from its markup.
    """
    filled = False
    for letters, first, last in _MERGED_DOWN.findall(markup):
        column = reduce(lambda number, letter: number * 26 + letter - 64, letters, 0) - 1
        top, end = raw.rows.searchsorted([int(first), int(last) + 1])
        if top >= end or raw.rows[top] != int(first) or column >= raw.cells.shape[1]:
            continue
        cells = raw.cells[top:end, column]
        for below in range(1, len(cells) if cells[0] else 0):
            if cells[below]:
                break
            cells[below], filled = cells[0], True
    return filled


def _read(
    sheet: Any, known: Places, allowance: Allowance, most_rows: int | None
) -> tuple[list[list[str]], list[Fault], Places]:
    """Return a sheet's text, its faults and where it has formulas, given those `known`."""
    rows, formulas, faults = [], set(), []
    first = islice(sheet.iter_rows(), most_rows)
    for number, cells in enumerate(allowance.sheet_rows(sheet.title, first), start=1):
        row = [*map(_text, cells)]
        while row and not row[-1]:
            row.pop()
        rows.append(row)
        for position, cell in enumerate(cells):
            if cell.data_type == "f":
                formulas.add((number, position))
            elif cell.data_type == "e":
                cause = f"cell {cell.coordinate} holds the error {cell.value}"
                faults.append(Fault(sheet.title, number, None, cause))
            elif cell.value is None and cell.data_type != "str" and (number, position) in known:
                faults.append(
                    Fault(sheet.title, number, None, f"cell {cell.coordinate} {_UNSAVED}")
                )
    return rows, faults, formulas


def _text(cell: Any) -> str:
    """Keep a percent sign, or under the heading "(%)" the value would be divided twice."""
    if cell.data_type == "n" and cell.value is not None and cell.number_format.endswith("0%"):
        return Stored(f"{Decimal(str(cell.value)).scaleb(2):f}%")
    return cell_text(cell.value)
