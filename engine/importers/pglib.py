"""An instance of the pglib-uc benchmark, with the same optimum as the benchmark's own model."""

from engine.case import CaseError, Fault
from engine.importers.accounting import name_unread
from engine.importers.conversion import ASSUMED_INERTIA, Conversion, assumed_unit_terms, stem
from engine.importers.curves import add_curve, spanning
from engine.importers.fitting import unmask_dummies
from engine.importers.json_nodes import Node, parse_json
from engine.importers.machines import machine

_COLUMNS = {
    "p_min_mw": "power_output_minimum",
    "p_max_mw": "power_output_maximum",
    "ramp_up_mw_h": "ramp_up_limit",
    "ramp_down_mw_h": "ramp_down_limit",
    "startup_mw": "ramp_startup_limit",
    "shutdown_mw": "ramp_shutdown_limit",
    "min_up_h": "time_up_minimum",
    "min_down_h": "time_down_minimum",
}
_JUST_NOW_H = 0.001  # initial_h carries the state in its sign, so it cannot be zero
_ROUNDING_MW = 0.01


def convert(name: str, data: bytes) -> Conversion:
    """Map the instance. Frequency security is off, as the benchmark has none."""
    root = parse_json(name, data)
    conversion = Conversion(
        name,
        name=f"pglib-uc {stem(name)}",
        frequency_security=False,
        shed_cost="forbidden",
        reserve_in_ramps=True,
    )
    generators, hours = root["thermal_generators"], root["time_periods"].number()
    conversion.hourly("load", {"total": root["demand"].series(hours)})
    if "reserves" in root.value:
        conversion.hourly("hours", {"base_reserve_mw": root["reserves"].series(hours)})
    faults: list[Fault] = []
    for unit, node in generators.members():
        try:
            _add_unit(conversion, unit, node)
        except CaseError as error:
            faults += error.faults
    if faults:
        raise CaseError(faults)
    unmask_dummies(conversion)
    if "renewable_generators" in root.value:
        plants = dict(root["renewable_generators"].members())
        for plant, node in plants.items():
            _read_name(plant, node)
        conversion.rows["renewables"] = [{"plant": plant} for plant in plants]
        for table, key in (("renewable_output", "maximum"), ("renewable_minimum", "minimum")):
            series = {p: node[f"power_output_{key}"].series(hours) for p, node in plants.items()}
            conversion.hourly(table, series)
    conversion.notes += [
        (
            "As in the benchmark: one node, one scenario, no shedding, frequency security off, and "
            "free spinning reserve that counts against the ramps."
        ),
        ASSUMED_INERTIA,
        (
            "Before turning frequency security on, set disturbance_mw and review reserve_max_mw, "
            "which is each unit's whole range."
        ),
    ]
    name_unread(conversion, root.unread({}), {}, {})
    return conversion


def _read_name(name: str, node: Node) -> None:
    """An item's key is its name; a name within it counts as read only if it is the same."""
    if isinstance(node.value, dict) and node.value.get("name") == name:
        node.settle("name")


def _add_unit(conversion: Conversion, unit: str, node: Node) -> None:
    _read_name(unit, node)
    row = {column: node[key].number() for column, key in _COLUMNS.items()}
    low, high = row["p_min_mw"], row["p_max_mw"]
    if node["unit_on_t0"].number():
        row["initial_h"] = node["time_up_t0"].number() or _JUST_NOW_H
        row["initial_mw"] = node["power_output_t0"].number()
    else:
        row["initial_h"] = -(node["time_down_t0"].number() or _JUST_NOW_H)
    row |= assumed_unit_terms(high) | {"reserve_max_mw": high, "energy_cost": 0}
    if machine(unit) != "synchronous":
        row |= {"inertia_s": 0, "inertia_assumed": False}
        conversion.note_of("No inertia is assumed for dummies and converters", unit)
    conversion.add("units", unit=unit, **row, must_run=bool(node["must_run"].number()))
    for start in node["startup"].entries():
        off_h, cost = start["lag"].number(), start["cost"].number()
        conversion.add("start_costs", unit=unit, off_h=off_h, cost=cost)
    # The benchmark prices output as any blend of the points, which is their lower hull.
    points = [
        (p["mw"].number(), p["cost"].number()) for p in node["piecewise_production"].entries()
    ]
    short_mw = max(min(points)[0] - low, high - max(points)[0])
    if 0 < short_mw <= _ROUNDING_MW:
        points = spanning(
            points if len(points) > 1 else [*points, (high + 1, points[0][1])], low, high
        )
        conversion.note_of("Cost curves that end within rounding of a limit are taken to it", unit)
    add_curve(conversion, unit, points, as_hull=True)
