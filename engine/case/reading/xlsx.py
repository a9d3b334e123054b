"""Read the sheets of an .xlsx workbook. A formula gives the value that was saved with it."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from decimal import Decimal
from functools import reduce
from typing import Any

from engine.case.faults import CaseError, Fault, abridged, file_error
from engine.case.limits import Allowance
from engine.case.reading.raw_table import RawTable, Stored, cell_text, raw_from_text

Places = set[tuple[int, int]]
_MERGED_DOWN = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):\1(\d{1,7})"')
_UNSAVED = "has a formula with no saved value; open the file in a spreadsheet program and save it"


def raw_sheets(name: str, data: bytes, allowance: Allowance) -> list[RawTable]:
    """Return a raw table for each sheet that is not empty."""
    parts = allowance.unzip(name, data)
    allowance.take_workbook(name, parts)
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, not values
            raw_tables = list(_grids(data, parts, allowance))
    except CaseError:
        raise
    except Exception as error:  # a damaged workbook surfaces as almost any type of error
        raise file_error(name, f"is not a readable .xlsx workbook ({error})") from error
    return [raw for raw in raw_tables if raw.cells.size or raw.faults]


def _grids(data: bytes, parts: dict[str, bytes], allowance: Allowance) -> Iterator[RawTable]:
    from openpyxl import load_workbook  # noqa: PLC0415 - slow to import, and CSV cases never need it

    with closing(load_workbook(io.BytesIO(data), read_only=True)) as book:
        saved = None
        for sheet in book.worksheets:
            rows, faults, formulas = _read(sheet, set(), allowance)
            if formulas:  # openpyxl gives either the formulas or their values
                saved = saved or load_workbook(io.BytesIO(data), read_only=True, data_only=True)
                rows, faults, _ = _read(saved[sheet.title], formulas, allowance)
            raw = raw_from_text(sheet.title, rows, allowance)
            notes = ["formulas give the values that were saved with them"] * bool(formulas)
            if _fill_merged(raw, parts.get(getattr(sheet, "_worksheet_path", ""), b"")):
                notes.append("a cell that is merged down a column holds for each of its rows")
            yield replace(raw, notes=tuple(notes), faults=tuple(abridged(faults, len(faults))))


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
    sheet: Any, known: Places, allowance: Allowance
) -> tuple[list[list[str]], list[Fault], Places]:
    """Return a sheet's text, its faults and where it has formulas, given those `known`."""
    sheet.reset_dimensions()
    rows, formulas, faults = [], set(), []
    for number, cells in enumerate(allowance.sheet_rows(sheet.title, sheet.iter_rows()), start=1):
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
