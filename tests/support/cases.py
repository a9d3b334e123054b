"""Cases for tests: the three small ones, ones written inline, and random ones."""

from pathlib import Path

import numpy as np
import pandas as pd

from engine.case import read_case, read_files
from engine.case.schema import DEVICE_TABLES

FOLDER = Path(__file__).parents[1] / "cases"
SERIES = {"wind_farms": ["wind"], "renewables": ["renewable_output", "renewable_minimum"]}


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


def random_case(seed, hours=4, units=4, scenarios=4, only=None, **settings):
    """A small case that uses every table, with each feature on or off by chance.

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
    for name, table in DEVICE_TABLES.items():
        if name not in tables:
            tables[name] = random_rows(rng, table)
        if only and name not in (only, "units"):
            tables = {
                key: t for key, t in tables.items() if key not in (name, *SERIES.get(name, ()))
            }
    return case_of({**chosen, **settings}, **tables)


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
