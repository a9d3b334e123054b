"""Which table holds each plant, and whether it is given inertia."""

import re

import numpy as np

from engine.arrays import Floats
from engine.importers.machines import Machine, machine, oversized
from engine.importers.pypsa_network.demand import add_demand
from engine.importers.pypsa_network.grid import add_link
from engine.importers.pypsa_network.parts import Parts
from engine.importers.pypsa_network.plants import Plant, read_plant
from engine.importers.pypsa_network.units import add_unit

_TRADE = re.compile(r"import|export|market|interconnect|dsr|dsm", re.IGNORECASE)
_LARGE, _HUGE = 10, 100
"""The multiples of the next price, and of the peak load, at which a generator is suspect."""
_DEAR = 1000
"""Per MWh. No lower price gives a dummy away on its own."""


def read_generators(parts: Parts, buses: set[str]) -> list[Plant]:
    """The generators at these buses."""
    plants = []
    for part in parts.of("Generator"):
        if part.static["bus"] not in buses:
            continue
        if part["sign"]:
            plants.append(read_plant(part, part["bus"], part.series("sign")))
        else:
            part.drop_as_empty()
    return plants


def add_plants(parts: Parts, plants: list[Plant], load_mw: Floats, *, one_node: bool) -> None:
    """Put each plant in the simplest table that holds it exactly."""
    conversion, kinds = parts.conversion, _kinds(parts, plants, load_mw.max())
    wind, most, least = {}, {}, {}
    for plant, kind in zip(plants, kinds, strict=True):
        part = plant.part
        simple = kind in {"wind", "inverter"} and plant.is_plain and np.ptp(plant.price) == 0
        price = float(plant.price[0])
        if plant.low_mw.min() < 0:
            add_demand(plant)
        elif not (plant.high_mw.max() > 0 or (simple and part.size > 0)):
            part.drop_as_empty()
        elif kind == "synchronous":
            add_unit(plant, synchronous=True)
        elif kind == "dummy" and one_node and _is_shed_cost(plant, plants, load_mw):
            conversion.settings["shed_cost"] = price
            part.note("Shedding generators become the setting shed_cost")
        elif not simple:
            _add_without_inertia(plant, kind)
        elif kind == "wind" and not plant.low_mw.any():
            name = parts.name("wind_farms", part)
            conversion.add_farm(
                name, plant.bus, max(plant.size_mw, plant.high_mw.max()), energy_cost=price
            )
            wind[name] = plant.high_mw
        else:
            name = parts.name("renewables", part)
            conversion.add("renewables", plant=name, bus=plant.bus, energy_cost=price)
            part.note("Solar and other plants that follow the weather give no inertia")
            most[name], least[name] = plant.high_mw, plant.low_mw
    conversion.hourly("wind", wind, scenario="forecast")
    conversion.hourly("renewable_output", most)
    conversion.hourly("renewable_minimum", {name: mw for name, mw in least.items() if mw.any()})


def _add_without_inertia(plant: Plant, kind: Machine) -> None:
    part, table = plant.part, "links" if plant.is_plain else "units"
    if plant.is_plain:
        ends, trips = (None, plant.bus), kind != "dummy"
        add_link(part, ends, plant.low_mw, plant.high_mw, plant.price, can_trip=trips)
    else:
        add_unit(plant, synchronous=False, can_trip=kind != "dummy")
    if kind == "dummy":
        part.note(
            f"Generators that stand for shedding or trade become {table} with no inertia or "
            "reserve. What they give is not reported as shed"
        )
    else:
        part.note(
            "Wind, solar and the like with a varying cost, a ramp or a commitment become "
            f"{table} with no inertia or reserve. They do not count in the loss of wind"
        )


def _kinds(parts: Parts, plants: list[Plant], peak_mw: float) -> list[Machine]:
    """By their words, and failing that by their bus, their series, their size and their price."""
    direct = {bus.name for bus in parts.of("Bus") if bus.static["carrier"].upper() == "DC"}
    prices = np.array([plant.price.max() for plant in plants])
    outsize = oversized([plant.high_mw.max() for plant in plants], prices, peak_mw)

    def kind(plant: Plant, *, large: bool) -> Machine:
        if (named := machine(*plant.labels)) != "synchronous":
            return named
        if "wind" in plant.labels[0].lower():
            return "wind"
        if plant.bus in direct or _follows_weather(plant):
            return "inverter"
        size_mw, price = plant.high_mw.max(), plant.price.max()
        huge = np.isinf(plant.part.size) or size_mw >= _HUGE * peak_mw > 0
        next_price = prices.max(initial=0, where=prices < price)
        dear = price == prices.max() >= _DEAR and 1 <= next_price <= price / _LARGE
        return "dummy" if large or (plant.is_plain and (huge or dear)) else named

    return [kind(plant, large=large) for plant, large in zip(plants, outsize, strict=True)]


def _follows_weather(plant: Plant) -> bool:
    """Whether its p_max_pu is more than a derate or an outage of a machine."""
    levels = np.unique(plant.part.peek("p_max_pu"))
    if plant.committable or len(levels) == 1:
        return False
    if plant.is_plain and not plant.price.any():
        return True
    levels = levels[levels > 0]
    return len(levels) > 2 and levels[0] < levels[-1] / 2


def _is_shed_cost(dummy: Plant, plants: list[Plant], load_mw: Floats) -> bool:
    """Whether the setting gives the same optimum. It also prices a surplus, so none may pay."""
    others = [plant for plant in plants if plant is not dummy]
    return bool(
        dummy.is_plain
        and not _TRADE.search(" ".join(dummy.labels))
        and np.ptp(dummy.price) == 0
        and not dummy.low_mw.any()
        and (dummy.high_mw >= load_mw).all()
        and dummy.price[0] > max((np.abs(plant.price).max() for plant in others), default=0)
        and not any(plant.has_ramps or plant.low_mw.min() < 0 for plant in others)
        and (sum(plant.low_mw for plant in others) <= load_mw).all()
    )
