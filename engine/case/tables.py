"""Give a grid of text the columns, types and defaults of its table."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from engine.case.faults import Fault, abridged, likely
from engine.case.grids import Grid
from engine.case.schema import TOTAL, Column, Table
from engine.case.values import FLAGS, LARGEST, flag_fault, number_fault, to_number

Cells = NDArray[np.object_]
Mask = NDArray[np.bool_]


def typed_table(table: Table, grid: Grid | None) -> tuple[pd.DataFrame | None, list[Fault]]:
    """Return the table, indexed by the file's row numbers, and its faults.

    A faulty number becomes NaN, so that later checks pass over it. There is no table if a
    required column is missing, and an empty one if there is no grid.
    """
    missing: list[Fault] = []
    if grid is None or len(grid.rows) == 1:
        given: dict[str, Cells] = {}
        faults: list[Fault] = []
        rows = np.empty(0, np.int64)
    else:
        given, faults = _split_columns(table, grid)
        rows = grid.rows[1:]
        missing = [*_missing_columns(table, given, int(grid.rows[0]))]
    absent = {fault.column for fault in missing}
    columns = {column.name: column for column in table.columns if column.name not in absent}
    if table.series:
        columns |= {name: table.series for name in given if name not in columns}
    data: dict[str, NDArray[np.generic]] = {}
    for name, column in columns.items():
        cells = given.get(name, np.full(len(rows), "", dtype=object))
        if grid and grid.decimal_comma and column.kind != "text":
            cells = np.array([cell.replace(",", ".") for cell in cells], dtype=object)
        default = data.get(column.default_from, np.nan) if column.default_from else column.default
        data[name], wrong = _convert(column, cells, default)
        found = (
            Fault(table.name, int(row), name, _cause(column, cell))
            for row, cell in zip(rows[wrong], cells[wrong], strict=True)
        )
        faults.extend(abridged(found, int(wrong.sum())))
    if missing:
        return None, missing + faults
    text = {name: "str" for name, column in columns.items() if column.kind == "text"}
    return pd.DataFrame(data, index=rows).astype(text), faults


def _split_columns(table: Table, grid: Grid) -> tuple[dict[str, Cells], list[Fault]]:
    known = [column.name for column in table.columns] + ([TOTAL] if table.series else [])
    header_row = int(grid.rows[0])
    given: dict[str, Cells] = {}
    faults = []
    for position, title in enumerate(grid.cells[0]):
        cells = grid.cells[1:, position]
        name = title.lower() if title.lower() in known else title
        if not name:
            if (filled := np.flatnonzero(cells != "")).size:
                cause = (
                    f"cell {position + 1} holds '{cells[filled[0]]}', but has no heading above it"
                )
                faults.append(Fault(table.name, int(grid.rows[filled[0] + 1]), None, cause))
        elif name in given:
            faults.append(Fault(table.name, header_row, title, "this heading appears twice"))
        elif name in known or table.series:
            given[name] = cells
        else:
            cause = f"is not a column of this table{likely(name, known)}"
            faults.append(Fault(table.name, header_row, title, cause))
    return given, faults


def _missing_columns(table: Table, given: dict[str, Cells], row: int) -> Iterator[Fault]:
    for column in table.columns:
        if column.required and column.name not in given:
            yield Fault(table.name, row, column.name, "this required column is missing")
    if table.series and not set(given) - {column.name for column in table.columns}:
        yield Fault(table.name, row, None, f"has no column of MW; it needs {table.series.name}")


def _convert(
    column: Column, cells: Cells, default: NDArray[np.generic] | float | str | None
) -> tuple[NDArray[np.generic], Mask]:
    """Return the column's values, and a mark on each cell that is at fault."""
    blank: Mask = cells == ""
    if column.kind == "text":
        return cells, blank & column.required
    if column.kind == "flag":
        flags = [FLAGS.get(cell.lower()) if cell else default for cell in cells]
        return np.array(flags, dtype=bool), np.array([flag is None for flag in flags], dtype=bool)
    try:
        numbers = cells.astype(float)
    except ValueError:
        numbers = np.array([to_number(cell) for cell in cells], dtype=float)
    wrong = ~(np.abs(numbers) <= LARGEST) | column.range.excludes(numbers)
    if column.kind == "integer":
        wrong |= numbers != np.floor(numbers)
    numbers[wrong] = np.nan
    if default is None:
        return numbers, wrong
    return np.where(blank, default, numbers), wrong & ~blank


def _cause(column: Column, cell: str) -> str:
    if column.kind == "text":
        return "is blank; it needs a name"
    if column.kind == "flag":
        return flag_fault(cell)
    return str(number_fault(cell, column.range, whole=column.kind == "integer"))
