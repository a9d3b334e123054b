"""A MATPOWER case: one moment of a network, to which the user's tables give a day."""

import math
from collections import Counter

import pandas as pd

from engine.case import CaseError
from engine.case.faults import file_error, listed
from engine.case.schema import TOTAL
from engine.importers.conversion import ASSUMED_INERTIA, ASSUMED_RESERVE, Conversion, stem
from engine.importers.matpower_file import MatpowerFile, parse
from engine.importers.matpower_units import Generator, add_unit, generators
from engine.importers.request import Extras
from engine.importers.user_tables import read_tables

_ISOLATED = 4
_FLAT_HOURS = 24


def convert(name: str, data: bytes, extras: Extras) -> Conversion:
    """Map the file, beside the user's load, wind and wind_farms tables if there are any."""
    file = parse(name, data)
    if file.code_lines:
        cause = (
            "changes a table by code, which is not run here; "
            "load the case in MATPOWER and write it out with savecase"
        )
        raise CaseError([file.fault(file.code_lines[0], cause)])
    conversion = Conversion(name, name=stem(name))
    demand_mw, dropped = _add_network(conversion, file)
    fleet = generators(file)
    areas = [bus["area"] for bus in conversion.rows.get("buses", [])]
    given = read_tables(extras, [*demand_mw, *areas, *(generator.name for generator in fleet)])
    conversion.frames |= given.frames
    conversion.notes += given.notes
    conversion.settings |= given.clock
    if given.step_minutes:
        conversion.settings["step_minutes"] = given.step_minutes
    if "load" not in given.frames:
        _add_flat_load(conversion, demand_mw, given.frames.get("wind"))
    hours = conversion.frames["load"]["hour"].nunique()
    fixed = {f"Injection {bus}": (bus, -mw) for bus, mw in demand_mw.items() if mw < 0}
    conversion.note_of("A negative load becomes a plant with that output all day", *fixed)
    conversion.hourly("renewable_minimum", {p: [mw] * hours for p, (_, mw) in fixed.items()})
    plants = fixed | _add_generators(conversion, fleet, dropped)
    conversion.rows["renewables"] = [{"plant": p, "bus": bus} for p, (bus, _) in plants.items()]
    conversion.hourly("renewable_output", {p: [mw] * hours for p, (_, mw) in plants.items()})
    conversion.notes += [
        ASSUMED_INERTIA,
        f"{ASSUMED_RESERVE}, at no cost. Minimum times are 1 h, and the initial state is unknown.",
        (
            "Frequency settings are the defaults, at 50 Hz, and the only loss secured is a share "
            "of the wind: set disturbance_mw to the largest infeed."
        ),
        (
            "The network is a DC one: resistance, reactive power, voltages and angle limits are "
            "left out."
        ),
    ]
    return conversion


def _add_network(conversion: Conversion, file: MatpowerFile) -> tuple[dict[str, float], set[str]]:
    """Add the buses and lines. Return each bus's demand, and the buses that were left out."""
    buses = [row for _, row in file.numbers("bus", 7)]
    dropped = {_bus(row[0]) for row in buses if row[1] == _ISOLATED}
    conversion.note_of("Left out with all that is on them, as isolated buses", *sorted(dropped))
    joined = _add_lines(conversion, file, dropped)
    joined |= {_bus(row[0]) for _, row in file.numbers("gen", 10) if row[7] > 0}
    demand_mw = {}
    for number, _, load_mw, _, shunt_mw, _, area, *_ in buses:
        if (bus := _bus(number)) in dropped:
            continue
        if bus not in joined and not load_mw + shunt_mw:
            conversion.note_of("Left out, as buses with nothing in service on them", bus)
            dropped.add(bus)
            continue
        demand_mw[bus] = load_mw + shunt_mw
        conversion.add("buses", bus=bus, area=f"Area {area:g}", load_mw=max(demand_mw[bus], 0))
        if shunt_mw:
            conversion.note_of("A shunt's conductance counts as load at these buses", bus)
    links = (f"{words[0]}-{words[1]}" for _, words in file.arrays.get("dcline", []) if words[1:])
    conversion.note_of("DC lines are left out", *links)
    return demand_mw, dropped


def _add_lines(conversion: Conversion, file: MatpowerFile, dropped: set[str]) -> set[str]:
    seen: Counter[str] = Counter()
    joined: set[str] = set()
    for _, row in file.numbers("branch", 11):
        start, end = _bus(row[0]), _bus(row[1])
        reactance, rating, tap, shift, status = row[3], row[5], row[8], row[9], row[10]
        seen[line := f"{start}-{end}"] += 1
        line += f" ({seen[line]})" if seen[line] > 1 else ""
        if not status or {start, end} & dropped:
            conversion.note_of("Left out, as branches out of service", line)
            continue
        if shift:
            conversion.note_of("Phase shifts are taken as zero, which changes the flows", line)
        joined |= {start, end}
        electrical = {"reactance_pu": reactance * (tap or 1), "limit_mw": rating or math.inf}
        conversion.add("lines", line=line, from_bus=start, to_bus=end, **electrical)
    return joined


def _add_flat_load(
    conversion: Conversion, demand_mw: dict[str, float], wind: pd.DataFrame | None
) -> None:
    hours = _FLAT_HOURS if wind is None else wind["hour"].nunique()
    total = sum(max(mw, 0) for mw in demand_mw.values())
    conversion.hourly("load", {TOTAL: [total] * hours})
    conversion.notes.append(
        f"No load table was given, so the day is flat: {hours} steps at the file's {total:,g} MW."
    )


def _add_generators(
    conversion: Conversion, fleet: list[Generator], dropped: set[str]
) -> dict[str, tuple[str, float]]:
    """Add the units and the farms. Return the bus and output of each other plant."""
    farms, plants = _farms(conversion, fleet), {}
    for generator in fleet:
        name = generator.name
        if name in farms:
            if "wind_farms" not in conversion.frames:
                conversion.add_farm(name, generator.bus, generator.p_max_mw)
            if not generator.in_service:
                conversion.note_of("Put in service, as your tables name them as farms", name)
        elif not generator.in_service or generator.bus in dropped:
            conversion.note_of("Left out, as generators out of service", name)
        elif generator.p_max_mw <= 0:
            conversion.note_of("Left out, as condensers or dispatchable loads (Pmax ≤ 0)", name)
        elif generator.is_wind or generator.is_solar:
            plants[name] = (generator.bus, max(generator.output_mw, 0))
            conversion.note_of("Wind and solar with no table can give their Pg all day", name)
        else:
            add_unit(conversion, generator)
    return plants


def _farms(conversion: Conversion, fleet: list[Generator]) -> set[str]:
    """The names that the user's tables make wind farms of."""
    if "wind_farms" in conversion.frames:
        return set(conversion.frames["wind_farms"]["farm"])
    if (wind := conversion.frames.get("wind")) is None:
        conversion.notes.append("No wind table was given, so there are no farms and one scenario.")
        return set()
    columns = [name for name in wind.columns if name not in {"scenario", "hour"}]
    names = [generator.name for generator in fleet]
    how = "add a wind_farms table with farm, bus and capacity_mw"
    if columns == [TOTAL]:
        if farms := {g.name for g in fleet if g.is_wind and g.in_service}:
            return farms
        raise file_error(conversion.source, f"has no wind in service to share the total; {how}")
    if unknown := sorted(set(columns) - set(names)):
        raise file_error(
            "wind",
            f"{listed(unknown)}: not among the generators of {conversion.source} "
            f"({listed(names, 3)}); name the columns after them, or {how}",
        )
    return set(columns)


def _bus(number: float) -> str:
    return f"{number:.15g}"
