"""Loads, and plants that can draw power: flexible demand, exports and the like."""

import numpy as np

from engine.arrays import Floats
from engine.case.faults import file_error
from engine.importers.pypsa_network.grid import add_link
from engine.importers.pypsa_network.parts import Parts
from engine.importers.pypsa_network.plants import COMMITMENT, Plant
from engine.importers.pypsa_network.units import add_unit, commitment

_ROUNDING_MW = 1e-9
_SPUR_PU = 0.01  # a spur's reactance changes no flow


def read_load(parts: Parts, plants: list[Plant]) -> dict[str, Floats]:
    """The load at each bus that has any. A case needs a total, which is never below zero."""
    loads = {part: -part.series("p_set") * part["sign"] for part in parts.of("Load")}
    none = np.zeros(len(parts.day.rows))
    if sum(loads.values(), none).min() < _ROUNDING_MW:
        for part, mw in loads.items():
            if (fed_mw := (-mw).clip(0)).any():
                add_link(part, (None, part["bus"]), fed_mw, fed_mw, none, can_trip=False)
                part.note("Negative loads that outweigh all others become links with a fixed flow")
                loads[part] = mw + fed_mw
    by_bus: dict[str, Floats] = {}
    for part, mw in loads.items():
        by_bus[part["bus"]] = by_bus.get(part["bus"], none) + mw
    if any(mw.any() for mw in by_bus.values()):
        return by_bus
    for plant in plants:
        if plant.low_mw.min() < 0:
            one_mw, ends = none + 1, (None, plant.bus)
            add_link(plant.part, ends, one_mw, one_mw, none, suffix="token", can_trip=False)
            plant.part.note("A case needs a load, so 1 MW is added, with a free supply, beside")
            return {plant.bus: one_mw}
    raise file_error(parts.conversion.source, "has no electric load in these snapshots")


def add_demand(plant: Plant) -> None:
    """A link from a neighbour, with units beside it for what a link cannot hold."""
    part, ends = plant.part, (None, plant.bus)
    low_mw, high_mw = plant.low_mw, plant.high_mw
    if plant.committable and _is_block(plant):
        _add_switched(plant)
    elif plant.committable or plant.is_plain:
        if plant.committable:
            part.note(
                "Commitment, ramps and cost curves are left out of plants that can draw power"
            )
            part.pass_over(*COMMITMENT)
            low_mw, high_mw = np.minimum(low_mw, 0), np.maximum(high_mw, 0)
        add_link(part, ends, low_mw, high_mw, plant.price, can_trip=high_mw.max() > 0)
        part.note("Generators that can draw power become links, with no inertia")
    else:
        draw_mw = np.full(len(low_mw), np.nanmin([*low_mw, plant.initial_mw]))
        add_link(part, ends, draw_mw, draw_mw, plant.price, suffix="draw", can_trip=False)
        add_unit(plant, synchronous=False, can_trip=False, offset_mw=-draw_mw[0])
        part.note(
            "Generators that can draw power, with a ramp or a cost curve, become a link that "
            "draws the most and a unit with no inertia that gives some back"
        )


def _is_block(plant: Plant) -> bool:
    """Whether it only draws, at a straight price, and is free to do so in every step."""
    steady = not (plant.curve or plant.quadratic) and np.isnan(plant.part.peek("p_set")).all()
    in_range = (plant.low_mw < 0) & (plant.low_mw <= plant.high_mw) & (plant.high_mw <= 0)
    return bool(steady and in_range.all())


def _add_switched(plant: Plant) -> None:
    """A demand that is off, or draws within a range.

    A link draws the most. A unit that runs while the demand is off gives all of that back, and a
    second link gives back part. A spur of that rating keeps the two from giving more together.
    """
    part, parts, most_mw = plant.part, plant.part.parts, -plant.low_mw
    conversion, price, own = parts.conversion, plant.price, commitment(part)
    standing, usual_mw = part.steady("stand_by_cost", "mean"), float(most_mw.max())
    bus, line, unit = (parts.name(table, part, "off") for table in ("buses", "lines", "units"))
    conversion.add("buses", bus=bus)
    spur = {"from_bus": bus, "to_bus": plant.bus, "reactance_pu": _SPUR_PU, "can_trip": False}
    conversion.add("lines", line=line, limit_mw=usual_mw, **spur)
    parts.add_hours("line_hours", line, limit_mw=(most_mw, usual_mw))
    paid = price - standing / most_mw
    add_link(part, (None, plant.bus), -most_mw, -most_mw, paid, suffix="draw", can_trip=False)
    spare_mw = plant.high_mw + most_mw
    add_link(part, (None, bus), 0 * most_mw, spare_mw, price, suffix="less", can_trip=False)
    conversion.add(
        "units",
        unit=unit,
        bus=bus,
        p_min_mw=usual_mw,
        p_max_mw=usual_mw,
        inertia_s=0,
        reserve_max_mw=0,
        can_trip=False,
        energy_cost=price[0],
        no_load_cost=-standing,
        initial_h=-own["initial_h"],
        startup_cost=own["shutdown_cost"],
        shutdown_cost=own["startup_cost"],
        min_up_h=own["min_down_h"],
        min_down_h=own["min_up_h"],
    )
    hourly = {"p_min_mw": (most_mw, usual_mw), "p_max_mw": (most_mw, usual_mw)}
    parts.add_hours("unit_hours", unit, energy_cost=(price, price[0]), **hourly)
    part.note(
        "Committable demand becomes a link that draws the most, less a unit that runs while it is "
        "off and a link for drawing less"
    )
