"""A random grid of the paper's size: 197 buses, 232 lines, 43 units, 27 farms and 5 areas."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial.distance import cdist

from sample_cases import parts

PEAK_MW = 56_000
SIZES_MW = {"Coal": (1700, 2600), "CCGT": (1200, 1900), "GT": (500, 1000)}
LOOPS_PER_AREA = 6


class Area(NamedTuple):
    """How much of the system lies in one area, and where."""

    centre: tuple[float, float]
    buses: int
    load_share: float
    units: dict[str, int]
    farms: int


AREAS = {
    "West": Area((0, 3), 42, 0.19, {"Coal": 3, "CCGT": 3, "GT": 2}, 8),
    "Centre": Area((4, 3), 48, 0.24, {"Coal": 3, "CCGT": 4, "GT": 2}, 9),
    "South": Area((4, -1), 28, 0.13, {"Coal": 1, "CCGT": 3, "GT": 2}, 2),
    "North": Area((7, 6), 33, 0.19, {"Coal": 2, "CCGT": 4, "GT": 3}, 5),
    "East": Area((8, 1), 46, 0.25, {"Coal": 3, "CCGT": 5, "GT": 3}, 3),
}
CORRIDORS = [
    ("West", "Centre", 2),
    ("Centre", "South", 2),
    ("Centre", "North", 2),
    ("Centre", "East", 2),
    ("North", "East", 1),
    ("South", "East", 1),
]


def large_grid(rng: np.random.Generator) -> parts.Tables:
    """Five areas over a whole day, with 100 wind scenarios."""
    buses = pd.concat([_buses(rng, name, area) for name, area in AREAS.items()], ignore_index=True)
    units, farms, regions = [], [], []
    for name, area in AREAS.items():
        sites = iter(rng.permutation(buses["bus"][buses["area"] == name].tolist()))
        for kind, count in area.units.items():
            for number in range(1, count + 1):
                size_mw = round(rng.uniform(*SIZES_MW[kind]), -1)
                running = kind == "Coal" or (kind == "CCGT" and number <= 2)
                units.append(
                    parts.unit(
                        rng, f"{name} {kind} {number}", next(sites), size_mw, running=running
                    )
                )
        for number in range(1, area.farms + 1):
            size_mw = round(rng.uniform(700, 1800), -1)
            farms.append(parts.farm(rng, f"{name} Wind {number}", next(sites), size_mw))
            regions.append(name)
    unit_table, farm_table = pd.DataFrame(units), pd.DataFrame(farms)
    lines = _lines(rng, buses)
    lines["limit_mw"] = _limits(lines, buses, unit_table, farm_table)
    return {
        "buses": buses,
        "lines": lines,
        "units": unit_table,
        "wind_farms": farm_table,
        "load": parts.load(PEAK_MW * parts.LOAD_SHAPE),
        "wind": parts.wind(rng, farm_table, regions, parts.WIND_SHAPE, count=100),
        "settings": parts.settings(
            name="Large grid (synthetic)",
            confidence=0.95,
            disturbance_fraction=0.25,
            disturbance_mw=2600,
            delivery_s=5,
            damping_per_hz=0.02,
            base_reserve_fraction=0.05,
            shed_cost=50_000,  # at 10,000 it pays to shed in one calm scenario of the hundred
        ),
    }


def _buses(rng: np.random.Generator, name: str, area: Area) -> pd.DataFrame:
    x, y = (area.centre + rng.uniform(-1.6, 1.6, (area.buses, 2))).round(2).T
    weight = rng.uniform(0.3, 1, area.buses) * (rng.random(area.buses) < 0.7)
    return pd.DataFrame(
        {
            "bus": [f"{name[0]}{number + 1:02}" for number in range(area.buses)],
            "area": name,
            "load_mw": (PEAK_MW * area.load_share * weight / weight.sum()).round(),
            "x": x,
            "y": y,
        }
    )


def _lines(rng: np.random.Generator, buses: pd.DataFrame) -> pd.DataFrame:
    """Span each area with its shortest tree, close some loops, and tie the areas together."""
    length = cdist(buses[["x", "y"]], buses[["x", "y"]])
    members = {name: np.flatnonzero(buses["area"] == name) for name in AREAS}
    pairs: list[tuple[int, int]] = []
    for inside in members.values():
        local = length[np.ix_(inside, inside)]
        tree = minimum_spanning_tree(local).toarray()
        joined = np.triu(tree + tree.T) > 0
        spare = np.argwhere(np.triu((local > 0.8) & (local < 1.6)) & ~joined)
        chosen = [*np.argwhere(joined), *rng.choice(spare, LOOPS_PER_AREA, replace=False)]
        pairs += [(inside[start], inside[end]) for start, end in chosen]
    for first, second, count in CORRIDORS:
        across = length[np.ix_(members[first], members[second])]
        for _ in range(count):
            start, end = np.unravel_index(across.argmin(), across.shape)
            pairs.append((members[first][start], members[second][end]))
            across[start, :] = across[:, end] = np.inf
    names = buses["bus"]
    return pd.DataFrame(
        [
            (f"{names[a]}-{names[b]}", names[a], names[b], round(0.002 + 0.01 * length[a, b], 4))
            for a, b in pairs
        ],
        columns=["line", "from_bus", "to_bus", "reactance_pu"],
    )


def _limits(
    lines: pd.DataFrame, buses: pd.DataFrame, units: pd.DataFrame, farms: pd.DataFrame
) -> np.ndarray:
    """Rate each line as a planner would: above its flow on a windy night and at a calm peak."""
    names = buses["bus"].to_numpy()
    incidence = (lines[["from_bus"]].to_numpy() == names) * 1.0 - (
        lines[["to_bus"]].to_numpy() == names
    )
    weighted = incidence / lines[["reactance_pu"]].to_numpy()
    shift = weighted @ np.linalg.pinv(incidence.T @ weighted, rcond=1e-10)

    def share(plants: pd.DataFrame, size: str) -> np.ndarray:
        return plants[size].to_numpy() @ (plants[["bus"]].to_numpy() == names) / plants[size].sum()

    thermal, wind, load = (
        share(units, "p_max_mw"),
        share(farms, "capacity_mw"),
        share(buses, "load_mw"),
    )
    flows = [
        shift @ (wind_mw * wind + (load_mw - wind_mw) * thermal - load_mw * load)
        for load_mw, wind_mw in [(0.65 * PEAK_MW, 0.7 * farms["capacity_mw"].sum()), (PEAK_MW, 0)]
    ]
    return np.maximum(np.ceil((1.3 * np.abs(flows).max(axis=0) + 900) / 500) * 500, 2500)
