"""Read the grids of a case together: each table lends the next its names, marks and hours."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from engine.case.faults import Fault
from engine.case.reading.decimals import number_reader
from engine.case.reading.grid import Grid
from engine.case.reading.hours import number_hours
from engine.case.reading.notes import Notes, quoted
from engine.case.reading.tables import Sheet, empty_table, mixed_currencies
from engine.case.schema import TABLES
from engine.case.settings import SETTINGS, Settings, match_setting


class CaseTables:
    """The typed tables of a case. Those that cannot be read are left out of `frames`.

    `faults` count rows as `frames` do, and `place` words them for the file. `layout_faults` need
    no such step.
    """

    def __init__(self, grids: Mapping[str, Grid], unreadable: set[str]) -> None:
        self.frames: dict[str, pd.DataFrame] = {}
        self.faults: list[Fault] = []
        self.layout_faults = [fault for grid in grids.values() for fault in grid.faults]
        self._sheets: dict[str, Sheet] = {}
        unreadable = unreadable | {name for name, grid in grids.items() if grid.faults}
        readable = [name for name in TABLES if name in grids and name not in unreadable]
        for name in sorted(readable, key=lambda name: bool(TABLES[name].series)):
            load = self._sheets.get("load")
            steps = len(set(load.cells("hour"))) if load else None
            self._sheets[name] = Sheet(
                TABLES[name], grids[name], self._names(name), grids.values(), steps
            )
        self._sheets = {name: self._sheets[name] for name in TABLES if name in self._sheets}
        hours = {name: sheet.hours for name, sheet in self._sheets.items() if sheet.hours}
        step_minutes = self._read_settings()
        number_hours(hours, None if "settings" in unreadable else step_minutes)
        for name in TABLES:
            if name not in unreadable:
                self._type(name)
        self.layout_faults += mixed_currencies(self._sheets)

    def place(self, fault: Fault) -> Fault:
        """Word a fault of a typed table in its file's own terms."""
        return self._sheets[fault.table].place(fault) if fault.table in self._sheets else fault

    def notes(self) -> tuple[str, ...]:
        """Return all that was interpreted, as sentences."""
        notes = Notes()
        for name, sheet in self._sheets.items():
            notes.add(name, *sheet.notes)
        return notes.sentences()

    def _names(self, table: str) -> set[str]:
        """Those that may head a table's columns of MW."""
        owner = "buses" if table == "load" else TABLES[table].owner
        if owner not in self._sheets:
            return set()
        columns = ("bus", "area") if table == "load" else (TABLES[owner].key,)
        return {name for column in columns for name in self._sheets[owner].cells(column) if name}

    def _type(self, name: str) -> None:
        frame: pd.DataFrame | None = empty_table(TABLES[name])
        if sheet := self._sheets.get(name):
            frame, faults = sheet.typed()
            self.faults += faults
            self.layout_faults += sheet.body.faults
        if frame is not None and frame.empty and TABLES[name].required:
            self.faults.append(
                Fault(name, None, None, "this required table is missing or has no rows")
            )
        elif frame is not None:
            self.frames[name] = frame

    def _read_settings(self) -> float | None:
        """Respell the settings' names and numbers. Return the step's length, if it can be read."""
        sheet = self._sheets.get("settings")
        if not sheet or not {"setting", "value"} <= sheet.given.keys():
            return Settings.step_minutes
        names, values = sheet.cells("setting").copy(), sheet.cells("value").copy()
        matches = {at: found for at, name in enumerate(names) if (found := match_setting(name))}
        numeric = [at for at, found in matches.items() if SETTINGS[found.name].is_numeric]
        reader = number_reader([values[np.array(numeric, int)]], sheet.grid, sheet.others)
        for at, found in matches.items():
            setting = SETTINGS[found.name]
            if names[at] != found.name:
                sheet.body.notes.append(f"{quoted(names[at])} is read as {found.name}")
            try:
                scale = setting.scale(found)
            except ValueError:
                continue  # reported with the other faults of the settings
            names[at] = found.name
            if setting.is_numeric and values[at] and not values[at].isalpha():
                plain = reader.one(values[at], setting.own_unit, scale)
                if cause := reader.cause(plain, setting.own_unit):
                    row = int(sheet.body.rows[at])
                    self.faults.append(Fault("settings", row, "value", f"{found.name}: {cause}"))
                elif scale != 1:
                    sheet.body.notes.append(f"{found.name} is converted to {plain}")
                values[at] = "" if cause else plain
        sheet.body.notes += reader.notes()
        for column, cells in {"setting": names, "value": values}.items():
            sheet.given[column] = replace(sheet.given[column], cells=cells)
        with suppress(ValueError):
            step = (
                dict(zip(names, values, strict=True)).get("step_minutes") or Settings.step_minutes
            )
            return float(str(SETTINGS["step_minutes"].parse(step)))
        return None
