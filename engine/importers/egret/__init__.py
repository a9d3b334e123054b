"""Egret's JSON (ModelData), with the optimum of its unit commitment where nothing is left out."""

from engine.case.limits import check_counts
from engine.case.reading.timing.labels import time
from engine.case.times import stamp
from engine.importers.accounting import name_unread
from engine.importers.conversion import ASSUMED_INERTIA, Conversion, stem
from engine.importers.egret.grid import add_branches, add_load
from engine.importers.egret.series import Day
from engine.importers.egret.units import add_unit, plain_prices
from engine.importers.fitting import unmask_dummies
from engine.importers.json_nodes import Node, parse_json
from engine.importers.networks.day import FLAT_HOURS

_DEFAULTS = {
    "in_service": True,
    "retention_rate_60min": 1,
    "transformer_tap_ratio": 1,
    "angle_diff_min": -360,
    "angle_diff_max": 360,
}
_IDLE = {
    "voltages and reactive power": r"q_\w+|q[gft]|qc[12]_m\w+|pc[12]|ramp_q|v[gm]|v_m(in|ax)"
    r"|base_kv|bs|charging_susceptance|power_factor",
    "resistance": "resistance",
    "a solved state": r"p[gftl]|va|[pq]?lmp|commitment\w*|production_cost|headroom|total_cost"
    r"|\w+_(supplied|price|shortfall|violation)|rg|p_(dis)?charge|state_of_charge|operational_cost",
    "labels": r"(model_)?name|id|zone|area|fuel|unit_type|mbase|matpower_bustype|mpc_version"
    r"|reference_bus(_angle)?|failure_rate",
}
_MISSED = {
    "reserve products": r"\w*(spinning|regulation|supplemental|flexible_ramp|agc)\w*|fast_start",
    "angle limits": r"angle_diff_m(in|ax)",
    "penalties for what is firm here": r"\w+_(shortfall|violation)_cost",
}


def convert(name: str, data: bytes) -> Conversion:
    """Map the file. Frequency security is off, as Egret has none."""
    root = parse_json(name, data)
    system, elements = root["system"], root["elements"]
    minutes = system.get("time_period_length_minutes", 60).number()
    mismatch = system.get("load_mismatch_cost")
    conversion = Conversion(
        name,
        name=stem(name),
        step_minutes=minutes,
        base_mva=system.get("baseMVA", 100).number(),
        frequency_security=False,
        shed_cost="forbidden" if mismatch.value is None else mismatch.number(),
        overload_cost="forbidden",
    )
    counts = {kind: len([*elements.get(kind, {}).members()]) for kind in ("branch", "dc_branch")}
    steps = _steps(conversion, system, minutes)
    check_counts(
        steps=steps, lines=counts["branch"], buses=len([*elements.get("bus", {}).members()])
    )
    day = Day(conversion, elements, steps, minutes / 60, has_network=any(counts.values()))
    reserve_mw = day.series(system.get("reserve_requirement", 0))
    conversion.settings["reserve_in_ramps"] = bool(reserve_mw.any())
    if reserve_mw.any():
        conversion.hourly("hours", {"base_reserve_mw": reserve_mw})
    add_load(day)
    add_branches(day)
    _add_generators(day)
    unmask_dummies(conversion)
    for store, node in day.in_service("storage"):
        _add_store(day, store, node)
    conversion.notes += [
        (
            f"As in Egret: {'one node, ' * (not day.has_network)}one scenario, and frequency "
            "security off. Before turning that on, set disturbance_mw and review reserve_max_mw, "
            "which is each unit's whole range."
        ),
        ASSUMED_INERTIA,
    ]
    name_unread(conversion, map(_element, root.unread(_DEFAULTS)), _IDLE, _MISSED)
    return conversion


def _element(unread: tuple[str, str]) -> tuple[str, str]:
    """A whole kind of element is no label, even if it is called area or zone."""
    kind, name = unread
    return (kind, f"every {name}") if kind == "elements" else unread


def _steps(conversion: Conversion, system: Node, minutes: float) -> int:
    """How many there are. Keys that are times give the start."""
    keys = system.get("time_keys", system.get("time_indices").value)
    if keys.value is None:
        conversion.notes.append(
            f"The file has no time_keys, so the day is {FLAT_HOURS} like steps."
        )
        return FLAT_HOURS
    first = [time(str(key.value)) for key in keys.entries()[:2]]
    if first[0] and first[0].dated:
        conversion.settings["start"] = stamp(first[0].minutes)
    if first[0] and first[-1] and (gap := first[-1].minutes - first[0].minutes) not in {0, minutes}:
        conversion.notes.append(
            f"The time_keys are {gap} minutes apart, but as in Egret a step is "
            f"time_period_length_minutes long, which is {minutes:g}."
        )
    return len(keys.entries())


def _add_generators(day: Day) -> None:
    """A renewable that has a price, or may draw power, is a link to a neighbour."""
    conversion, least, most = day.conversion, {}, {}
    for name, node in day.in_service("generator"):
        kind = node.get("generator_type", "thermal")
        if kind.text() == "thermal":
            add_unit(day, name, node)
            continue
        if kind.text() not in {"renewable", "virtual"}:
            raise kind.error("must be thermal, renewable or virtual")
        low, high = day.series(node.get("p_min", 0)), day.series(node["p_max"])
        price, bus = plain_prices(day, name, node, high.max()), day.bus(node["bus"])
        if price.min() < price.max() or (low < 0).any():
            day.add_link(name, low, high, price, to_bus=bus, can_trip=False)
            conversion.note_of("Plants with a varying price or a negative output are links", name)
        else:
            conversion.add("renewables", plant=name, bus=bus, energy_cost=float(price[0]))
            least[name], most[name] = low, high
    conversion.hourly("renewable_minimum", least)
    conversion.hourly("renewable_output", most)


def _add_store(day: Day, name: str, node: Node) -> None:
    """Levels count from the least state of charge."""
    capacity_mwh = node["energy_capacity"].number()
    least = node.get("minimum_state_of_charge", 0).number()
    first = node.get("initial_state_of_charge", 0.5).number()
    last = node.get("end_state_of_charge", first).number()
    misspelt = node.get("discharge_efficienty", 1).value  # the key that Egret's model reads
    day.conversion.add(
        "storage",
        store=name,
        bus=day.bus(node["bus"]),
        discharge_mw=node["max_discharge_rate"].number(),
        charge_mw=node.get("max_charge_rate", 0).number(),
        energy_mwh=capacity_mwh * (1 - least),
        initial_mwh=capacity_mwh * (first - least),
        final_mwh=capacity_mwh * max(last - least, 0),
        charge_efficiency=node.get("charge_efficiency", 1).number(),
        discharge_efficiency=node.get("discharge_efficiency", misspelt).number(),
        energy_cost=node.get("discharge_cost", 0).number(),
    )
