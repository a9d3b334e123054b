"""A plant as a row of the units table, with its cost curve and its single hours."""

import math

import numpy as np

from engine.case.rounding import lower_hull
from engine.importers.conversion import Conversion, Row, assumed_unit_terms
from engine.importers.curves import add_curve, add_polynomial, spanning
from engine.importers.pypsa_network.parts import Part
from engine.importers.pypsa_network.plants import Plant


def add_unit(
    plant: Plant, *, synchronous: bool, can_trip: bool = True, offset_mw: float = 0.0
) -> None:
    """The unit's output is the plant's plus `offset_mw`, which lifts a demand above zero."""
    part, parts = plant.part, plant.part.parts
    name, low_mw, high_mw = parts.name("units", part), plant.low_mw, plant.high_mw
    low_mw, high_mw = low_mw + offset_mw, (high_mw + offset_mw).clip(0)
    row = commitment(part) if plant.committable else _always_on(parts.day.step_h)
    if plant.has_ramps:
        row |= _ramps(plant, offset_mw, running=row["initial_h"] > 0)
    known_mw = [row.get("initial_mw", math.nan)]
    most_mw = float(np.nanmax([*high_mw, *known_mw]))
    least_mw = float(np.nanmin([*low_mw, *known_mw, most_mw]))
    standing = part.steady("stand_by_cost", "mean") if plant.committable else 0.0
    row |= _costs(plant, name, (least_mw, most_mw), offset_mw, standing)
    row |= assumed_unit_terms(most_mw) if synchronous else {"inertia_s": 0, "reserve_max_mw": 0}
    limits = {"p_min_mw": least_mw, "p_max_mw": most_mw}
    parts.conversion.add("units", unit=name, bus=plant.bus, can_trip=can_trip, **limits, **row)
    hourly = {"p_min_mw": (low_mw, least_mw), "p_max_mw": (high_mw, most_mw)}
    if np.ptp(plant.price):
        slope = _first_slope(parts.conversion, name, row["energy_cost"])
        hourly["energy_cost"] = (slope + (plant.price - plant.price[0]), slope)
    parts.add_hours("unit_hours", name, **hourly)
    if synchronous:
        _add_outages(plant, name, row)
    if plant.committable:
        for step in np.flatnonzero(np.nan_to_num(part.series("p_set"))):
            parts.conversion.add("unit_status", unit=name, hour=step + 1, on=True)
    elif synchronous:
        part.note("Not committable, so always on, with their inertia counted")


def commitment(part: Part) -> Row:
    """PyPSA counts times in snapshots, and a down_time_before overrides an up_time_before."""
    day = part.parts.day
    up, down = part["up_time_before"], part["down_time_before"]
    before = -down if down > 0 else up or -max(part["min_down_time"], 1)
    if day.rows[0]:
        before = _state_before(part, before)
    return {
        "startup_cost": part.steady("start_up_cost", "mean"),
        "shutdown_cost": part.steady("shut_down_cost", "mean"),
        "min_up_h": day.step_h * part["min_up_time"],
        "min_down_h": day.step_h * part["min_down_time"],
        "initial_h": day.step_h * before,
    }


def _state_before(part: Part, at_first: int) -> int:
    """Steps on (+) or off (-) before a later day, by PyPSA's results if it has them."""
    if (status := part.whole_series("status")) is None:
        part.note("The day starts from the state given for the network's first snapshot")
        return at_first
    past = np.append(at_first > 0, status[: part.parts.day.rows[0]] > 0.5)
    steps = int(np.append(past[::-1] != past[-1], True).argmax())
    if steps == len(past):
        steps += abs(at_first) - 1
    return steps if past[-1] else -steps


def _always_on(step_h: float) -> Row:
    return {"must_run": True, "initial_h": step_h, "min_up_h": 0, "min_down_h": 0}


def _ramps(plant: Plant, offset_mw: float, *, running: bool) -> Row:
    limits, step_h = plant.ramps_mw(), plant.part.parts.day.step_h
    for way, switch in (("up", "start_up"), ("down", "shut_down")):
        if plant.committable and limits[switch] > limits[way] + plant.low_mw.min() + 1e-6:
            plant.part.note(
                "PyPSA forces more than Pmin at a start or a stop where the limit on those is well "
                "above the ramp limit. That is left out, so the cost may be lower"
            )
    row = {
        "ramp_up_mw_h": limits["up"] / step_h,
        "ramp_down_mw_h": limits["down"] / step_h,
        "startup_mw": limits["start_up"],
        "shutdown_mw": limits["shut_down"],
        "initial_mw": plant.initial_mw + offset_mw if running else math.nan,
    }
    if not plant.committable:
        del row["startup_mw"], row["shutdown_mw"]
    return {key: mw for key, mw in row.items() if math.isfinite(mw)}


def _costs(
    plant: Plant, name: str, span_mw: tuple[float, float], offset_mw: float, standing: float
) -> Row:
    """At the first step's price, which applies to the offset too."""
    conversion, price, square = plant.part.parts.conversion, float(plant.price[0]), plant.quadratic
    if plant.curve:
        lifted = [(mw + offset_mw, cost) for mw, cost in plant.curve]
        points = [(mw, cost + price * mw + standing) for mw, cost in spanning(lifted, *span_mw)]
        add_curve(conversion, name, [point for point in points if point[0] >= 0])
    terms = [square, price - 2 * square * offset_mw, standing + square * offset_mw**2]
    return dict(add_polynomial(conversion, name, terms, *span_mw))


def _first_slope(conversion: Conversion, name: str, energy_cost: float) -> float:
    """What an hour's price replaces. The unit's curve was added last, and will be made convex."""
    points = []
    for row in reversed(conversion.rows.get("cost_curves", [])):
        if row["unit"] != name:
            break
        points.append((row["output_mw"], row["cost_per_h"]))
    if len(points) < 2:
        return 0.0 if points else energy_cost
    (from_mw, from_cost), (to_mw, to_cost) = lower_hull(points)[:2]
    return float((to_cost - from_cost) / (to_mw - from_mw))


def _add_outages(plant: Plant, name: str, row: Row) -> None:
    """Take a machine out where it can give nothing, unless a stop would change the optimum."""
    parts = plant.part.parts
    idle = np.flatnonzero((plant.high_mw <= 0) & (plant.low_mw <= 0))
    stop_cost = row.get("startup_cost", 0) + row.get("shutdown_cost", 0)
    if plant.has_ramps or stop_cost or max(row["min_up_h"], row["min_down_h"]) > parts.day.step_h:
        if len(idle):
            plant.part.note(
                "As in PyPSA, a unit may stay on where its limits are both zero, and its inertia "
                "then counts. For an outage, add those hours to unit_status"
            )
        return
    for step in idle:
        parts.conversion.add("unit_status", unit=name, hour=step + 1, on=False)
