"""Make a case from DataFrames. They are read as a file's cells are, and pass the same checks."""

from collections.abc import Mapping

import pandas as pd

from engine.case.case import Case
from engine.case.faults import Fault, likely
from engine.case.read import read_raw
from engine.case.reading.raw_table import RawTable, raw_from_values
from engine.case.schema import TABLES
from engine.case.write import case_rows


def case_from_frames(frames: Mapping[str, pd.DataFrame], name: str = "Case") -> Case:
    """Build a case from tables by name; raise CaseError with every fault.

    A named index counts as columns. NaN and None are blank cells. Faults count the headings as
    row 1. `name` names the case unless a `settings` table does.
    """
    return _read({}, frames, name)


def replace_tables(case: Case, /, **frames: pd.DataFrame) -> Case:
    """Return the case with other tables, checked as a whole. An empty frame removes its table."""
    kept = {
        table: raw_from_values(table, rows)
        for table, rows in case_rows(case).items()
        if table not in frames
    }
    return _read(kept, frames, case.name)


def by_keys(fault: Fault, whose: str, frames: Mapping[str, pd.DataFrame]) -> Fault:
    """Place a fault in a table that the user has never seen, where a row's number means nothing."""
    place, frame = [f"{whose} {fault.table}"], frames.get(fault.table)
    if frame is not None and fault.row and 2 <= fault.row < len(frame) + 2:
        row = _flat(frame).iloc[fault.row - 2]
        place += [f"{key} {_plain(row[key])}" for key in TABLES[fault.table].keys if key in row]
    return Fault(", ".join(place), None, fault.column, fault.cause)


def _plain(value: object) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value)


def _flat(frame: pd.DataFrame) -> pd.DataFrame:
    named = [level for level in frame.index.names if level and level not in frame.columns]
    return frame.reset_index(named) if named else frame


def _read(kept: dict[str, RawTable], frames: Mapping[str, pd.DataFrame], name: str) -> Case:
    raw_tables, faults = dict(kept), []
    for table, frame in frames.items():
        if table not in TABLES:
            cause = f"is not a table of a case{likely(table, TABLES)}"
            faults.append(Fault(table, None, None, cause))
        elif not frame.empty:
            raw_tables[table] = _raw(table, frame)
    return read_raw({t: raw for t, raw in raw_tables.items() if raw.cells.size}, faults, name)


def _raw(table: str, frame: pd.DataFrame) -> RawTable:
    frame = _flat(frame)
    cells = frame.astype(object).where(frame.notna(), None)
    for column in TABLES[table].columns:
        if column.default == float("inf") and column.name in cells:  # a file leaves it blank
            cells[column.name] = cells[column.name].where(
                cells[column.name] != column.default, None
            )
    return raw_from_values(table, [list(frame.columns), *cells.to_numpy().tolist()])
