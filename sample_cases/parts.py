"""Building blocks of the samples: typical plant, a load shape and correlated wind."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import expit, logit

Tables = dict[str, pd.DataFrame]

# A winter weekday, as a share of the peak.
LOAD_SHAPE = np.array([
    69, 66, 64, 63, 64, 69, 78, 87, 92, 93, 93, 92,
    90, 89, 89, 91, 96, 100, 99, 96, 91, 85, 78, 72,
]) / 100  # fmt: skip
# A windy night, a calm afternoon and a breeze in the evening, as a share of capacity.
WIND_SHAPE = np.array([
    50, 53, 54, 54, 51, 46, 40, 33, 26, 20, 16, 13,
    12, 11, 12, 13, 16, 20, 25, 31, 37, 42, 45, 48,
]) / 100  # fmt: skip
GALES = 0.42


class Technology(NamedTuple):
    """Typical figures for a kind of plant. Shares and fixed costs are per MW of its size."""

    minimum: float
    inertia_s: float
    energy_cost: float
    no_load_cost: float
    startup_cost: float
    ramp: float
    min_up_h: int
    min_down_h: int
    reserve: float
    reserve_cost: float


TECHNOLOGIES = {
    "Coal": Technology(0.40, 5.5, 26, 4.0, 60, 0.40, 8, 6, 0.15, 6),
    "CCGT": Technology(0.35, 6.0, 38, 4.5, 20, 0.60, 3, 2, 0.22, 5),
    "GT": Technology(0.25, 4.5, 62, 6.0, 6, 1.00, 1, 1, 0.35, 4),
    "Biomass": Technology(0.40, 4.0, 30, 4.0, 40, 0.40, 6, 4, 0.12, 6),
    "Nuclear": Technology(0.70, 4.5, 9, 1.0, 200, 0.15, 24, 24, 0.0, 0),
}


def unit(
    rng: np.random.Generator, name: str, bus: str, size_mw: float, *, running: bool
) -> dict[str, object]:
    """Return a unit's row. The second word of its name is its technology."""
    kind = TECHNOLOGIES[name.split()[1]]
    energy, no_load, startup, inertia, reserve = rng.uniform(0.88, 1.12, size=5)
    edge_mw = round(max(kind.minimum, kind.ramp) * size_mw)
    return {
        "unit": name,
        "bus": bus,
        "p_min_mw": round(kind.minimum * size_mw),
        "p_max_mw": size_mw,
        "inertia_s": round(kind.inertia_s * inertia, 1),
        "energy_cost": round(kind.energy_cost * energy, 1),
        "no_load_cost": round(kind.no_load_cost * no_load * size_mw),
        "startup_cost": round(kind.startup_cost * startup * size_mw, -1),
        "ramp_up_mw_h": round(kind.ramp * size_mw),
        "ramp_down_mw_h": round(kind.ramp * size_mw),
        "startup_mw": edge_mw,
        "shutdown_mw": edge_mw,
        "min_up_h": kind.min_up_h,
        "min_down_h": kind.min_down_h,
        "initial_h": 12 if running else -12,
        "initial_mw": round(0.55 * size_mw) if running else 0,
        "reserve_max_mw": round(kind.reserve * size_mw),
        "reserve_cost": round(kind.reserve_cost * reserve, 1),
    }


def farm(rng: np.random.Generator, name: str, bus: str, size_mw: float) -> dict[str, object]:
    """Return a wind farm's row."""
    return {
        "farm": name,
        "bus": bus,
        "capacity_mw": size_mw,
        "inertia_s": 6,
        "reserve_max_mw": round(0.12 * size_mw),
        "reserve_cost": round(rng.uniform(2, 4), 1),
        "inertia_cost": round(rng.uniform(3, 6) * size_mw),
    }


def rated(units: pd.DataFrame, power_factor: float = 0.85) -> pd.DataFrame:
    """Return the units with ratings in MVA, on which each keeps its stored energy."""
    return units.assign(
        rating_mva=(units["p_max_mw"] / power_factor).round(),
        inertia_s=(units["inertia_s"] * power_factor).round(1),
    )


def table(columns: str, rows: Iterable[tuple]) -> pd.DataFrame:
    """Return a table whose headings are the words of `columns`."""
    return pd.DataFrame(list(rows), columns=columns.split())


def link_prices(ranges: Mapping[str, tuple[float, float]]) -> pd.DataFrame:
    """Return hourly prices that follow the load, between each link's least and greatest."""
    level = (LOAD_SHAPE - LOAD_SHAPE.min()) / np.ptp(LOAD_SHAPE)
    return table(
        "link hour energy_cost",
        (
            (link, hour, round(low + (high - low) * share**2, 1))
            for link, (low, high) in ranges.items()
            for hour, share in enumerate(level, start=1)
        ),
    )


def load(total_mw: np.ndarray) -> pd.DataFrame:
    """Return the load table."""
    total = np.round(total_mw)
    return pd.DataFrame({"hour": np.arange(1, len(total) + 1), "total": total})


def wind(
    rng: np.random.Generator,
    farms: pd.DataFrame,
    regions: Sequence[str],
    shape: np.ndarray,
    count: int,
    *,
    gales: float = GALES,
) -> pd.DataFrame:
    """Return scenarios about the forecast `shape`; `regions` holds each farm's region.

    The error lasts for hours, and has a part for the whole system, the region and the farm.
    A few scenarios are far windier all day: they are the ones that confidence decides on.
    `gales` says by how much. All is added on the logit scale, which keeps output between zero
    and capacity.
    """
    forecast = logit(shape)
    region = np.unique(regions, return_inverse=True)[1]

    def lasting(series: int) -> np.ndarray:
        error = rng.standard_normal((count, len(forecast), series))
        for hour in range(1, len(forecast)):
            error[:, hour] = 0.96 * error[:, hour - 1] + 0.28 * error[:, hour]
        return error

    gale = -np.log(rng.permutation(np.arange(0.5, count) / count)) - 1
    error = gales * gale[:, None, None] + 0.2 * lasting(1)
    error = error + 0.3 * lasting(region.max() + 1)[..., region] + 0.15 * lasting(len(farms))
    output_mw = expit(forecast[:, None] + error) * farms["capacity_mw"].to_numpy()
    index = pd.MultiIndex.from_product(
        [[f"s{number + 1}" for number in range(count)], range(1, len(forecast) + 1)],
        names=["scenario", "hour"],
    )
    return pd.DataFrame(
        output_mw.reshape(len(index), -1).round(), index, list(farms["farm"])
    ).reset_index()


def system(
    rng: np.random.Generator,
    buses: list[tuple],
    lines: list[tuple],
    units: list[tuple[str, str, int, bool]],
    farms: list[tuple[str, str, int]],
    *,
    peak_mw: float,
    hours: int,
    windiness: float = 1.0,
    gales: float = GALES,
) -> Tables:
    """Return the tables of a grid that is laid out by hand, with 20 wind scenarios."""
    area = {bus: area for bus, area, *_ in buses}
    line_table = table("from_bus to_bus reactance_pu limit_mw", lines)
    line_table.insert(0, "line", line_table["from_bus"] + "-" + line_table["to_bus"])
    farm_table = pd.DataFrame([farm(rng, *each) for each in farms])
    regions = [area[bus] for _, bus, _ in farms]
    return {
        "buses": table("bus area load_mw x y", buses),
        "lines": line_table,
        "units": pd.DataFrame(
            [unit(rng, name, bus, size, running=on) for name, bus, size, on in units]
        ),
        "wind_farms": farm_table,
        "load": load(peak_mw * LOAD_SHAPE[:hours]),
        "wind": wind(rng, farm_table, regions, windiness * WIND_SHAPE[:hours], 20, gales=gales),
    }


def settings(**values: object) -> pd.DataFrame:
    """Return the settings table."""
    return pd.DataFrame(
        {"setting": list(values), "value": [str(value) for value in values.values()]}
    )
