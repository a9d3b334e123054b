"""Seeded cases with extreme prices and sizes, each with its least cost from ordinary ones."""

import math

import numpy as np

from engine import solve
from engine.case import replace_tables
from engine.case.schema import TABLES
from tests.support.cases import random_case

PENALTIES = ("shed_cost", "overload_cost", "curtailment_cost")
CELLS = (
    "units.energy_cost",
    "units.no_load_cost",
    "units.startup_cost",
    "units.reserve_cost",
    "wind_farms.inertia_cost",
    "storage.energy_cost",
    "links.energy_cost",
    "products.market_cost",
    "offers.cost",
)
LIMITS = (
    "units.ramp_up_mw_h",
    "units.reserve_max_mw",
    "wind_farms.reserve_max_mw",
    "lines.limit_mw",
    "storage.energy_mwh",
    "storage.discharge_mw",
    "links.max_mw",
    "products.market_mw",
    "offers.max_mw",
)
_BY_MW, _BY_DECISION = ("per MWh", "per MW and hour"), ("per hour", "per start", "per stop")


def base(seed, place=""):
    """A real system only if that is needed to have the place, as it is slower."""
    real = place.partition(".")[0] in ("storage", "links", "products", "offers")
    return random_case(5 * seed + 1000, hours=3, units=3, scenarios=1 if real else 3, real=real)


def least_cost(case):
    result = solve(case, method="extensive", nadir="compact", gap=1e-7, threads=1, remedies=False)
    return result.cost.total if result.cost else math.inf


def with_value(case, place, value):
    """With a setting, or the first cell of TABLE.COLUMN, at the value."""
    if "." not in place:
        return case.with_settings(**{place: value})
    table, column = place.split(".")
    rows = case.table(table)
    rows[column] = [value, *rows[column].iloc[1:]]
    return replace_tables(case, **{table: rows})


def far_out(case, place, value):
    """The case at a huge value. Beyond its last kink, the least cost is linear in a price."""
    near, far = math.copysign(3e4, value), math.copysign(9e4, value)
    low, high = (least_cost(with_value(case, place, at)) for at in (near, far))
    flat = math.isinf(low) or math.isclose(low, high, rel_tol=1e-7)
    cost = high if flat else high + (high - low) / (far - near) * (value - far)
    return with_value(case, place, value), cost


def near_zero(case, place, value):
    """The case at a tiny price, and its least cost at none."""
    return with_value(case, place, value), least_cost(with_value(case, place, 0))


def rescaled(case, *, mw=1.0, money=1.0):
    """The case in other units of power and money, and its least cost."""
    factor = dict.fromkeys(_BY_MW, money) | dict.fromkeys(_BY_DECISION, mw * money)
    factor |= dict.fromkeys(("MW", "MWh", "MVA", "MW·s", "MW/h"), mw)
    tables = {}
    for name, table in TABLES.items():
        if name != "settings" and (rows := case.table(name)).size:
            rows = rows.reset_index()
            units = {column.name: column.unit for column in table.columns}
            for column in rows:
                unit = units.get(column, table.series and table.series.unit)
                if unit in factor:
                    rows[column] = rows[column] * factor[unit]
            if name == "lines":
                rows["reactance_pu"] /= mw
            tables[name] = rows
    old = case.settings
    settings = {name: getattr(old, name) * money for name in PENALTIES}
    settings |= {name: getattr(old, name) * mw for name in ("disturbance_mw", "inertia_floor_mws")}
    return replace_tables(case, **tables).with_settings(**settings), least_cost(case) * mw * money


def power_of_ten(seed, low, high):
    return 10.0 ** np.random.default_rng(seed).uniform(low, high)
