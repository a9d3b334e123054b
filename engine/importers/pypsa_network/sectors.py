"""Tell the grid's buses from those of fuels, stores and other sectors, and map what joins them."""

import re

from engine.importers.pypsa_network.converters import (
    Port,
    add_transfer,
    intake_and_outlet,
    ports,
    read_burners,
)
from engine.importers.pypsa_network.parts import Part, Parts
from engine.importers.pypsa_network.plants import Plant
from engine.importers.pypsa_network.storage import add_storage_unit, add_store

Way = tuple[Port, Port]

_ELECTRIC = re.compile(r"|(hv)?[ad]c|el|power|.*(electric|voltage).*|elec|[lmh]v", re.IGNORECASE)
_ON_A_BUS = ("Generator", "Load", "Store", "StorageUnit")
_BEST_BURNER = 0.7
"""A link that is less efficient than this is a power plant, whatever its bus is called."""
_OTHER_SECTOR = "with the buses that are neither electric nor just a fuel or a store"


class Sectors:
    """`grid` holds the names of the buses that the case keeps."""

    def __init__(self, parts: Parts) -> None:
        self._parts = parts
        carriers = {bus.name: bus.static["carrier"] for bus in parts.of("Bus")}
        self._on: dict[str, list[Part]] = {bus: [] for bus in carriers}
        for part in parts.of(*_ON_A_BUS, "Line", "Transformer", "Link", "Process"):
            for bus in dict.fromkeys(_buses(part)):
                if bus not in carriers:
                    raise part.error(f"its bus '{bus}' is not among the network's buses")
                self._on[bus].append(part)
        converters = parts.of("Link", "Process")
        self._ways = {part: way for part in converters if (way := intake_and_outlet(part))}
        electric = {name for name in carriers.values() if _ELECTRIC.fullmatch(name)}
        electric = electric or {carriers[_buses(part)[0]] for part in parts.of("Load", "Line")}
        self.grid = {
            bus
            for bus, carrier in carriers.items()
            if carrier in electric and not (self._is_store(bus) or self._is_fuel(bus, _BEST_BURNER))
        }

    def add_all(self) -> list[Plant]:
        """Add the links and all storage, and return the plants that burn a fuel."""
        plants = []
        for bus in self._parts.of("Bus"):
            if bus.name not in self.grid:
                plants += self._add_beside(bus)
        for part in self._parts.of("Link", "Process"):
            way = self._ways.get(part)
            if way and way[0].bus != way[1].bus and {way[0].bus, way[1].bus} <= self.grid:
                add_transfer(*way)
            elif ("p_max_pu", "static") not in part.read:
                inside = {*_buses(part)} <= self.grid
                part.drop(
                    "as they do not carry power from one bus to another"
                    if inside
                    else _OTHER_SECTOR
                )
        for part in self._parts.of("StorageUnit"):
            add_storage_unit(part)
        for part in self._parts.of("Store"):
            if part.static["bus"] in self.grid:
                add_store(part, [])
        return plants

    def _add_beside(self, bus: Part) -> list[Plant]:
        """Fold a bus that is not the grid's into a store or into plants, or leave it out."""
        own = [part for part in self._on[bus.name] if part not in self._ways]
        ways = self._ways_at(bus.name)
        to_grid = [way for way in ways if way[0].bus == bus.name and way[1].bus in self.grid]
        bus.pass_over("x", "y")
        if self._is_store(bus.name) and any({w[0].bus, w[1].bus} & self.grid for w in ways):
            add_store(own[0], ways)
        elif self._is_fuel(bus.name) and to_grid:
            return read_burners(own, to_grid)
        else:
            for part in (bus, *own):
                if not part.dropped:
                    part.drop(_OTHER_SECTOR)
        return []

    def _ways_at(self, bus: str) -> list[Way]:
        ways = (self._ways[part] for part in self._on[bus] if part in self._ways)
        return [way for way in ways if bus in {way[0].bus, way[1].bus}]

    def _is_store(self, bus: str) -> bool:
        """One store, that can be charged from one other bus and discharged to it."""
        ways = self._ways_at(bus)
        rest = [part.component.name for part in self._on[bus] if part not in self._ways]
        ends = [(intake.bus, outlet.bus) for intake, outlet in ways]
        if rest != ["Store"] or len(ways) != len(self._on[bus]) - 1:
            return False
        if len(ways) == 1:
            return bool(ways[0][0].part.peek("p_min_pu").min() < 0) and ends[0][0] != ends[0][1]
        return len(ways) == 2 and ends[0] == ends[1][::-1] != ends[1]

    def _is_fuel(self, bus: str, efficiency: float = float("inf")) -> bool:
        """Only suppliers, and links below this efficiency that draw on them."""
        ways = self._ways_at(bus)
        rest = {part.component.name for part in self._on[bus] if part not in self._ways}
        return bool(ways and rest and rest <= {"Generator", "Store"}) and all(
            intake.bus == bus and (outlet.rate < -efficiency * intake.rate).all()
            for intake, outlet in ways
        )


def _buses(part: Part) -> list[str]:
    if part.component.name in _ON_A_BUS:
        return [part.static["bus"]]
    further = (
        [port.bus for port in ports(part)] if part.component.name in {"Link", "Process"} else []
    )
    return [part.static["bus0"], part.static["bus1"], *further]
