"""An operator's changes to a case, turned into a checked new version and an account of them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from engine.case.case import Case
from engine.case.cautions import cautions
from engine.case.faults import listed
from engine.case.frames import replace_tables
from engine.case.hour_ranges import hours_text
from engine.case.products import as_setting, names_in
from engine.case.schema import TOTAL
from engine.case.values import to_number

Status = Mapping[tuple[str, int], bool]
"""Whether a unit is on, by unit and hour."""

_MOST_IN_A_NAME = 2


@dataclass(frozen=True, eq=False)
class Edits:
    """What the case is to become. What is not given stays as it is."""

    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    """Tables by name, indexed as the case's own are. Cells may be text, and are checked."""
    status: Status | None = None
    load_scale: float = 1.0
    wind_scale: float = 1.0


@dataclass(frozen=True, eq=False)
class Version:
    """An edited case, named for its changes."""

    case: Case
    changes: list[str]
    """What was asked for, a phrase each."""
    consequences: list[str]
    """What else had to change, a sentence each."""


def status_of(case: Case) -> dict[tuple[str, int], bool]:
    """The case's own fixed hours."""
    entries = case.unit_status.reset_index().to_numpy(dtype=object)
    return {(unit, int(hour)): bool(on) for unit, hour, on in entries}


def status_groups(status: Status) -> dict[tuple[str, bool], list[int]]:
    """The hours, by unit and state."""
    groups: dict[tuple[str, bool], list[int]] = {}
    for (unit, hour), on in sorted(status.items()):
        groups.setdefault((unit, on), []).append(hour)
    return groups


def status_text(unit: str, on: bool, hours: list[int]) -> str:
    """For example "G1 out in hours 3–5"."""
    return f"{unit} {'forced on' if on else 'out'} in {hours_text(hours)}"


def apply_edits(case: Case, edits: Edits) -> Version:
    """Make the new version; raise CaseError with every fault, as reading a file would."""
    farms = edits.tables.get("wind_farms", case.wind_farms)
    status = status_of(case) if edits.status is None else edits.status
    wind, capped = _wind_within_capacity(case, farms, edits.wind_scale)
    products = edits.tables.get("products", case.table("products")).index
    off = as_setting(name for name in names_in(case.settings.products_off) if name in products)
    edited = replace_tables(
        replace(case, settings=replace(case.settings, products_off=off)),
        **edits.tables,
        unit_status=pd.DataFrame(
            [(*key, on) for key, on in status.items()], columns=["unit", "hour", "on"]
        ),
        load=_scaled(case.load, edits.load_scale),
        wind=wind,
        hours=case.hours.assign(
            wind_forecast_mw=case.hours.wind_forecast_mw * edits.wind_scale
        ).dropna(how="all"),
    )
    consequences = [*(text for text in cautions(edited) if text not in {*cautions(case)}), *capped]
    shared_s = case.settings.wind_inertia_s
    if shared_s is not None and not edited.wind_farms.inertia_s.equals(case.wind_farms.inertia_s):
        edited = edited.with_settings(wind_inertia_s=None)
        consequences.append(
            f"The setting that gave every farm an Hw of {shared_s:g} s is cleared: "
            "each farm now has the one in its row."
        )
    scales = {"load": edits.load_scale, "wind": 1 if case.wind.empty else edits.wind_scale}
    changes = [
        *_status_changes(status_of(case), status),
        *(f"{what} at {100 * scale:g}%" for what, scale in scales.items() if scale != 1),
        *(
            text
            for name in edits.tables
            for text in _cell_changes(case.table(name), edited.table(name))
        ),
    ]
    name = f"{case.name}; {listed(changes, _MOST_IN_A_NAME)}" if changes else case.name
    return Version(edited.with_settings(name=name), changes, consequences)


def _scaled(table: pd.DataFrame, scale: float) -> pd.DataFrame:
    return table if scale == 1 else (table * scale).round(6)


def _wind_within_capacity(
    case: Case, farms: pd.DataFrame, scale: float
) -> tuple[pd.DataFrame, list[str]]:
    """The scaled wind, capped wherever it or the capacity has changed."""
    wind = _scaled(case.wind, scale)
    if wind.empty:
        return wind, []
    capacity = farms["capacity_mw"].map(lambda cell: to_number(str(cell))).astype(float)
    capacity, was = capacity.where(capacity > 0), case.wind_farms["capacity_mw"]
    if case.wind_basis == "total":
        capacity, was = (pd.Series({TOTAL: mw.sum(skipna=False)}) for mw in (capacity, was))
    capacity = capacity.reindex(wind.columns)
    ceiling = capacity.where((capacity != was.reindex(wind.columns)) | (scale != 1)).fillna(np.inf)
    capped = wind.clip(upper=ceiling, axis=1)
    if not (count := int((capped < wind).to_numpy().sum())):
        return wind, []
    before, after = (case.scenarios.probability @ _by_scenario(mw) for mw in (case.wind, capped))
    note = (
        f"Wind is capped at capacity in {count:,} of {wind.size:,} values, so the expected wind "
        f"energy is {after / before:.1%} of what it was."
    )
    return capped, [note]


def _by_scenario(wind: pd.DataFrame) -> "pd.Series[float]":
    return wind.sum(axis=1).groupby("scenario").sum()


def _status_changes(before: Status, after: Status) -> Iterator[str]:
    fixed = {key: on for key, on in after.items() if before.get(key) != on}
    for (unit, on), hours in status_groups(fixed).items():
        yield status_text(unit, on, hours)
    for (unit, _), hours in status_groups({k: True for k in before if k not in after}).items():
        yield f"{unit} free in {hours_text(hours)}"


def _differs(one: pd.DataFrame, other: pd.DataFrame) -> pd.DataFrame:
    return (one != other) & (one.notna() | other.notna())


def row_name(keys: Sequence[Any], cells: object) -> str:
    """A row by its key columns: "G1", "G1 in hour 3" or "Battery's FFR"."""
    first, *others = cells if isinstance(cells, tuple) else (cells,)
    if not others:
        return str(first)
    return f"{first} in hour {others[0]}" if keys[1] == "hour" else f"{first}'s {others[0]}"


def _cell_changes(before: pd.DataFrame, after: pd.DataFrame) -> Iterator[str]:
    keys, both = before.index.names, before.index.intersection(after.index)
    yield from (f"{row_name(keys, name)} removed" for name in before.index if name not in both)
    yield from (f"{row_name(keys, name)} added" for name in after.index if name not in both)
    before, after = before.loc[both], after.loc[both]
    for row, column in np.argwhere(_differs(before, after).to_numpy()):
        old, new = (_cell(table.iloc[row, column]) for table in (before, after))
        yield f"{row_name(keys, both[row])} {before.columns[column]} {old} → {new}"


def _cell(value: Any) -> str:
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if pd.isna(value) or value in {"", np.inf}:
        return "blank"
    return value if isinstance(value, str) else f"{value:.10g}"
