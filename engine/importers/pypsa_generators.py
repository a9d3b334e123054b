"""PyPSA's generators as units, wind farms and other renewable plants."""

import math
from typing import Any

import numpy as np

from engine.importers.conversion import Conversion, Row, assumed_unit_terms
from engine.importers.curves import add_polynomial

_SERIES = (
    "p_min_pu",
    "p_max_pu",
    "marginal_cost",
    "marginal_cost_quadratic",
    "stand_by_cost",
    "ramp_limit_up",
    "ramp_limit_down",
    "p_set",
)


def add_generators(conversion: Conversion, network: Any, generators: Any, step_h: float) -> None:
    """Sort the generators: those that are not committable and follow the weather are no units."""
    dense = {key: network.get_switchable_as_dense("Generator", key) for key in _SERIES}
    wind, most, least = {}, {}, {}
    for name, generator in generators.iterrows():
        series = {key: frame[name] for key, frame in dense.items()}
        if not (size_mw := _size_mw(conversion, name, generator, series)):
            continue
        if generator.committable or series["p_max_pu"].nunique() == 1:
            _add_unit(conversion, generator, size_mw, series, step_h)
            continue
        if series["marginal_cost"].any() or series["marginal_cost_quadratic"].any():
            conversion.note_of("Plants with a varying p_max_pu run at no cost here", name)
        if series["ramp_limit_up"].notna().any() or series["ramp_limit_down"].notna().any():
            conversion.note_of("Plants with a varying p_max_pu have no ramp limits here", name)
        if "wind" in generator.carrier.lower() and not series["p_min_pu"].any():
            conversion.add_farm(name, generator.bus, size_mw)
            wind[name] = size_mw * series["p_max_pu"]
        else:
            conversion.add("renewables", plant=name, bus=generator.bus)
            conversion.note_of("Other plants with a varying p_max_pu give no inertia", name)
            most[name], least[name] = size_mw * series["p_max_pu"], size_mw * series["p_min_pu"]
    conversion.hourly("wind", wind, scenario="forecast")
    conversion.hourly("renewable_output", most)
    conversion.hourly("renewable_minimum", {name: mw for name, mw in least.items() if mw.any()})


def _size_mw(conversion: Conversion, name: str, generator: Any, series: Row) -> float:
    """The generator's capacity, or zero if it is left out."""
    size_mw = generator.p_nom
    if generator.p_nom_extendable:
        size_mw = generator.p_nom_opt or size_mw
        conversion.note_of("Extendable generators keep their optimised or given size", name)
    if generator.sign != 1 or not size_mw * series["p_max_pu"].max() > 0:
        conversion.note_of("Left out, as they have no capacity or their sign is not 1", name)
        return 0
    if math.isfinite(generator.e_sum_max) or math.isfinite(generator.e_sum_min):
        conversion.note_of("Limits on total energy are left out", name)
    if series["p_set"].fillna(0).any():
        conversion.note_of("A generator's p_set is left out", name)
    return float(size_mw)


def _add_unit(
    conversion: Conversion, generator: Any, size_mw: float, series: Row, step_h: float
) -> None:
    name, available = generator.name, series["p_max_pu"] > 0
    for hour in np.flatnonzero(~available):
        conversion.add("unit_status", unit=name, hour=hour + 1, on=False)

    def steady(key: str, how: str) -> float:
        values = series[key][available]
        if values.nunique() > 1:
            conversion.note_of(f"A unit's varying {key} is held at its {how}", name)
        return float(values.agg(how))

    low, high = size_mw * steady("p_min_pu", "max"), size_mw * steady("p_max_pu", "min")
    if low < 0:
        low = 0
        conversion.note_of("A negative p_min_pu is taken as zero", name)
    standing = steady("stand_by_cost", "mean") if generator.committable else 0
    terms = [steady("marginal_cost_quadratic", "mean"), steady("marginal_cost", "mean"), standing]
    row = add_polynomial(conversion, name, terms, low, high) | assumed_unit_terms(high)
    for way in ("up", "down"):
        share = steady(f"ramp_limit_{way}", "min")
        row[f"ramp_{way}_mw_h"] = size_mw * (1 if math.isnan(share) else share) / step_h
    if generator.committable:
        row |= _commitment(generator, size_mw, step_h)
        if _ramps_raise_minimum(row, size_mw, low, step_h):
            conversion.note_of(
                "PyPSA forces more than Pmin at a start or a stop where the limit on those is well "
                "above the ramp limit. That is left out, so the cost may be lower",
                name,
            )
    else:
        row |= {"must_run": True, "initial_h": step_h, "initial_mw": generator.get("p_init")}
        conversion.note_of("Not committable, so always on, with their inertia counted", name)
    conversion.add("units", unit=name, bus=generator.bus, p_min_mw=low, p_max_mw=high, **row)


def _ramps_raise_minimum(row: Row, size_mw: float, low_mw: float, step_h: float) -> bool:
    """PyPSA's upward ramp row also acts at a stop, and its downward one at a start."""
    caps = np.nan_to_num([row["startup_mw"], row["shutdown_mw"]], nan=size_mw)
    ramps = step_h * np.array([row["ramp_up_mw_h"], row["ramp_down_mw_h"]])
    return bool((caps - ramps > low_mw + 1e-6).any())


def _commitment(generator: Any, size_mw: float, step_h: float) -> Row:
    """PyPSA counts times in snapshots."""
    on = generator.up_time_before > 0
    off_steps = generator.down_time_before or max(generator.min_down_time, 1)
    return {
        "startup_cost": generator.start_up_cost,
        "shutdown_cost": generator.shut_down_cost,
        "startup_mw": size_mw * generator.ramp_limit_start_up,
        "shutdown_mw": size_mw * generator.ramp_limit_shut_down,
        "min_up_h": step_h * generator.min_up_time,
        "min_down_h": step_h * generator.min_down_time,
        "initial_h": step_h * (generator.up_time_before if on else -off_steps),
        "initial_mw": generator.get("p_init") if on else None,
    }
