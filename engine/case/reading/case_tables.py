"""Read the raw tables of a case together: each table lends the next its names, marks and hours."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from engine.case.faults import Fault
from engine.case.reading.decimals import number_reader
from engine.case.reading.notes import Notes, quoted
from engine.case.reading.raw_table import RawTable
from engine.case.reading.timing.hours import number_hours
from engine.case.reading.typed_tables import MatchedTable, empty_table, mixed_currencies
from engine.case.schema import TABLES
from engine.case.settings import SETTINGS, Settings, match_setting


class CaseTables:
    """The typed tables of a case. Those that cannot be read are left out of `frames`.

    `faults` count rows as `frames` do, and `place` words them for the file. `layout_faults` need
    no such step.
    """

    def __init__(self, raw_tables: Mapping[str, RawTable], unreadable: set[str]) -> None:
        self.frames: dict[str, pd.DataFrame] = {}
        self.faults: list[Fault] = []
        self.layout_faults = [fault for raw in raw_tables.values() for fault in raw.faults]
        self._matched: dict[str, MatchedTable] = {}
        unreadable = unreadable | {name for name, raw in raw_tables.items() if raw.faults}
        readable = [name for name in TABLES if name in raw_tables and name not in unreadable]
        for name in sorted(readable, key=lambda name: bool(TABLES[name].series)):
            load = self._matched.get("load")
            steps = len(set(load.cells("hour"))) if load else None
            self._matched[name] = MatchedTable(
                TABLES[name], raw_tables[name], self._names(name), raw_tables.values(), steps
            )
        self._matched = {name: self._matched[name] for name in TABLES if name in self._matched}
        hours = {name: matched.hours for name, matched in self._matched.items() if matched.hours}
        step_minutes = self._read_settings()
        number_hours(hours, None if "settings" in unreadable else step_minutes)
        for name in TABLES:
            if name not in unreadable:
                self._type(name, step_minutes or Settings.step_minutes)
        self.layout_faults += mixed_currencies(self._matched)

    def place(self, fault: Fault) -> Fault:
        """Word a fault of a typed table in its file's own terms."""
        return self._matched[fault.table].place(fault) if fault.table in self._matched else fault

    def implied_settings(self) -> dict[str, str]:
        """The clock that the first table with times gives, and the currency that headings name."""
        clock = next(filter(None, (matched.clock for matched in self._matched.values())), {})
        named = {currency for matched in self._matched.values() for currency in matched.currencies}
        return clock | ({"currency": named.pop().upper()} if len(named) == 1 else {})

    def notes(self) -> tuple[str, ...]:
        """Return all that was interpreted, as sentences."""
        notes = Notes()
        for name, matched in self._matched.items():
            notes.add(name, *matched.notes)
        return notes.sentences()

    def _names(self, table: str) -> set[str]:
        """Those that may head a table's columns of MW."""
        owner = "buses" if table == "load" else TABLES[table].owner
        if owner not in self._matched:
            return set()
        columns = ("bus", "area") if table == "load" else (TABLES[owner].key,)
        return {name for column in columns for name in self._matched[owner].cells(column) if name}

    def _type(self, name: str, step_minutes: float) -> None:
        frame: pd.DataFrame | None = empty_table(TABLES[name]).copy()
        if matched := self._matched.get(name):
            frame, faults = matched.typed(step_minutes)
            self.faults += faults
            self.layout_faults += matched.body.faults
        if frame is not None and frame.empty and TABLES[name].required:
            self.faults.append(
                Fault(name, None, None, "this required table is missing or has no rows")
            )
        elif frame is not None:
            self.frames[name] = frame

    def _read_settings(self) -> float | None:
        """Respell the settings' names and numbers. Return the step's length, if it can be read."""
        matched = self._matched.get("settings")
        if not matched or not {"setting", "value"} <= matched.given.keys():
            return Settings.step_minutes
        names, values = matched.cells("setting").copy(), matched.cells("value").copy()
        matches = {at: found for at, name in enumerate(names) if (found := match_setting(name))}
        numeric = [at for at, found in matches.items() if SETTINGS[found.name].is_numeric]
        reader = number_reader([values[np.array(numeric, int)]], matched.raw, matched.others)
        for at, found in matches.items():
            setting = SETTINGS[found.name]
            if names[at] != found.name:
                matched.body.notes.append(f"{quoted(names[at])} is read as {found.name}")
            try:
                scale = setting.scale(found)
            except ValueError:
                continue  # reported with the other faults of the settings
            names[at] = found.name
            if setting.is_numeric and values[at] and not values[at].isalpha():
                plain = reader.one(values[at], setting.own_unit, scale)
                if cause := reader.cause(plain, setting.own_unit):
                    row = int(matched.body.rows[at])
                    self.faults.append(Fault("settings", row, "value", f"{found.name}: {cause}"))
                elif scale != 1:
                    matched.body.notes.append(f"{found.name} is converted to {plain}")
                values[at] = "" if cause else plain
        matched.body.notes += reader.notes()
        for column, cells in {"setting": names, "value": values}.items():
            matched.given[column] = replace(matched.given[column], cells=cells)
        with suppress(ValueError):
            step = (
                dict(zip(names, values, strict=True)).get("step_minutes") or Settings.step_minutes
            )
            return float(str(SETTINGS["step_minutes"].parse(step)))
        return None
