"""The user's load, wind and wind_farms tables, which come beside a source."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import Literal

import pandas as pd

from engine.case import CaseError, Fault, read_series
from engine.case.faults import file_error
from engine.case.files import raw_by_file
from engine.case.reading.typed_tables import MatchedTable
from engine.case.schema import TABLES
from engine.case.times import Clock, read_clock
from engine.importers.request import Extras

_SERIES: tuple[Literal["load", "wind"], ...] = ("load", "wind")


@dataclass
class UserTables:
    """The tables by name. `step_minutes` is None unless it was given or their times show it."""

    step_minutes: float | None
    frames: dict[str, pd.DataFrame] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    clock: dict[str, str] = field(default_factory=dict)
    """The settings that the load's times imply."""


def read_tables(
    extras: Extras,
    names: Collection[str],
    step_minutes: float | None = None,
    clock: Clock | None = None,
) -> UserTables:
    """Read them, or raise CaseError. `names` are those that may head a column of MW.

    The wind's times must be those of the load, or with no new load, those of `clock`.
    """
    files, tables = extras.tables, UserTables(step_minutes)
    if "wind_farms" in files:
        tables.frames["wind_farms"], tables.notes = _read_farms(*files["wind_farms"])
        names = [*names, *tables.frames["wind_farms"]["farm"]]
    faults: list[Fault] = []
    for table in (table for table in _SERIES if table in files):
        try:
            frame, notes = read_series(
                *files[table],
                table,
                names=names,
                step_minutes=tables.step_minutes,
                clock=clock if table == "wind" else None,
            )
        except CaseError as error:
            faults += error.faults
            continue
        tables.step_minutes = tables.step_minutes or frame.attrs["step_minutes"]
        if table == "load":
            tables.clock = frame.attrs["clock"]
            clock = read_clock(tables.clock.get("start", ""), "", 60)
        tables.frames[table] = frame = frame.reset_index()
        tables.notes += notes
        if table == "wind" and "scenario" not in frame:
            frame.insert(0, "scenario", "forecast")
            tables.notes.append("The wind table names no scenarios, so it is the only one.")
    if faults:
        raise CaseError(faults)
    return tables


def _read_farms(name: str, data: bytes) -> tuple[pd.DataFrame, list[str]]:
    faults: list[Fault] = []
    raw_tables = [raw for _, sheets in raw_by_file({name: data}, faults) for raw in sheets]
    if faults := [*faults, *(fault for raw in raw_tables for fault in raw.faults)]:
        raise CaseError(faults)
    if len(raw_tables) != 1:
        raise file_error(name, f"must hold one table, of wind farms, but holds {len(raw_tables)}")
    matched = MatchedTable(TABLES["wind_farms"], raw_tables[0])
    frame, faults = matched.typed()
    if faults := [*matched.body.faults, *map(matched.place, faults)]:
        raise CaseError(replace(fault, table=name) for fault in dict.fromkeys(faults))
    if frame is None or frame.empty:
        raise file_error(name, "has no rows")
    return frame, [f"{name}: {clause}." for clause in matched.notes]
