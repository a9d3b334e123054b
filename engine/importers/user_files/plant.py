"""A system from a list of units, and perhaps of farms, with marked defaults for what they lack."""

from __future__ import annotations

import math
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from engine.case import Case, CaseError, Fault, assumptions, case_from_frames, replace_tables
from engine.case.checks.series import ROUNDING_MW
from engine.case.faults import abridged, file_error, listed
from engine.case.files import find_tables
from engine.case.limits import read_bounded
from engine.case.reading import measures
from engine.case.reading.notes import quoted
from engine.case.schema import TABLES, TOTAL
from engine.importers.conversion import INERTIA_S, RESERVE_SHARE, stem
from engine.importers.user_files.roles import Picked

_FARM, _CAPACITY = "Wind", "wind capacity"
_PEAK_SHARE = 0.8
"""Where nothing gives the installed wind, the highest wind seen is taken as this share of it."""


def is_unit_list(path: Path) -> bool:
    """Whether this is a lone table, or a workbook that is not a whole case."""
    if not path.is_file() or path.suffix.lower() == ".zip":
        return False
    return not {"units", "load"} <= find_tables({path.name: read_bounded(path)})[0].keys()


def new_system(units: Picked, farms: Picked | None = None) -> tuple[Case, list[str]]:
    """The system on one node with an empty hour for its day, and what was filled in.

    Raises CaseError, with each fault at its place in the file.
    """
    lists = {"units": units, **({"wind_farms": farms} if farms else {})}
    frames, currencies, notes = {}, set(), []
    for table, picked in lists.items():
        frames[table], named = _table(picked)
        currencies |= named
        if unused := [h for h in picked.sheet.headings if h not in picked.picks.values()]:
            notes.append(
                f"{picked.sheet.name}: no use is made of {listed([*map(quoted, unused)])}."
            )
    if len(currencies) > 1:
        cause = f"costs are given in {listed(sorted(currencies))}; convert them to one currency"
        raise file_error(units.sheet.name, cause)
    assumed, more = _fill_units(frames["units"])
    settings = {"currency": "".join(currencies).upper()}
    frames |= {
        "load": pd.DataFrame({"hour": [1], TOTAL: 0}),
        "wind": pd.DataFrame({"hour": [1], TOTAL: 0} if farms else {}),
        "assumptions": pd.DataFrame(assumed.items(), columns=["subject", "text"]),
        "settings": pd.DataFrame(settings.items(), columns=["setting", "value"]),
    }
    try:
        return case_from_frames(frames, stem(units.sheet.name)), [*more, *notes]
    except CaseError as error:
        raise CaseError(_placed(fault, lists) for fault in error.faults) from error


def with_room_for(system: Case, name: str, mw: pd.DataFrame, capacity_mw: float | None) -> Case:
    """The system with farms for this file's wind. Raises CaseError if its own are too small."""
    system = _with_a_farm(system, float(mw.sum(axis=1).max()), capacity_mw)
    farms = system.wind_farms["capacity_mw"]
    for column, most in {**farms, TOTAL: farms.sum()}.items():
        if column in mw and mw[column].max() > most + ROUNDING_MW:
            whose = "the installed" if column == TOTAL else f"{column}'s"
            cause = f"reaches {mw[column].max():,g} MW, above {whose} {most:,g} MW"
            raise file_error(
                name, f"{cause}; check its column and its unit, or the farms' capacity"
            )
    return system


def _with_a_farm(system: Case, peak_mw: float, capacity_mw: float | None) -> Case:
    """A system with no farms gets one for all the wind. An assumed capacity grows as it must."""
    farms = system.wind_farms
    installed_mw = float(farms["capacity_mw"].sum())
    assumed = assumptions.assumptions_of(system).get(_CAPACITY) == _about_farm(installed_mw, True)
    if len(farms) and not assumed and capacity_mw not in {None, installed_mw}:
        cause = f"the system's farms already give it, as {installed_mw:,g} MW"
        raise file_error("Installed wind", cause)
    if len(farms) and not (assumed and (capacity_mw or peak_mw > installed_mw)):
        return system
    if len(system.buses):
        raise file_error(system.name, "has a network but no wind farms, so the wind has no bus")
    seen_mw = np.nanmax([peak_mw, 1, *system.table("wind_history").max()])
    digit = 10 ** (math.floor(math.log10(seen_mw / _PEAK_SHARE)) - 1)
    mw = capacity_mw or math.ceil(seen_mw / _PEAK_SHARE / digit) * digit
    said = assumptions.revised(system, {_CAPACITY: _about_farm(mw, not capacity_mw)})
    calm = pd.MultiIndex.from_product([system.scenarios.index, system.hours.index])
    return replace_tables(
        system,
        wind_farms=farms.assign(capacity_mw=mw)
        if len(farms)
        else pd.DataFrame({"farm": [_FARM], "capacity_mw": mw}),
        wind=pd.DataFrame({TOTAL: 0.0}, calm),
        assumptions=said,
    )


def _about_farm(capacity_mw: float, assumed: bool) -> str:
    size = f"an assumed {capacity_mw:,g} MW" if assumed else f"{capacity_mw:,g} MW"
    return f"With no list of farms, the wind was made one farm of {size} and no inertia."


def _table(picked: Picked) -> tuple[pd.DataFrame, set[str]]:
    """The picked columns under the case format's names and units, and the currencies named."""
    picked.check()
    sheet = picked.sheet
    given = [(c, h) for c in TABLES[picked.kind.table].columns if (h := picked.picks.get(c.name))]
    reader = sheet.reader([heading for column, heading in given if column.kind == "number"])
    data: dict[str, object] = {}
    faults: list[Fault] = []
    currencies = set()
    for column, heading in given:
        cells, unit = sheet.cells(heading), sheet.unit(heading)
        if column.kind != "number":
            data[column.name] = cells
        elif not (scale := measures.factor(unit, column.unit) if unit else 1):
            cause = f"is given in {quoted(unit)}, but must be {measures.described(column.unit)}"
            faults.append(sheet.fault(None, heading, cause))
        else:
            data[column.name], causes = sheet.numbers(heading, reader, column.unit, scale)
            wrong = [sheet.fault(at, heading, cause) for at, cause in causes.items() if cells[at]]
            faults += abridged(wrong, len(wrong))
            currencies.add(measures.currency(unit))
    if faults:
        raise CaseError(faults)
    return pd.DataFrame(data), (currencies | reader.currencies) - {""}


def _fill_units(units: pd.DataFrame) -> tuple[dict[str, str], list[str]]:
    """Fill in the blanks. Return what every result must repeat, and what else to say now."""
    blank = units.reindex(columns=["inertia_s", "reserve_max_mw"]).isna()
    whom = {
        name: "every unit" if marked.all() else listed(list(units["unit"][marked]), 5)
        for name, marked in blank.items()
        if marked.any()
    }
    assumed, notes = {}, []
    if "inertia_s" in whom:  # the mark makes every result say so
        units["inertia_s"] = units.reindex(columns=["inertia_s"])["inertia_s"].fillna(INERTIA_S)
        units["inertia_assumed"] = np.where(
            blank["inertia_s"], "true", units.get("inertia_assumed", "")
        )
        notes.append(f"An inertia constant of {INERTIA_S:g} s is assumed for {whom['inertia_s']}.")
    if "reserve_max_mw" in whom:
        share_mw = (RESERVE_SHARE * units["p_max_mw"]).round(3)
        units.loc[blank["reserve_max_mw"], "reserve_max_mw"] = share_mw
        assumed["reserve limits"] = (
            f"A reserve limit of {RESERVE_SHARE:.0%} of the greatest output was assumed for "
            f"{whom['reserve_max_mw']}."
        )
    return assumed, notes


def _placed(fault: Fault, lists: Mapping[str, Picked]) -> Fault:
    if not (picked := lists.get(fault.table)):
        return fault
    position = fault.row - 2 if fault.row and fault.row > 1 else None
    return picked.sheet.fault(position, picked.picks.get(fault.column or ""), fault.cause)
