"""A case with its prices held down. No schedule costs more in it, so its bounds are true."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from engine.arrays import Floats
from engine.case import SETTINGS, Case, replace_tables
from engine.case.schema import TABLES
from engine.solvers.scale.money import size_mw
from engine.system import System

_BY_MW = ("per MWh", "per MW and hour")
_BY_DECISION = ("per hour", "per start", "per stop")
_CREEP = 0.05
"""What a price above the ceiling still gains for each factor of e, so that all keep their order."""


def with_ceiling(case: Case, system: System, per_mwh: float) -> Case:
    """The case with no price far above this one. If it has none, the case itself."""
    each = per_mwh * size_mw(system)
    ceilings = dict.fromkeys(_BY_MW, per_mwh) | dict.fromkeys(_BY_DECISION, each)
    # An export earns its price, so a lower one would make it dearer.
    exporting = np.array(system.links.names)[(system.links.least_mw < 0).any(axis=0)]
    tables = {}
    for name, table in TABLES.items():
        if name == "settings" or (rows := case.table(name)).empty:
            continue
        held = rows.copy()
        for column in (column for column in table.columns if column.unit in ceilings):
            held[column.name] = _held(rows[column.name], ceilings[column.unit])
        if table.key == "link":
            earning = rows.index.get_level_values(0).isin(exporting)
            held["energy_cost"] = np.where(earning, rows["energy_cost"], held["energy_cost"])
        if name == "cost_curves":
            held = _curves(rows, per_mwh, each)
        if not held.equals(rows):
            tables[name] = held
    prices = {n: getattr(case.settings, n) for n, own in SETTINGS.items() if own.kind == "price"}
    settings = {n: float(_held(p, per_mwh)) for n, p in prices.items() if per_mwh < p < math.inf}
    case = replace_tables(case, **tables) if tables else case
    return case.with_settings(**settings) if settings else case


def _held(prices: ArrayLike, ceiling: float) -> Floats:
    given = np.asarray(prices, dtype=float)
    return np.minimum(given, ceiling * (1 + _CREEP * np.log(np.maximum(given / ceiling, 1.0))))


def _curves(points: pd.DataFrame, per_mwh: float, per_h: float) -> pd.DataFrame:
    """Each curve with its first cost and its slopes held down, which leaves it convex."""
    flat = points.reset_index()
    costs = flat["cost_per_h"].to_numpy(dtype=float, copy=True)
    for rows in flat.groupby("unit").indices.values():
        step_mw, first = np.diff(flat["output_mw"].to_numpy()[rows]), costs[rows[0]]
        slopes = np.diff(costs[rows]) / step_mw
        if first > per_h or (slopes > per_mwh).any():
            costs[rows] = np.cumsum([_held(first, per_h), *(_held(slopes, per_mwh) * step_mw)])
    return points.assign(cost_per_h=costs)
