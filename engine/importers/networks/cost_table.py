"""The user's table of costs, which may give a network's generators any column of units."""

import math
from collections.abc import Hashable
from dataclasses import replace

from engine.case import CaseError, Fault
from engine.case.faults import abridged, file_error, likely, listed
from engine.case.reading.typed_tables import MatchedTable
from engine.case.schema import TABLES, Column
from engine.case.single_table import only_table, typed_rows
from engine.importers.conversion import Conversion, Row
from engine.importers.networks.network import Generator

_BLANK: dict[str, str | float] = {"text": "", "flag": False}
_TABLE = replace(
    TABLES["units"],
    columns=tuple(
        replace(column, default=_BLANK.get(column.kind, math.nan), default_from=None)
        for column in (*TABLES["units"].columns, Column("id", "Its id at its bus.", kind="text"))
    ),
)
_HEADINGS = {
    **dict.fromkeys(["busnumber", "busnum", "busno", "busid", "ibus"], "bus"),
    **dict.fromkeys(["machineid", "machid", "genid", "generatorid"], "id"),
    **dict.fromkeys(["cost", "price"], "energy_cost"),
}


def apply_cost_table(
    conversion: Conversion, fleet: list[Generator], name: str, data: bytes
) -> None:
    """Lay each row's cells over what the source says of its generator."""
    by_name = {generator.name.casefold(): generator for generator in fleet}
    by_bus: dict[str, list[Generator]] = {}
    for generator in fleet:
        by_bus.setdefault(generator.bus, []).append(generator)
    faults, seen = [], dict[int, int]()
    for number, row in _rows(conversion, name, data).items():
        found = _find(row, by_name, by_bus)
        if isinstance(found, str):
            faults.append(Fault(name, number, None, found))
        elif (earlier := seen.setdefault(id(found), number)) != number:
            faults.append(Fault(name, number, None, f"{found.name} is also in row {earlier}"))
        else:
            _apply(found, row)
    if faults and not seen:  # the table is for another network, or names its rows otherwise
        others = f". Nor do its other {len(faults) - 1:,} rows fit" * (len(faults) > 1)
        raise CaseError([replace(faults[0], cause=faults[0].cause + others)])
    if faults:
        raise CaseError(abridged(faults, len(faults)))


def _rows(conversion: Conversion, name: str, data: bytes) -> dict[int, Row]:
    """The filled cells of each row, by its number."""
    matched = MatchedTable(_TABLE, only_table(name, data, "costs"), aliases=_HEADINGS)
    frame, notes = typed_rows(name, matched)
    if not {"unit", "bus"} & matched.given.keys():
        raise file_error(name, "needs a column unit, or the columns bus and id")
    conversion.reading += notes
    if matched.currencies:
        conversion.settings["currency"] = min(matched.currencies)
    cells: dict[Hashable, list[str]] = {c: [*matched.cells(c)] for c in matched.given}
    return {
        number: {str(c): value for c, value in row.items() if c in cells and cells[c][n]}
        for n, (number, row) in enumerate(zip(frame.index, frame.to_dict("records"), strict=True))
    }


def _find(
    row: Row, by_name: dict[str, Generator], by_bus: dict[str, list[Generator]]
) -> Generator | str:
    """The generator that a row is about, or else why there is none."""
    row = row | {key: row[key].removesuffix(".0") for key in ("bus", "id") if key in row}
    name, bus = row.get("unit", ""), row.get("bus")
    if named := by_name.get(name.casefold()):
        if (bus or named.bus, row.get("id", named.id).upper()) != (named.bus, named.id):
            return f"{name} is at bus {named.bus} with id {named.id}; correct the name or the place"
        return named
    if bus is None:
        names = [generator.name for generator in by_name.values()]
        hint = likely(name, names) or f"; they are {listed(names)}"
        return f"'{name}' is not among the generators{hint}" if name else "needs a unit or a bus"
    if not (there := by_bus.get(bus)):
        return f"bus {bus} has no generator"
    wanted = str(row.get("id", name)).strip("' ").upper()
    found = [generator for generator in there if generator.id == wanted]
    if found or (len(there) == 1 and "id" not in row):
        return (found or there)[0]
    return f"needs the id of a generator at bus {bus}: {listed([each.id for each in there])}"


def _apply(generator: Generator, row: Row) -> None:
    """A name that is given beside the bus and the id replaces the source's."""
    name = row.get("unit", generator.id)
    if name.upper() not in {generator.id, generator.name.upper()}:
        generator.name = name
    if "energy_cost" in row:
        generator.polynomial, generator.points = [row["energy_cost"], 0.0], []
    if "no_load_cost" in row and generator.points:
        generator.points = [(mw, cost + row["no_load_cost"]) for mw, cost in generator.points]
    elif "no_load_cost" in row and (generator.polynomial or not generator.columns["p_max_mw"]):
        generator.polynomial[-1:] = [row["no_load_cost"]]
    if row.get("inertia_s"):
        generator.machine, generator.follows_weather = "synchronous", False
    taken = {"unit", "bus", "id", "energy_cost", "no_load_cost"}
    generator.overridden = [column for column in row if column not in taken]
    generator.columns |= {column: row[column] for column in generator.overridden}
