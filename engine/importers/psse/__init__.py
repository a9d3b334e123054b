"""A PSS/E case: the network from a RAW file, and the machines' inertia from a DYR file."""

from collections.abc import Mapping

from engine.case.faults import listed
from engine.importers.accounting import name_unread
from engine.importers.conversion import Conversion, stem
from engine.importers.machines import machine
from engine.importers.networks.day import add_network
from engine.importers.networks.network import (
    NO_LIMIT_MW,
    Bus,
    Generator,
    Network,
    bus_of,
    usual_rating,
)
from engine.importers.networks.records import Record
from engine.importers.psse import layouts
from engine.importers.psse.branches import Branches
from engine.importers.psse.dynamics import Dynamics, read_dynamics
from engine.importers.psse.file import RawFile, parse
from engine.importers.request import Extras

_ISOLATED = 4
_ENDLESS_H = 9999


def convert(name: str, data: bytes, extras: Extras) -> Conversion:
    """Map the RAW file, beside the DYR file and the user's tables if there are any."""
    file = parse(name, data)
    conversion = Conversion(name, name=stem(name), base_mva=file.header["SBASE"])
    if hz := file.header["BASFRQ"]:
        conversion.settings["nominal_hz"] = hz
    records: dict[str, Record] = {}
    for row in file.records("bus"):
        if records.setdefault(row.key("I"), row) is not row:
            raise row.error(f"bus {row.key('I')} appears twice")
    buses = _buses(conversion, file, records)
    branches = Branches(conversion, file, buses, records)
    fleet = _generators(conversion, file, records, extras)
    network = Network(buses, [*branches.ac()], [*branches.dc()], fleet, _area_names(file, buses))
    add_network(conversion, network, extras)
    name_unread(conversion, file.unread(), layouts.IDLE, layouts.MISSED)
    return conversion


def _buses(conversion: Conversion, file: RawFile, records: Mapping[str, Record]) -> dict[str, Bus]:
    """Loads and shunts are taken at nominal voltage."""
    buses = {
        name: Bus(f"Area {row.key('AREA')}", 0, row["IDE"] != _ISOLATED)
        for name, row in records.items()
    }
    for row in file.records("load"):
        bus = bus_of(row, "I", buses)
        if not row["STATUS"]:
            conversion.leave_out("Left out, as loads out of service", f"{bus}-{row.text('ID')}")
            row.settle()
            continue
        buses[bus].load_mw += row["PL"] + row["IP"] + row["YP"]
        if row["DGENP"] * row["DGENM"]:
            buses[bus].load_mw -= row["DGENP"]
            conversion.note_of("Distributed generation is netted off the load at these buses", bus)
    for row in (*records.values(), *file.records("fixed shunt")):
        bus, drawn_mw = bus_of(row, "I", buses), row["GL"]
        if (row.kind == "bus" or row["STATUS"]) and drawn_mw:
            buses[bus].load_mw += drawn_mw
            conversion.note_of("A shunt's conductance counts as load at these buses", bus)
    return buses


def _area_names(file: RawFile, buses: Mapping[str, Bus]) -> dict[str, str]:
    """The areas' own names, if they tell them from each other and from the buses."""
    names = {f"Area {row.key('I')}": row.text("ARNAME") for row in file.records("area")}
    names = {area: name for area, name in names.items() if name and not name.isdigit()}
    taken = {bus.area for bus in buses.values()}
    distinct = len({*names.values()} - taken) == len(names)
    return names if distinct else {}


def _generators(
    conversion: Conversion, file: RawFile, buses: Mapping[str, Record], extras: Extras
) -> list[Generator]:
    dyr, base_mva = extras.tables.get("dynamics"), file.header["SBASE"]
    dynamics = read_dynamics(*dyr) if dyr else None
    fleet: dict[tuple[str, str], Generator] = {}
    for row in file.records("generator"):
        each = _generator(conversion, row, bus_of(row, "I", buses), base_mva)
        if fleet.setdefault((each.bus, each.id), each) is not each:
            raise row.error(f"bus {each.bus} has a second generator with the id {each.id}")
        _tell_kind(conversion, each, row, buses[each.bus].text("NAME"), dynamics)
        if "inertia_s" in each.columns:
            each.columns["rating_mva"] = row.number("MBASE", base_mva)
    if dynamics is None:
        conversion.notes.append(
            "No DYR file was given, so no machine has its own inertia. One that lies beside the "
            "RAW file is read only if you name it (--dyr), or give both or their folder."
        )
        return [*fleet.values()]
    strays = [key for key in (*dynamics.inertia_s, *dynamics.converters) if key not in fleet]
    text = "Left out, as DYR records of machines that the RAW file does not have"
    conversion.leave_out(text, *map("-".join, strays))
    if dynamics.others:
        conversion.notes.append(
            "Only H is taken from the DYR file. Governors, exciters and its other models are left "
            f"out: {listed([*dynamics.others], 30)}."
        )
    return [*fleet.values()]


def _generator(conversion: Conversion, row: Record, bus: str, base_mva: float) -> Generator:
    machine_id, output_mw, in_service = row.text("ID").upper(), row["PG"], row["STAT"] > 0
    name, low, high = f"G{bus}-{machine_id}", row["PB"], row["PT"]
    rating_mva = row.number("MBASE", base_mva)
    if high in NO_LIMIT_MW:
        high = max(rating_mva, output_mw)
        if in_service:
            conversion.note_of("With no PT, Pmax is MBASE, or PG if that is more", name)
    if output_mw < 0 and (low < 0 or high <= 0):
        low, high = output_mw, 0.0  # a pump, or an export
    elif -low in NO_LIMIT_MW or high <= 0:
        low = 0.0
    if output_mw > 0 >= high:
        low = high = output_mw
        if in_service:
            conversion.note_of("With a PT of zero, Pmin and Pmax are PG", name)
    columns = {"p_min_mw": low, "p_max_mw": high}
    reactive_mvar = 0 if high else max(abs(row["QT"]), abs(row["QB"]))
    columns |= usual_rating(rating_mva, high, reactive_mvar, base_mva)
    return Generator(name, bus, machine_id, output_mw, in_service, columns)


def _tell_kind(
    conversion: Conversion, each: Generator, row: Record, bus_name: str, dynamics: Dynamics | None
) -> None:
    """Its model says what it is; without one, WMOD does, and then its bus's name."""
    key, named, renewable = (each.bus, each.id), machine(each.id, bus_name), row["WMOD"] > 0
    kinds = dynamics.converters.get(key, set()) if dynamics else set()
    if dynamics and key in dynamics.inertia_s:
        inertia_s = dynamics.inertia_s[key]
        each.columns["inertia_s"] = inertia_s if inertia_s < _ENDLESS_H else 0.0
        if not each.columns["inertia_s"] and each.in_service:
            text = f"An H of zero, or of {_ENDLESS_H} or more, marks an infinite bus and is none"
            conversion.note_of(text, each.name)
    elif "static" in kinds:
        each.machine = "inverter"
    elif kinds or renewable or named in {"wind", "inverter"}:
        wind = "wind" in kinds or ("solar" not in kinds and named != "inverter")
        each.machine, each.follows_weather = "wind" if wind else "inverter", True
    elif dynamics:
        each.columns["inertia_s"] = 0.0
        if each.in_service:
            text = "The DYR file has no known machine model for these, so H is 0 unless you give it"
            conversion.note_of(text, each.name)
    else:
        each.machine = named
