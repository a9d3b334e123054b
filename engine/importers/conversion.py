"""The tables of a case while an importer fills them, and the notes that go with them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from engine.case import Case, CaseError, Fault, case_from_frames
from engine.case.faults import listed
from engine.case.schema import TABLES

Row = dict[str, Any]

INERTIA_S = 4.0
RESERVE_SHARE = 0.2
FARM_INERTIA_S = 6.0
FARM_RESERVE_SHARE = 0.15


class Conversion:
    """Rows, tables and settings on their way from `source` into a case."""

    def __init__(self, source: str, **settings: object) -> None:
        self.source, self.settings = source, settings
        self.notes: list[str] = []
        self.frames: dict[str, pd.DataFrame] = {}
        self.rows: dict[str, list[Row]] = {}
        self._alike: dict[str, list[object]] = {}

    def add(self, table: str, **row: Any) -> None:
        """Append a row, without the stray last digits that arithmetic leaves on a float."""
        if table != "cost_curves":  # where rounding could bend a straight run of points
            row |= {key: float(f"{v:.14g}") for key, v in row.items() if isinstance(v, float)}
        self.rows.setdefault(table, []).append(row)

    def add_farm(self, name: str, bus: str | None, capacity_mw: float, **more: float) -> None:
        """Append a wind farm, with the assumed terms for virtual inertia and reserve."""
        terms = {"inertia_s": FARM_INERTIA_S, "reserve_max_mw": FARM_RESERVE_SHARE * capacity_mw}
        place = {"farm": name, "bus": bus, "capacity_mw": capacity_mw}
        self.add("wind_farms", **place, **terms, inertia_assumed=True, **more)
        self.note_of(
            f"Assumed for wind farms, and marked: a virtual inertia constant of "
            f"{FARM_INERTIA_S:g} s, with reserve of up to {FARM_RESERVE_SHARE:.0%} of capacity",
            name,
        )

    def hourly(self, table: str, columns: Mapping[str, Any], **fixed: object) -> None:
        """Set a table from a series for each column."""
        frame = pd.DataFrame({name: np.asarray(values) for name, values in columns.items()})
        hours = pd.DataFrame({**fixed, "hour": frame.index + 1})
        self.frames[table] = pd.concat([hours, frame], axis=1)

    def note_of(self, text: str, *names: object) -> None:
        """Say that `text` holds for these items. All items with one text share one note."""
        if names:
            self._alike.setdefault(text, []).extend(names)

    def all_notes(self) -> list[str]:
        """Every note, as a sentence."""
        return [*self.notes, *(f"{text}: {listed(n, 5)}." for text, n in self._alike.items())]

    def case(self) -> Case:
        """Check the tables. A fault names the item, as its row is in no file of the user's."""
        frames = {table: pd.DataFrame(rows) for table, rows in self.rows.items()} | self.frames
        settings = pd.DataFrame(list(self.settings.items()), columns=["setting", "value"])
        try:
            return case_from_frames(frames | {"settings": settings})
        except CaseError as error:
            raise CaseError(self._placed(fault, frames) for fault in error.faults) from error

    def _placed(self, fault: Fault, frames: Mapping[str, pd.DataFrame]) -> Fault:
        place = [f"{self.source}, as table {fault.table}"]
        frame = frames.get(fault.table)
        if frame is not None and fault.row and 2 <= fault.row < len(frame) + 2:
            row = frame.iloc[fault.row - 2]
            place += [f"{key} {_plain(row[key])}" for key in TABLES[fault.table].keys if key in row]
        return Fault(", ".join(place), None, fault.column, fault.cause)


def assumed_unit_terms(p_max_mw: float) -> Row:
    """The inertia and reserve of a unit whose source gives neither."""
    return {
        "inertia_s": INERTIA_S,
        "inertia_assumed": True,
        "reserve_max_mw": RESERVE_SHARE * p_max_mw,
    }


ASSUMED_INERTIA = f"The source has no inertia: every unit is given {INERTIA_S:g} s, and marked."
ASSUMED_RESERVE = f"A unit is assumed to hold up to {RESERVE_SHARE:.0%} of its Pmax as reserve"


def _plain(value: object) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value)


def stem(name: str) -> str:
    """A file's name without its folders and its suffix."""
    return name.replace("\\", "/").rpartition("/")[2].rsplit(".", 1)[0]
