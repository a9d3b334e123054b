"""A case between reading and checking: typed tables that still know their row numbers."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import pandas as pd

from engine.case.faults import Fault, abridged
from engine.case.operators import OPERATORS
from engine.case.schema import TABLES, TOTAL
from engine.case.settings import Settings, parse_settings

LONE_SCENARIO = "s1"
LoadBasis = Literal["total", "area", "bus"]


class NothingToCheck(LookupError):  # noqa: N818 - a signal to skip a check, never shown
    """A check asked for a table whose faults have been reported already, or that has no rows."""


@dataclass(frozen=True)
class Draft:
    """The tables that could be read, and the faults that reading found in them."""

    frames: dict[str, pd.DataFrame]
    faults: list[Fault]
    implied: Mapping[str, str] = field(default_factory=dict)
    """Settings that other tables state. Only dated times overrule the settings table."""

    def __getitem__(self, table: str) -> pd.DataFrame:
        if table not in self.frames:
            raise NothingToCheck(table)
        return self.frames[table]

    def filled(self, table: str) -> pd.DataFrame:
        """Return a table that has rows, or skip the check: pandas is slow even over none."""
        if not len(self[table]):
            raise NothingToCheck(table)
        return self[table]

    def names(self, table: str, column: str | None = None) -> list[str]:
        """Return the distinct names in a column (the first, by default), in file order."""
        cells = self[table][column or TABLES[table].key].tolist()
        return [name for name in dict.fromkeys(cells) if name]

    def series(self, table: str) -> list[str]:
        """Return the headings of a table's MW columns."""
        return list(self[table].columns[len(TABLES[table].columns) :])

    def faulty_rows(self, table: str, column: str) -> list[int | None]:
        """Return the rows whose cell in this column could not be read."""
        return [
            fault.row for fault in self.faults if (fault.table, fault.column) == (table, column)
        ]

    def where(
        self, table: str, column: str, wrong: "pd.Series[bool]", cause: Callable[[Any], str]
    ) -> Iterator[Fault]:
        """Yield a fault for each marked row; `cause` words it from the row's values."""
        if not wrong.to_numpy().any():
            return iter(())
        rows = wrong.index[wrong]
        frame = self[table]
        found = (Fault(table, int(row), column, cause(frame.loc[row])) for row in rows)
        return abridged(found, len(rows))

    @cached_property
    def settings(self) -> tuple[Settings, list[Fault]]:
        """Those that can be read, over those of any preset that they name; and their faults."""
        scenario_count = None
        with suppress(NothingToCheck):
            scenario_count = len(self.scenarios)
        values, rows = self._given_settings
        values = {**self.left_to_preset, **self.implied, **values}
        if "-" in self.implied.get("start", ""):
            values |= {name: text for name, text in self.implied.items() if name != "currency"}
        return parse_settings(values, rows, scenario_count)

    @cached_property
    def left_to_preset(self) -> dict[str, object]:
        """The settings of its preset that have no row. A case that was written out has them all."""
        operator = OPERATORS.get(parse_settings(self._given_settings[0])[0].operator)
        listed = self.names("settings") if operator else []
        preset = operator.settings if operator else {}
        return {name: value for name, value in preset.items() if name not in listed}

    @cached_property
    def _given_settings(self) -> tuple[dict[str, object], dict[str, int]]:
        values, rows = {}, {}
        with suppress(NothingToCheck):
            table = self["settings"]
            for row, setting, value in zip(table.index, table.setting, table.value, strict=True):
                if setting and value:
                    values[setting], rows[setting] = value, int(row)
        return values, rows

    @cached_property
    def scenario_source(self) -> str:
        """The table that sets the scenarios and their order."""
        return next((table for table in ("scenarios", "wind") if self.names(table)), "load")

    @cached_property
    def scenarios(self) -> list[str]:
        """The scenarios' names, in order."""
        return self.names(self.scenario_source) or [LONE_SCENARIO]

    @cached_property
    def hour_count(self) -> int:
        """The last hour of the load table, which is the length of the day."""
        hours = self["load"]["hour"].dropna()
        if hours.empty:
            raise NothingToCheck("load")
        return int(hours.max())

    @cached_property
    def load_basis(self) -> LoadBasis:
        """What the load's columns stand for, judged by which kind of name most of them are."""
        columns = set(self.series("load"))
        if TOTAL in columns:
            return "total"
        areas, buses = set(self.names("buses", "area")), set(self.names("buses"))
        if columns == areas or len(columns & areas) > len(columns & buses):
            return "area"
        return "bus"


DraftCheck = Callable[[Draft], Iterator[Fault]]
