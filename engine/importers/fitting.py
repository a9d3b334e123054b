"""Fitting into a case's tables what a source may say and a case may not."""

from __future__ import annotations

import math
from itertools import compress, pairwise
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from engine.case.areas import islands
from engine.case.rounding import Point, above_hull, is_rounding, lower_hull, slope
from engine.case.schema import DEVICE_TABLES, TABLES
from engine.importers.machines import oversized

if TYPE_CHECKING:
    from engine.importers.conversion import Conversion, Row

_NEVER_H = 100_000
_PACE = ("ramp_up_mw_h", "ramp_down_mw_h", "startup_mw", "shutdown_mw")
_SWITCHES = (("startup_mw", "min_down_h", "start"), ("shutdown_mw", "min_up_h", "stop"))


def fit(conversion: Conversion) -> None:
    """Change its rows, with a note for each change. A second call changes nothing."""
    for unit in conversion.rows.get("units", []):
        _bar_switching(conversion, unit)
    curves = _curves(conversion)
    for unit in [row for row in conversion.rows.get("units", []) if row["unit"] in curves]:
        points = curves[unit["unit"]]
        if np.isfinite(points).all() and len(dict(points)) == len(points):
            _make_convex(conversion, unit, points)
    _drop_bare_islands(conversion)


def unmask_dummies(conversion: Conversion) -> None:
    """Take back the assumed inertia of the units whose size and price give them away."""
    units, curves = conversion.rows.get("units", []), _curves(conversion)
    ends = [curves.get(unit["unit"], [(1.0, unit["energy_cost"])])[-1] for unit in units]
    prices = [cost / mw if mw else 0.0 for mw, cost in ends]
    large = oversized([unit["p_max_mw"] for unit in units], prices, conversion.peak_load_mw)
    for unit in (unit for unit in compress(units, large) if unit["inertia_assumed"]):
        unit |= {"inertia_s": 0, "inertia_assumed": False}
        conversion.note_of("No inertia is assumed where size and price mark a dummy", unit["unit"])


def _curves(conversion: Conversion) -> dict[str, list[Point]]:
    curves: dict[str, list[Point]] = {}
    for row in conversion.rows.get("cost_curves", []):
        curves.setdefault(row["unit"], []).append((row["output_mw"], row["cost_per_h"]))
    return {unit: sorted(points) for unit, points in curves.items()}


def _given(row: Row, column: str, blank: float) -> float:
    return blank if pd.isna(value := row.get(column)) else float(value)


def _bar_switching(conversion: Conversion, unit: Row) -> None:
    """A cap below the least output comes to the same as a minimum time without end."""
    least_mw = _given(unit, "p_min_mw", 0.0)
    for cap, minimum, action in _SWITCHES:
        if _given(unit, cap, math.inf) < least_mw:
            unit |= {cap: least_mw, minimum: _NEVER_H}
            text = f"A limit below the least output lets these never {action} ({minimum} says so)"
            conversion.note_of(text, unit["unit"])


def _make_convex(conversion: Conversion, unit: Row, points: list[Point]) -> None:
    name, above = unit["unit"], above_hull(points)
    if is_rounding(above, np.array(points)[:, 1]):
        return
    rows = conversion.rows
    rows["cost_curves"] = [row for row in rows["cost_curves"] if row["unit"] != name]
    curves = {name: lower_hull(points)}
    if _hours_stand_alone(conversion, unit):
        curves = _split(conversion, unit, points)
    else:
        text = "Its cost is not convex, and is lowered to its hull, so a result understates it"
        conversion.note_of(text, f"{name} (by up to {above.max():,.6g} an hour)")
    for each, curve in curves.items():
        for output_mw, cost_per_h in curve:
            conversion.add("cost_curves", unit=each, output_mw=output_mw, cost_per_h=cost_per_h)


def _hours_stand_alone(conversion: Conversion, unit: Row) -> bool:
    """Whether nothing would be lost if other units took its place from hour to hour."""
    step_h = float(str(conversion.settings.get("step_minutes") or 60)) / 60
    named = (
        unit["unit"] in {*pd.DataFrame(rows).get(TABLES[table].key, [])}
        for table, rows in (conversion.rows | conversion.frames).items()
        if table != "cost_curves" and "units" in TABLES[table].columns[0].refers_to
    )
    span_mw = unit["p_max_mw"]
    return (
        all(_given(unit, column, math.inf) * min(step_h, 1) >= span_mw for column in _PACE[:2])
        and all(_given(unit, column, math.inf) >= span_mw for column in _PACE[2:])
        and all(_given(unit, column, 1) <= max(step_h, 1) for column in ("min_up_h", "min_down_h"))
        and not (unit.get("group") or any(named))
    )


def _split(conversion: Conversion, unit: Row, points: list[Point]) -> dict[str, list[Point]]:
    """Put a unit for each convex range in its place, and return their curves."""
    name, low, high = unit["unit"], _given(unit, "p_min_mw", 0.0), unit["p_max_mw"]
    slopes = [slope(*pair) for pair in pairwise(points)]
    bends = [points[n + 1][0] for n, pair in enumerate(pairwise(slopes)) if pair[1] < pair[0]]
    ends, (mw, cost) = [low, *(at for at in bends if low < at < high), high], np.transpose(points)
    running_mw = _given(unit, "initial_mw", low) if _given(unit, "initial_h", 0) > 0 else math.nan
    ranges, curves = [], {}
    for start, end in pairwise(ends):
        own = f"{name} ({start:g} to {end:g} MW)" if len(ends) > 2 else name
        row = {key: value for key, value in unit.items() if key not in _PACE}
        row |= {"unit": own, "p_min_mw": start, "p_max_mw": end, "must_run": False, "group": name}
        row["rating_mva"] = _given(unit, "rating_mva", high)
        if running_mw > end or (running_mw <= start and start > low):
            row |= {"initial_h": -_NEVER_H, "initial_mw": 0.0}
        ranges.append(row)
        corners = np.unique([start, *mw[(mw > start) & (mw < end)], end])
        curves[own] = list(zip(corners, np.interp(corners, mw, cost), strict=True))
    units = conversion.rows["units"]
    units[(at := units.index(unit)) : at + 1] = ranges
    conversion.add("groups", group=name, min_running=int(bool(unit.get("must_run"))), max_running=1)
    conversion.note_of(
        "A cost that is not convex is kept, as a unit for each convex range, of which one may run. "
        "A change of range is charged as a stop and a start",
        name,
    )
    return curves


def network_islands(conversion: Conversion) -> list[list[str]]:
    """The groups of buses that its lines join."""
    buses = [row["bus"] for row in conversion.rows.get("buses", [])]
    lines = pd.DataFrame(conversion.rows.get("lines", []), columns=["from_bus", "to_bus"])
    return islands(buses, lines)


def _drop_bare_islands(conversion: Conversion) -> None:
    rows, load = conversion.rows, conversion.frames.get("load", pd.DataFrame())
    used = {row["bus"] for row in rows.get("buses", []) if _given(row, "load_mw", 0.0)}
    used |= {*load.columns[(load != 0).any()]}
    for table in DEVICE_TABLES:
        devices = conversion.frames.get(table, pd.DataFrame(rows.get(table, [])))
        used |= {*devices.filter(["bus", "from_bus", "to_bus"]).to_numpy().ravel().tolist()}
    bare = [bus for own in network_islands(conversion) if used.isdisjoint(own) for bus in own]
    if not bare or len(gone := set(bare)) == len(rows["buses"]):
        return
    rows["buses"] = [row for row in rows["buses"] if row["bus"] not in gone]
    rows["lines"] = [row for row in rows.get("lines", []) if row["from_bus"] not in gone]
    lines = {row["line"] for row in rows["lines"]}
    if "line_hours" in rows:
        rows["line_hours"] = [row for row in rows["line_hours"] if row["line"] in lines]
    if len(load):
        conversion.frames["load"] = load.drop(columns=bare, errors="ignore")
    conversion.note_of("Buses that are cut off, with no load or plant, are left out", *bare)
