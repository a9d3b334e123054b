"""From one moment of a network to a case: the user's tables give it costs and a day."""

import pandas as pd

from engine.case.assumptions import LOAD, WIND
from engine.case.faults import file_error, listed
from engine.case.schema import TOTAL
from engine.importers.conversion import Conversion
from engine.importers.networks.cost_table import apply_cost_table
from engine.importers.networks.network import (
    NO_LIMIT_MW,
    Branch,
    DcLine,
    Generator,
    Network,
    add_lines,
)
from engine.importers.networks.units import add_units, plain_price
from engine.importers.request import Extras
from engine.importers.user_tables import read_tables

FLAT_HOURS = 24
_Plants = dict[str, tuple[str, float, float]]
"""The bus, the output and the price of each plant."""


def add_network(conversion: Conversion, network: Network, extras: Extras) -> None:
    """Fill in the whole case."""
    if "costs" in extras.tables:
        apply_cost_table(conversion, network.generators, *extras.tables["costs"])
    dead = [name for name, bus in network.buses.items() if not bus.in_service]
    text = "Left out with all that is on them, as isolated buses"
    conversion.leave_out(text, *dead, bears_on=["load", "wind_farms"])
    _add_branches(conversion, network, set(dead))
    for generator in network.generators:
        generator.in_service &= generator.bus not in dead
    fleet = _without_loads(conversion, network)
    _add_tables(conversion, network, extras)
    farms = _add_farms(conversion, fleet)
    demand_mw = _add_buses(conversion, network)
    if "load" not in conversion.frames:
        _add_flat_load(conversion, demand_mw)
    feeding = [
        bus for bus, mw in demand_mw.items() if mw < 0 and bus not in conversion.frames["load"]
    ]
    fixed = {f"Injection {bus}": (bus, -demand_mw[bus], 0.0) for bus in feeding}
    conversion.note_of("A negative load becomes a plant with that output all day", *fixed)
    units, plants = _sorted_out(conversion, [g for g in fleet if g.name not in farms])
    own_mw = sum(max(mw, 0) for mw in demand_mw.values())
    add_units(conversion, units, max(own_mw, conversion.peak_load_mw))
    _add_plants(conversion, fixed, plants)
    hz = conversion.settings.get("nominal_hz", 50)
    conversion.notes.append(
        f"The file gives no frequency limits and no loss, so the import took the defaults, at "
        f"{hz:g} Hz. Those secure only a share of the wind, until you set disturbance_mw."
    )


def _add_branches(conversion: Conversion, network: Network, dead: set[str]) -> None:
    every: list[Branch | DcLine] = [*network.branches, *network.dc_lines]
    out = [each.name for each in every if not each.in_service or not dead.isdisjoint(each.ends)]
    conversion.leave_out("Left out, as branches out of service", *out)
    gone = set(out)
    add_lines(conversion, (branch for branch in network.branches if branch.name not in gone))
    for line in (line for line in network.dc_lines if line.name not in gone):
        ends = {"from_bus": line.ends[0], "to_bus": line.ends[1]}
        flows = {"min_mw": line.min_mw, "max_mw": line.max_mw}
        conversion.add("links", link=line.name, **ends, **flows, energy_cost=line.energy_cost)


def _without_loads(conversion: Conversion, network: Network) -> list[Generator]:
    """Move the generators that can only draw power into their buses' load. Return the others."""
    fleet = []
    for each in network.generators:
        low, high = each.columns["p_min_mw"], each.columns["p_max_mw"]
        if each.in_service and -low in NO_LIMIT_MW and high <= 0:
            conversion.leave_out("Left out, as sinks that draw without limit", each.name)
        elif each.in_service and low < 0 and high <= 0:
            network.buses[each.bus].load_mw -= low
            text = "Generators that only draw power are firm load, whatever they bid"
            conversion.note_of(text, f"{each.name} ({-low:g} MW at bus {each.bus})")
        else:
            fleet.append(each)
    return fleet


def _add_tables(conversion: Conversion, network: Network, extras: Extras) -> None:
    areas = {bus.area for bus in network.buses.values()} | {*network.area_names.values()}
    names = [*network.buses, *sorted(areas), *(each.name for each in network.generators)]
    given = read_tables(extras, names)
    if "load" in given.frames:
        given.frames["load"] = given.frames["load"].rename(columns=network.area_names)
    conversion.frames |= given.frames
    conversion.reading += given.notes
    conversion.about |= given.assumed
    conversion.settings |= given.clock or ({"start": str(extras.date)} if extras.date else {})
    if given.step_minutes:
        conversion.settings["step_minutes"] = given.step_minutes


def _add_buses(conversion: Conversion, network: Network) -> dict[str, float]:
    """Add the buses that are in service, and return the demand at each."""
    live = {name: bus for name, bus in network.buses.items() if bus.in_service}
    for name, bus in live.items():
        area = network.area_names.get(bus.area, bus.area)
        conversion.add("buses", bus=name, area=area, load_mw=max(bus.load_mw, 0))
    return {name: bus.load_mw for name, bus in live.items()}


def _add_flat_load(conversion: Conversion, demand_mw: dict[str, float]) -> None:
    wind = conversion.frames.get("wind")
    hours = FLAT_HOURS if wind is None else wind["hour"].nunique()
    if not (total := sum(max(mw, 0) for mw in demand_mw.values())):
        cause = "has no load in service at any bus; give a load table with a column for each bus"
        raise file_error(conversion.source, cause)
    conversion.hourly("load", {TOTAL: [total] * hours})
    conversion.about[LOAD] = (
        f"No load table was given, so the day is flat: {hours} steps at the file's {total:,g} MW."
    )


def _sorted_out(conversion: Conversion, fleet: list[Generator]) -> tuple[list[Generator], _Plants]:
    """The generators to commit, and the plants that follow the weather."""
    units, plants = [], {}
    for each in fleet:
        if not each.in_service:
            text = "Left out, as generators out of service"
            conversion.leave_out(text, each.name, bears_on=["units"])
        elif each.follows_weather:
            plants[each.name] = (each.bus, max(each.output_mw, 0), plain_price(conversion, each))
            conversion.note_of(
                "Wind and solar with no table can give the file's output all day, with no minimum "
                "or inertia",
                each.name,
            )
        else:
            units.append(each)
    return units, plants


def _add_plants(conversion: Conversion, fixed: _Plants, free: _Plants) -> None:
    hours, plants = conversion.frames["load"]["hour"].nunique(), fixed | free
    for plant, (bus, _, price) in plants.items():
        conversion.add("renewables", plant=plant, bus=bus, energy_cost=price)
    for table, some in (("renewable_minimum", fixed), ("renewable_output", plants)):
        conversion.hourly(table, {plant: [mw] * hours for plant, (_, mw, _) in some.items()})


def _add_farms(conversion: Conversion, fleet: list[Generator]) -> set[str]:
    """Add the generators that the user's tables make wind farms of, and return their names."""
    own = conversion.frames.get("wind_farms")
    if own is None and "wind" not in conversion.frames:
        conversion.about[WIND] = "No wind table was given, so there are no farms and one scenario."
        return set()
    farms = (
        _in_wind(conversion, fleet, conversion.frames["wind"]) if own is None else {*own["farm"]}
    )
    for each in (each for each in fleet if each.name in farms):
        price = plain_price(conversion, each)
        if own is None:
            conversion.add_farm(each.name, each.bus, each.columns["p_max_mw"], energy_cost=price)
        else:
            own.loc[(own["farm"] == each.name) & own["energy_cost"].isna(), "energy_cost"] = price
        if not each.in_service:
            conversion.note_of("Put in service, as your tables name them as farms", each.name)
    return farms


def _in_wind(conversion: Conversion, fleet: list[Generator], wind: pd.DataFrame) -> set[str]:
    columns = [name for name in wind.columns if name not in {"scenario", "hour"}]
    names = [generator.name for generator in fleet]
    how = "add a wind_farms table with farm, bus and capacity_mw"
    if columns == [TOTAL]:
        if farms := {g.name for g in fleet if g.machine == "wind" and g.in_service}:
            return farms
        raise file_error(conversion.source, f"has no wind in service to share the total; {how}")
    if unknown := sorted(set(columns) - set(names)):
        raise file_error(
            "wind",
            f"{listed(unknown)}: not among the generators of {conversion.source} "
            f"({listed(names, 3)}); name the columns after them, or {how}",
        )
    return set(columns)
