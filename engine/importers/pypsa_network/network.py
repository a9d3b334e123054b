"""From a PyPSA network to the tables and settings that give its own optimum."""

import datetime as dt
from collections.abc import Mapping
from typing import Any

import numpy as np

from engine.arrays import Floats
from engine.case.faults import file_error
from engine.case.schema import TOTAL
from engine.importers.conversion import INERTIA_S, RESERVE_SHARE, Conversion, stem
from engine.importers.pypsa_network.accounting import name_the_unread
from engine.importers.pypsa_network.demand import read_load
from engine.importers.pypsa_network.generators import add_plants, read_generators
from engine.importers.pypsa_network.grid import add_branches
from engine.importers.pypsa_network.parts import Parts
from engine.importers.pypsa_network.reading import read_network, unread_files
from engine.importers.pypsa_network.scenarios import join_scenarios
from engine.importers.pypsa_network.sectors import Sectors
from engine.importers.pypsa_network.snapshots import Day, choose_day
from engine.importers.request import Extras

_PLACES = ("bus", "from_bus", "to_bus")
_AS_IN_PYPSA = (
    "To match PyPSA, the import turned frequency security off, and forbade overload and any "
    "shedding that no generator stands for."
)
_ASSUMED = (
    f"The source has no inertia or reserve: every synchronous unit is given {INERTIA_S:g} s, and "
    f"marked, and may hold up to {RESERVE_SHARE:.0%} of its Pmax at no cost."
)


def convert(source: str, files: Mapping[str, bytes], extras: Extras) -> Conversion:
    """Map the day `extras.date`, or all snapshots; raise DateNeededError if they are too many."""
    network = read_network(source, files)
    conversion = convert_network(source, network, extras.date)
    conversion.leave_out("Files that PyPSA does not read", *unread_files(network, files))
    return conversion


def convert_network(source: str, network: Any, date: dt.date | None) -> Conversion:
    """The same for a network in memory, whose dependent values have been calculated."""
    if network.has_investment_periods:
        cause = "has investment periods, and a case has one fleet; export one period alone"
        raise file_error(source, cause)
    day = choose_day(source, network, date)
    name = stem(source) if network.name in {"", "Unnamed Network"} else network.name
    if not network.has_scenarios:
        return _convert_day(source, name, network, day)
    weights = network.scenario_weightings["weight"]
    each = {s: _convert_day(source, name, network.get_scenario(s), day) for s in weights.index}
    conversion = join_scenarios(each, weights)
    if network.has_risk_preference:
        conversion.notes.append("The risk preference is left out: the cost is the expected one.")
    return conversion


def _convert_day(source: str, name: str, network: Any, day: Day) -> Conversion:
    conversion = Conversion(
        source,
        name=name,
        step_minutes=round(60 * day.step_h, 6),
        start=day.start,
        frequency_security=False,
        shed_cost="forbidden",
        overload_cost="forbidden",
    )
    conversion.notes += [_AS_IN_PYPSA, *day.notes()]
    parts = Parts(network, day, conversion)
    for part in parts:
        if "active" in part.static and not part["active"]:
            part.drop("as they are not active")
    for bus in parts.of("Bus"):
        parts.name("buses", bus)
    sectors = Sectors(parts)
    plants = sectors.add_all() + read_generators(parts, sectors.grid)
    add_branches(parts)
    load_mw = read_load(parts, plants)
    total_mw = sum(load_mw.values(), np.zeros(len(day.rows)))
    one_node = len({*load_mw, *(plant.bus for plant in plants), *_used_buses(conversion)}) == 1
    add_plants(parts, plants, total_mw, one_node=one_node)
    if any(row.get("inertia_assumed") for row in conversion.rows.get("units", [])):
        conversion.notes.append(_ASSUMED)
    if "units" not in conversion.rows:
        _stand_in_for_units(parts)
    _add_buses(parts, sectors.grid, load_mw, total_mw)
    name_the_unread(parts)
    return conversion


def _used_buses(conversion: Conversion) -> set[str]:
    rows = (row for table in conversion.rows.values() for row in table)
    return {row[key] for row in rows for key in _PLACES if row.get(key)}


def _add_buses(parts: Parts, grid: set[str], load_mw: dict[str, Floats], total_mw: Floats) -> None:
    """Those that have anything on them. One alone needs no network."""
    conversion, used = parts.conversion, {*load_mw, *_used_buses(parts.conversion)}
    for bus in parts.of("Bus"):
        if bus.name in grid - used:
            bus.drop("as buses with nothing on them")
    buses = [(bus.name, bus["x"], bus["y"]) for bus in parts.of("Bus") if bus.name in used]
    if len(used) == 1:
        for table, rows in conversion.rows.items():
            conversion.rows[table] = [{k: r[k] for k in r if k not in _PLACES} for r in rows]
        conversion.hourly("load", {TOTAL: total_mw})
        return
    placed = any(x or y for _, x, y in buses)
    added = conversion.rows.pop("buses", [])
    for name, x, y in buses:
        conversion.add("buses", bus=name, **({"x": x, "y": y} if placed else {}))
    conversion.rows["buses"] += added
    conversion.hourly("load", load_mw)


def _stand_in_for_units(parts: Parts) -> None:
    """A case needs a unit, if only in name. A network with no supply at all is refused."""
    conversion = parts.conversion
    supply = conversion.rows.keys() & {"links", "wind_farms", "renewables", "storage"}
    if not supply and conversion.settings["shed_cost"] == "forbidden":
        cause = "has no plant with any capacity"
        if any(part.static["p_nom_extendable"] for part in parts.by_kind["Generator"]):
            cause += "; optimise it in PyPSA, which sizes the extendable ones, and export it again"
        raise file_error(conversion.source, cause)
    bus = min(_used_buses(conversion), default=None)
    nothing = dict.fromkeys(("p_max_mw", "inertia_s", "energy_cost", "reserve_max_mw"), 0)
    conversion.add("units", unit="No unit", bus=bus, rating_mva=1, **nothing)
    conversion.notes.append("The network has no synchronous plant, so 'No unit' fills that table.")
