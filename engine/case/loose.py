"""Read one table that stands alone, such as a forecast, as the tables of a case are read."""

from contextlib import suppress
from dataclasses import replace
from typing import Literal

import pandas as pd

from engine.case.faults import CaseError, file_error
from engine.case.grids import Grid, csv_grid, workbook_grids
from engine.case.schema import TABLES
from engine.case.tables import typed_table


def read_series(
    name: str, data: bytes, table: Literal["load", "wind"] = "load"
) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """Return MW by column and the notes on reading; raise CaseError on any fault.

    The index is `hour`, counted from 1, or `scenario` and `hour` if the file names scenarios.
    """
    frame, faults = typed_table(replace(TABLES["load"], name=table), _grid(name, data))
    if faults or frame is None:
        raise CaseError(faults)
    frame = frame.astype({"hour": int})
    if (frame["scenario"] == "").all():
        return frame.drop(columns="scenario").set_index("hour").sort_index(), ()
    return frame.set_index(["scenario", "hour"]), ()


def read_cells(name: str, data: bytes) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """Return a table under its own headings and the notes on reading; raise CaseError.

    The index holds the file's row numbers. A column of numbers is float, with NaN for a blank;
    any other is text.
    """
    grid = _grid(name, data)
    frame = pd.DataFrame(grid.cells[1:], index=grid.rows[1:], columns=grid.cells[0])
    for column in frame:
        with suppress(ValueError):
            frame[column] = frame[column].replace("", "nan").astype(float)
    return frame, ()


def _grid(name: str, data: bytes) -> Grid:
    grid = workbook_grids(name, data)[0] if name.lower().endswith("xlsx") else csv_grid(name, data)
    if len(grid.rows) < 2:
        raise file_error(name, "has no rows")
    return grid
