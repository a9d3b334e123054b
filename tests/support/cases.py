"""Cases for tests: the three small ones, ones written inline, and random ones."""

from pathlib import Path

import numpy as np
import pandas as pd

from engine.case import read_case, read_files
from engine.case.schema import DEVICE_TABLES

FOLDER = Path(__file__).parents[1] / "cases"
REAL = ("storage", "links", "products")
BELONGS = {
    "wind_farms": ["wind"],
    "renewables": ["renewable_output", "renewable_minimum"],
    "links": ["link_hours"],
}


def small(name="small_a", **settings):
    return read_case(FOLDER / name).with_settings(**settings)


def case_of(settings=None, **tables):
    """A case from tables given as anything that makes a DataFrame."""
    if settings:
        tables["settings"] = {"setting": list(settings), "value": list(settings.values())}
    files = {
        f"{name}.csv": pd.DataFrame(t).to_csv(index=False).encode() for name, t in tables.items()
    }
    return read_files(files)


def random_case(seed, hours=4, units=4, scenarios=4, only=None, real=False, **settings):
    """A small case that uses every table, with each feature on or off by chance.

    Those of a real system (trips, products, stores, links, rules, outages) come only with `real`.
    With `only`, that table of devices is the only one beside the units.
    """
    rng = np.random.default_rng(seed)
    names = [f"s{n}" for n in range(scenarios)]
    grid = pd.MultiIndex.from_product([names, range(1, hours + 1)], names=["scenario", "hour"])
    fleet = random_units(rng, units)
    size = fleet.p_max_mw.sum()
    load = pd.DataFrame(
        np.tile(rng.uniform(0.2, 0.36, (hours, 2)) * size, (scenarios, 1)), grid, ["West", "East"]
    )
    if rng.random() < 0.4:
        load *= rng.uniform(0.9, 1.1, load.shape)
    capacity = np.round(rng.uniform(0.15, 0.3, 2) * size)
    weight = rng.integers(1, 4, scenarios) if rng.random() < 0.5 else np.ones(scenarios)
    chosen = {
        "step_minutes": rng.choice([60, 60, 30, 15]),
        "confidence": rng.choice([0.5, 0.7, 0.7, 1]),
        "risk_scope": rng.choice(["day", "hour"]),
        "disturbance_fraction": round(rng.uniform(0.1, 0.25), 2),
        "disturbance_mw": rng.choice([0, 15]),
        "damping_per_hz": rng.choice([0, 0.01, 0.03]),
        "delivery_s": rng.choice([3, 5, 8]),
        "base_reserve_fraction": rng.choice([0, 0.04]),
        "shed_cost": rng.choice(["10000", "10000", "150", "forbidden"]),
        "overload_cost": rng.choice(["5000", "40", "forbidden"]),
        "curtailment_cost": rng.choice(["0", "0", "20", "forbidden"]),
    }
    hydro_mw = rng.choice([0, 20], hours)
    refined = refinements(np.random.default_rng([seed, 1]), fleet, hydro_mw)
    chosen["reserve_in_ramps"] = seed % 3 == 1
    tables = dict(
        units=fleet,
        wind_farms={
            "farm": ["W1", "W2"],
            "bus": rng.choice(list("abc"), 2),
            "capacity_mw": capacity,
            "inertia_s": rng.uniform(3, 8, 2).round(1),
            "reserve_max_mw": 0.2 * capacity,
            "reserve_cost": rng.uniform(1, 4, 2).round(1),
            "inertia_cost": rng.integers(20, 300, 2),
        },
        load=load.round(1).reset_index(),
        wind=pd.DataFrame(rng.uniform(0, 1, (len(grid), 2)) * capacity, grid, ["W1", "W2"])
        .round(1)
        .reset_index(),
        scenarios={"scenario": names, "probability": weight / weight.sum()},
        buses={"bus": list("abc"), "area": ["West", "West", "East"], "load_mw": [30, 70, 50]},
        lines={
            "line": ["ab", "bc", "ac", "ac2"],
            "from_bus": list("abaa"),
            "to_bus": list("bccc"),
            "reactance_pu": rng.uniform(0.05, 0.2, 4).round(3),
            "limit_mw": [*np.round(rng.uniform(0.1, 0.3, 3) * size), None],
        },
        renewables={"plant": ["hydro", "sun"], "bus": ["b", "b"], "inertia_mws": [120, 0]},
        renewable_output={
            "hour": range(1, hours + 1),
            "hydro": hydro_mw,
            "sun": rng.integers(0, 30, hours),
        },
        hours={"hour": [2], "base_reserve_mw": [12], "disturbance_mw": [20], "confidence": [0.75]},
        **(refined if seed % 2 else {}),
    )
    if real:
        chosen |= real_parts(np.random.default_rng([seed, 2]), tables, hours)
        if seed % 5 == 4 and not only:
            del tables["products"]
    for name, table in DEVICE_TABLES.items():
        if name not in (*tables, *REAL):
            tables[name] = random_rows(rng, table)
        if only and name not in (only, "units"):
            for key in (name, *BELONGS.get(name, ())):
                tables.pop(key, None)
    if "offers" in tables:
        names = [
            n
            for name in tables.keys() & DEVICE_TABLES
            for n in pd.DataFrame(tables[name]).iloc[:, 0]
        ]
        offers = tables["offers"]
        tables["offers"] = offers[
            offers.provider.isin(names) & offers["product"].isin([*names, "primary"])
        ]
    return case_of({**chosen, **settings}, **tables)


def real_parts(rng, tables, hours):
    """Add the tables of a real system to these, and return its settings."""

    def some(*choices, count=None):
        return rng.choice(choices, count)

    units = tables["units"].assign(rating_mva=lambda u: (1.2 * u.p_max_mw).where(u.index % 2 == 0))
    units["can_trip"], units["group"] = (
        rng.random(len(units)) < 0.8,
        np.where(units.index < 2, "", "big"),
    )
    condenser = {"unit": "C", "bus": "a", "p_max_mw": 0, "rating_mva": 150, "inertia_s": 6}
    condenser |= {"energy_cost": 0, "no_load_cost": 120, "reserve_max_mw": 0}
    tables["units"] = pd.concat([units, pd.DataFrame([condenser])], ignore_index=True)
    tables["groups"] = {"group": ["big"], "min_running": [some(0, 1)]}
    tables["wind_farms"] |= {"energy_cost": [0, 6]}
    tables["renewables"] |= {"energy_cost": [-3, 12]}
    first = units.iloc[0]
    tables["unit_hours"] = {
        "unit": ["G0", "G0"],
        "hour": [2, hours],
        "p_min_mw": [first.p_min_mw + some(0, 8), None],
        "p_max_mw": [
            None,
            np.round(first.p_min_mw + some(0.3, 0.8) * (first.p_max_mw - first.p_min_mw)),
        ],
        "energy_cost": [None, rng.integers(5, 70)],
    }
    tables["storage"] = {
        "store": ["S1", "S2"],
        "bus": some("a", "b", "c", count=2),
        "discharge_mw": rng.integers(15, 50, 2),
        "charge_mw": [some(0, 12, 40), None],
        "energy_mwh": rng.integers(15, 70, 2),
        "charge_efficiency": some(0.85, 1, count=2),
        "discharge_efficiency": some(0.9, 1, count=2),
        "final_mwh": [some(0, 5), None],
        "energy_cost": some(0, 3, count=2),
        "inertia_mws": [400, 0],
        "inertia_cost": rng.integers(5, 80, 2),
    }
    tables["links"] = {
        "link": ["import", "cable"],
        "from_bus": ["", "a"],
        "to_bus": [some("a", "b"), "c"],
        "max_mw": rng.integers(20, 70, 2),
        "min_mw": [some(-30, 0, 5), None],
        "energy_cost": [rng.integers(10, 60), some(0, 2)],
    }
    tables["link_hours"] = {"link": ["import"], "hour": [2], "max_mw": [15], "energy_cost": [-5]}
    tables["line_hours"] = {"line": ["bc"], "hour": [1], "limit_mw": [rng.integers(30, 70)]}
    limit_mw = np.array(tables["lines"]["limit_mw"], dtype=float)
    tables["lines"] |= {
        "emergency_mw": [*(1.3 * limit_mw[:1]), *[None] * 3],
        "shift_deg": [0, some(0, -2, 3), 0, 0],
    }
    tables["products"] = {
        "product": ["fast", "late"],
        "trigger_hz": [some(0.1, 0.2), some(None, 0.4)],
        "delay_s": [some(0, 0.2), some(0, 1.5)],
        "delivery_s": [some(0.3, 1), some(0.5, 9)],
        "duration_min": [30, 10],
        "max_mw": [some(None, 30), None],
        "market_mw": [some(0, 10), 25],
        "market_cost": rng.integers(3, 20, 2),
    }
    pairs = [
        "G0 fast",
        "G1 late",
        "W1 fast",
        "S1 fast",
        "S1 primary",
        "S2 fast",
        "import primary",
        "import late",
    ]
    offers = pd.DataFrame([pair.split() for pair in pairs], columns=["provider", "product"])
    tables["offers"] = offers.assign(
        max_mw=rng.integers(8, 35, len(pairs)), cost=rng.integers(0, 9, len(pairs))
    )
    return {
        "rocof_limit_hz_s": some(1, 2),
        "nadir_limit_hz": 1,
        "secure_trips": rng.random() < 0.8,
        "secure_line_outages": rng.random() < 0.5,
        "snsp_limit": some("none", "0.55", "0.8"),
        "inertia_floor_mws": some(0, 2500),
    }


def random_rows(rng, table):
    """Two members of a device that has no rows written out above, from its schema alone."""
    rows = {table.key: [f"{table.key} {n}" for n in (1, 2)]}
    for column in table.columns[1:]:
        if column.name.endswith("bus"):
            rows[column.name] = rng.choice(list("abc"), 2, replace=False)
        elif column.kind == "number" and (column.required or column.default == 0):
            rows[column.name] = rng.integers(5, 25, 2)
    return rows


def refinements(rng, fleet, hydro_mw):
    """Cost curves and start costs for all units but one, and hydro that must be taken."""
    curves, starts = [], []
    for unit in fleet.iloc[1:].itertuples():
        mw = np.linspace(unit.p_min_mw, unit.p_max_mw, 4)
        rise = np.diff(mw) * (unit.energy_cost + np.cumsum(rng.uniform(0, 12, 3)))
        cost = unit.no_load_cost + unit.energy_cost * mw[0] + np.cumsum([0, *rise])
        curves += [(unit.unit, *point) for point in zip(mw, cost, strict=True)]
        costs = np.sort(rng.integers(0, 900, 3))
        starts += [(unit.unit, *step) for step in zip([0.5, 1.25, 3], costs, strict=True)]
    return {
        "cost_curves": pd.DataFrame(curves, columns=["unit", "output_mw", "cost_per_h"]),
        "start_costs": pd.DataFrame(starts, columns=["unit", "off_h", "cost"]),
        "renewable_minimum": {"hour": np.arange(len(hydro_mw)) + 1, "hydro": 0.8 * hydro_mw},
    }


def random_units(rng, count):
    p_max = rng.integers(60, 200, count).astype(float)
    p_min = np.round(p_max * rng.uniform(0, 0.45, count))

    def between():
        return np.round(p_min + (p_max - p_min) * rng.choice([0, 0.2, 0.5, 1], count))

    initial_h = rng.choice([np.nan, 0.5, 1, 6, 6, -1, -6], count)
    initial_mw = np.where(rng.random(count) < 0.25, np.nan, between())
    return pd.DataFrame(
        {
            "unit": [f"G{n}" for n in range(count)],
            "bus": rng.choice(list("abc"), count),
            "p_min_mw": p_min,
            "p_max_mw": p_max,
            "inertia_s": rng.uniform(4, 9, count).round(1),
            "energy_cost": rng.uniform(-3, 60, count).round(1),
            "no_load_cost": rng.integers(-50, 600, count),
            "startup_cost": rng.integers(0, 900, count),
            "shutdown_cost": rng.integers(0, 100, count),
            "ramp_up_mw_h": np.round(p_max * rng.choice([0.2, 0.5, 1, 4], count)),
            "ramp_down_mw_h": np.round(p_max * rng.choice([0.2, 0.5, 1, 4], count)),
            "startup_mw": between(),
            "shutdown_mw": between(),
            "min_up_h": rng.choice([0.25, 1, 1.5, 3, 9], count),
            "min_down_h": rng.choice([0.25, 1, 2], count),
            "initial_h": initial_h,
            "initial_mw": np.where(initial_h > 0, initial_mw, np.nan),
            "reserve_max_mw": np.round(p_max * rng.uniform(0.15, 0.4, count)),
            "reserve_cost": rng.uniform(0, 8, count).round(1),
            "must_run": (initial_h > 0) & (rng.random(count) < 0.15),
        }
    )
