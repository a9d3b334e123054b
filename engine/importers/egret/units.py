"""The thermal generators of Egret's JSON, and their costs."""

import numpy as np

from engine.case.rounding import Point
from engine.importers.conversion import Row, assumed_unit_terms
from engine.importers.curves import add_curve, add_polynomial, one_price, spanning
from engine.importers.egret.series import Day, Series
from engine.importers.json_nodes import Node
from engine.importers.machines import machine
from engine.importers.networks.network import usual_rating

_COLUMNS = {
    "ramp_up_mw_h": "ramp_up_60min",
    "ramp_down_mw_h": "ramp_down_60min",
    "min_up_h": "min_up_time",
    "min_down_h": "min_down_time",
    "initial_h": "initial_status",
    "shutdown_cost": "shutdown_cost",
}
_FUELS = {"W": "wind", "S": "solar"}
_MOST_POWER = 9


def add_unit(day: Day, name: str, node: Node) -> None:
    """Add a unit. Without an initial state or ramps, as in a file of one moment, it has none."""
    low, high = day.series(node.get("p_min", 0)), day.series(node["p_max"])
    if (low < 0).any():
        day.conversion.note_of("A negative Pmin is taken as zero", name)
        low = low.clip(0)
    row: Row = {"p_min_mw": low.min(), "p_max_mw": high.max()}
    row |= {c: node[key].number() for c, key in _COLUMNS.items() if node.get(key).value is not None}
    base_mva = float(str(day.conversion.settings["base_mva"]))
    row |= usual_rating(node.get("mbase", base_mva).number(), high.max(), 0, base_mva)
    before = node.get("initial_p_output")
    if row.get("initial_h", 0) > 0 and before.value is not None:
        row["initial_mw"] = before.number()
    row |= _start_and_stop_limits(day, name, node, row) | _add_starts(day, name, node)
    costs, price = _add_running_cost(day, name, node, row["p_min_mw"], row["p_max_mw"])
    row |= costs | _add_commitment(day, name, node) | _inertia(day, name, node, row["p_max_mw"])
    day.conversion.add("units", unit=name, bus=day.bus(node["bus"]), **row)
    day.add_hours("unit_hours", {"unit": name}, p_min_mw=low, p_max_mw=high, energy_cost=price)


def plain_prices(day: Day, name: str, node: Node, high_mw: float) -> Series:
    """The price in each step of a plant that is not committed."""
    shapes = map(_shape, day.each_step(node.get("p_cost", 0)))
    costs = (([], shape) if isinstance(shape, list) else ([*shape], []) for shape in shapes)
    prices, whole = zip(*(one_price(*cost, high_mw) for cost in costs), strict=True)
    if not all(whole):
        day.conversion.leave_out("All but a mean price is left out of these plants' costs", name)
    return np.array(prices)


def _inertia(day: Day, name: str, node: Node, p_max_mw: float) -> Row:
    fuel, terms = node.get("fuel", "").text(), assumed_unit_terms(p_max_mw)
    kind = machine(_FUELS.get(fuel, fuel), node.get("unit_type", "").text(), name)
    if kind != "synchronous" or not p_max_mw:
        day.conversion.note_of("No inertia is assumed for dummies, converters and condensers", name)
        terms |= {"inertia_s": 0, "inertia_assumed": False}
    return terms | {"reserve_max_mw": p_max_mw}


def _start_and_stop_limits(day: Day, name: str, node: Node, row: Row) -> Row:
    """Egret's are Pmin and half an hour's ramp by default, and scale with the step above Pmin."""
    limits, low = {}, row["p_min_mw"]
    for event, way in (("startup", "up"), ("shutdown", "down")):
        ramp = row.get(f"ramp_{way}_mw_h")
        given = node.get(f"{event}_capacity", None if ramp is None else low + ramp / 2)
        if given.value is None:
            continue
        if np.ptp(mw := day.series(given)):
            text = "A start-up or shut-down limit that varies is held at its greatest"
            day.conversion.leave_out(text, name)
        limits[f"{event}_mw"] = low + (mw.max() - low) * day.step_h
        beyond_ramp = ramp is not None and min(mw.max(), row["p_max_mw"]) > low + ramp
        if beyond_ramp and day.conversion.settings["reserve_in_ramps"]:
            text = "Unlike in Egret, the ramp also limits output above Pmin at a start or a stop"
            day.conversion.note_of(text, name)
    return limits


def _add_commitment(day: Day, name: str, node: Node) -> Row:
    steps = day.each_step(node.get("fixed_commitment"))
    fixed = {n: bool(step.number()) for n, step in enumerate(steps, 1) if step.value is not None}
    if sum(fixed.values()) == day.steps:
        return {"must_run": True}
    for hour, on in fixed.items():
        day.conversion.add("unit_status", unit=name, hour=hour, on=on)
    return {}


def _add_starts(day: Day, name: str, node: Node) -> Row:
    starts, price = node.get("startup_cost"), 1.0
    if starts.value is None and (starts := node.get("startup_fuel", 0)).value:
        price = day.series(node["fuel_cost"]).mean()
    fixed = node.get("non_fuel_startup_cost", 0).number()
    if not isinstance(starts.value, list):
        return {"startup_cost": fixed + price * starts.number()}
    for off_h, amount in (start.series(2) for start in starts.entries()):
        day.conversion.add("start_costs", unit=name, off_h=off_h, cost=fixed + price * amount)
    return {}


def _add_running_cost(
    day: Day, name: str, node: Node, low: float, high: float
) -> tuple[Row, Series]:
    """Return the cost columns, and the price in each step. Only a plain price may vary."""
    by_fuel = node.get("p_fuel").value is not None
    if high and not by_fuel and node.get("p_cost").value is None:
        day.conversion.note_of("These units have neither p_cost nor p_fuel, so run free", name)
    curves = day.each_step(node["p_fuel"] if by_fuel else node.get("p_cost", 0))
    prices = day.series(node["fuel_cost"]) if by_fuel else np.ones(day.steps)
    fixed = day.series(node.get("non_fuel_no_load_cost", 0))
    distinct = {id(curve): curve for curve in curves}
    shapes = {key: _shape(curve) for key, curve in distinct.items()}
    hourly = np.zeros(day.steps)
    if polynomials := {key: s for key, s in shapes.items() if isinstance(s, np.ndarray)}:
        if len(polynomials) < len(shapes):
            raise node.error("has a polynomial cost in some steps, and a piecewise one in others")
        costs = np.array([polynomials[id(curve)] for curve in curves]) * prices[:, None]
        costs[:, -1] += fixed
        if not costs[:, :-2].any():
            hourly, costs[:, -2] = costs[:, -2].copy(), costs[0, -2]
        columns = add_polynomial(day.conversion, name, [*costs.mean(axis=0)], low, high)
    else:
        spans = {key: np.transpose(spanning([*s], low, high)) for key, s in shapes.items()}
        mw = np.unique(np.concatenate([span[0] for span in spans.values()]))
        costs = np.array([np.interp(mw, *spans[id(curve)]) for curve in curves])
        costs = costs * prices[:, None] + fixed[:, None]
        add_curve(day.conversion, name, list(zip(mw, costs.mean(axis=0), strict=True)))
        columns = {"energy_cost": 0.0}
    if np.ptp(costs, axis=0).any():
        day.conversion.leave_out("A cost curve that varies by step is held at its mean", name)
    return columns, hourly


def _shape(curve: Node) -> Series | list[Point]:
    """A polynomial with its constant last, or points. A bare number is a price."""
    polynomial = np.zeros(_MOST_POWER + 1)
    if not isinstance(curve.value, dict):
        polynomial[-2] = curve.number()
        return polynomial
    curve.settle("data_type")
    kind = curve.get("cost_curve_type", curve.get("fuel_curve_type", "piecewise").value)
    if kind.text() == "piecewise":
        return [(mw, cost) for mw, cost in (p.series(2) for p in curve["values"].entries())]
    if kind.text() != "polynomial":
        raise kind.error("must be piecewise or polynomial")
    for power, coefficient in curve["values"].members():
        if power not in map(str, range(_MOST_POWER + 1)):
            raise coefficient.error(f"must stand under a power from 0 to {_MOST_POWER}")
        polynomial[-1 - int(power)] = coefficient.number()
    return polynomial
