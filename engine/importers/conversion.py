"""The tables of a case while an importer fills them, and the notes that go with them."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd

from engine.case import Case, CaseError, Fault, case_from_frames
from engine.case.faults import listed
from engine.case.frames import by_keys
from engine.importers.fitting import fit, network_islands
from engine.importers.one_area import LIMITS_OFF

Row = dict[str, Any]

INERTIA_S = 4.0
RESERVE_SHARE = 0.2
FARM_RESERVE_SHARE = 0.15
_LIMITS_OFF = "The frequency limits are off, as the source has several synchronous areas."


class Conversion:
    """Rows, tables and settings on their way from `source` into a case."""

    def __init__(self, source: str, **settings: object) -> None:
        self.source, self.settings = source, settings
        self.notes: list[str] = []
        self.about: dict[str, str] = {}
        """Notes by their subject in `assumptions`, so that a later load or wind replaces them."""
        self.reading: list[str] = []
        """How the user's files were read. These notes are not stored."""
        self.frames: dict[str, pd.DataFrame] = {}
        self.rows: dict[str, list[Row]] = {}
        self._alike: dict[str, list[object]] = {}
        self._bearing: dict[str, Collection[str]] = {}

    def add(self, table: str, **row: Any) -> None:
        """Append a row, without the stray last digits that arithmetic leaves on a float."""
        if table != "cost_curves":  # where rounding could bend a straight run of points
            row |= {key: float(f"{v:.14g}") for key, v in row.items() if isinstance(v, float)}
        self.rows.setdefault(table, []).append(row)

    def add_farm(self, name: str, bus: str | None, capacity_mw: float, **more: float) -> None:
        """Append a wind farm. It has no virtual inertia unless `more` assumes some."""
        place = {"farm": name, "bus": bus, "capacity_mw": capacity_mw}
        terms = {"reserve_max_mw": FARM_RESERVE_SHARE * capacity_mw, **more}
        self.add("wind_farms", **place, **terms, inertia_assumed="inertia_s" in more)
        inertia = "no virtual inertia until you set Hw, and then"
        if "inertia_s" in more:
            inertia = f"a virtual inertia constant of {more['inertia_s']:g} s, which is marked, and"
        reserve = f"reserve of up to {FARM_RESERVE_SHARE:.0%} of capacity"
        self.note_of(f"Assumed for wind farms: {inertia} {reserve}", name)

    def hourly(self, table: str, columns: Mapping[str, Any], **fixed: object) -> None:
        """Set a table from a series for each column."""
        frame = pd.DataFrame({name: np.asarray(values) for name, values in columns.items()})
        hours = pd.DataFrame({**fixed, "hour": frame.index + 1})
        self.frames[table] = pd.concat([hours, frame], axis=1)

    @property
    def peak_load_mw(self) -> float:
        """The greatest total in the load table."""
        mw = self.frames["load"].drop(columns=["scenario", "hour"], errors="ignore")
        return float(mw.sum(axis=1).max())

    def note_of(self, text: str, *names: object) -> None:
        """Say that `text` holds for these items. All items with one text share one note."""
        if names:
            self._alike.setdefault(text, []).extend(names)

    def leave_out(self, text: str, *names: object, bears_on: Collection[str] = ()) -> None:
        """Like `note_of`, for what is dropped. A fault in a table that it `bears_on` repeats it."""
        self.note_of(text, *names)
        if names:
            self._bearing[text] = bears_on

    def all_notes(self) -> list[str]:
        """Every note, as a sentence."""
        return list(dict.fromkeys([*self.reading, *(text for _, text in self._stored())]))

    def case(self) -> Case:
        """Check the tables, and store the notes with them.

        A fault names the item, as its row is in no file of the user's.
        """
        fit(self)
        frames = {table: pd.DataFrame(rows) for table, rows in self.rows.items()} | self.frames
        notes = self._stored()
        values = dict(self.settings)
        if len(network_islands(self)) > 1 and values.get("frequency_security", True):
            values["frequency_security"] = False
            notes.insert(0, (LIMITS_OFF, _LIMITS_OFF))
        settings = pd.DataFrame(list(values.items()), columns=["setting", "value"])
        said = pd.DataFrame(notes, columns=["subject", "text"])
        try:
            return case_from_frames(frames | {"settings": settings, "assumptions": said})
        except CaseError as error:
            faults = [by_keys(fault, f"{self.source}, as table", frames) for fault in error.faults]
            faults += [
                Fault(self.source, None, None, f"this may be the cause. {self._sentence(text)}")
                for text, tables in self._bearing.items()
                if any(f.table in tables and self._may_follow(f, text) for f in error.faults)
            ]
            raise CaseError(faults) from error

    def _stored(self) -> list[tuple[str, str]]:
        others = enumerate([*self.notes, *map(self._sentence, self._alike)], 1)
        about = [(subject, text) for subject, text in self.about.items() if text]
        return about + [(f"import {n}", text) for n, text in others]

    def _sentence(self, text: str) -> str:
        return f"{text}: {listed(self._alike[text], 5)}."

    def _may_follow(self, fault: Fault, text: str) -> bool:
        """A fault in one row's values does not follow from others that were left out."""
        return fault.row is None or any(f"'{name}'" in fault.cause for name in self._alike[text])


def assumed_unit_terms(p_max_mw: float) -> Row:
    """The inertia and reserve of a unit whose source gives neither."""
    return {
        "inertia_s": INERTIA_S,
        "inertia_assumed": True,
        "reserve_max_mw": RESERVE_SHARE * p_max_mw,
    }


ASSUMED_INERTIA = (
    f"The source has no inertia: every synchronous unit is given {INERTIA_S:g} s, and marked."
)
ASSUMED_RESERVE = f"A unit is assumed to hold up to {RESERVE_SHARE:.0%} of its Pmax as reserve"


def stem(name: str) -> str:
    """A file's name without its folders and its suffix."""
    return name.replace("\\", "/").rpartition("/")[2].rsplit(".", 1)[0]
