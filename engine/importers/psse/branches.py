"""The lines, transformers and DC lines of a RAW file."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from engine.importers.conversion import Conversion
from engine.importers.networks.network import Branch, Bus, DcLine, Names, bus_of
from engine.importers.networks.records import Record
from engine.importers.psse.file import RawFile

_WINDING_OUT = (4, 2, 3)
"""The STAT that takes out only the first, the second or the third winding."""
_FLOW_CONTROL = {3, 5}
_CURRENT_CONTROL = 2
_POWER_CONTROL = 2


@dataclass
class Branches:
    """Reads them. A three-winding transformer adds its star point to `buses`."""

    conversion: Conversion
    file: RawFile
    buses: dict[str, Bus]
    bus_records: Mapping[str, Record]
    _names: Names = field(default_factory=Names)

    def ac(self) -> Iterator[Branch]:
        """Lines, switches, and a branch for each transformer, or for each of three windings."""
        for row in (*self.file.records("branch"), *self.file.records("switching device")):
            start, end = self._ends(row, "IJ")
            name = self._names(f"{start}-{end}-{row.text('CKT')}")
            yield Branch(name, (start, end), row["X"], *_ratings(row), 0, row["STAT"] > 0)
        for head, impedances, *windings in self.file.items["transformer"]:
            yield from self._transformer(head, impedances, windings)

    def dc(self) -> Iterator[DcLine]:
        """Two-terminal lines and VSC lines."""
        for head, *converters in self.file.items.get("DC line", []):
            start, end = (bus_of(each, "IP", self.buses) for each in converters)
            scale = head["VSCHD"] / 1000 if head["MDC"] == _CURRENT_CONTROL else 1
            yield self._unrated(head, (start, end), abs(head["SETVL"]) * scale, on=head["MDC"] > 0)
        for head, *converters in self.file.items.get("VSC line", []):
            start, end = (bus_of(each, "IBUS", self.buses) for each in converters)
            types = [each["TYPE"] for each in converters]
            on = head["MDC"] > 0 and all(types)
            # A set point is what a converter feeds into the AC network.
            fed = [each["DCSET"] * (each["TYPE"] == _POWER_CONTROL) for each in converters]
            if ratings := [each["SMAX"] for each in converters if each["SMAX"] > 0]:
                yield DcLine(self._dc_name(head), (start, end), -min(ratings), min(ratings), 0, on)
            else:
                yield self._unrated(head, (start, end), fed[1] or -fed[0], on=on)

    def _unrated(self, head: Record, ends: tuple[str, str], mw: float, *, on: bool) -> DcLine:
        name = self._dc_name(head)
        if on:
            text = "A DC line with no rating may carry anything from zero to its set point"
            self.conversion.note_of(text, f"{name} ({abs(mw):g} MW)")
        return DcLine(name, ends, min(mw, 0), max(mw, 0), 0, on)

    def _dc_name(self, head: Record) -> str:
        name = head.text("NAME")
        return self._names(f"DC {name}".strip() if name.isdigit() or not name else name)

    def _ends(self, row: Record, fields: str) -> list[str]:
        return [bus_of(row, name, self.bus_records) for name in fields]

    def _transformer(
        self, head: Record, impedances: Record, windings: list[Record]
    ) -> Iterator[Branch]:
        for code in ("CW", "CZ"):
            if head[code] not in {1, 2, 3}:
                raise head.error(f"{code} is {head[code]:g}; it must be 1, 2 or 3")
        ends, status = self._ends(head, "IJK"[: len(windings)]), head["STAT"]
        name = self._names("-".join([*ends, head.text("CKT")]))
        ratios = [self._ratio(head, *each) for each in zip(windings, ends, strict=True)]
        if {abs(each["COD"]) for each in windings} & _FLOW_CONTROL and status:
            self.conversion.leave_out("Phase shifters are held at their present angle", name)
        if len(windings) == 2:
            reactance = self._reactance(head, impedances, "1-2") * math.prod(ratios)
            ratings, shift = _ratings(windings[0]), windings[0]["ANG"]
            yield Branch(name, (ends[0], ends[1]), reactance, *ratings, shift, status > 0)
            return
        between = [self._reactance(head, impedances, pair) for pair in ("2-3", "3-1", "1-2")]
        self.buses[star := f"Star {name}"] = Bus(self.buses[ends[0]].area)
        for n, (winding, bus) in enumerate(zip(windings, ends, strict=True)):
            reactance = round(sum(between) / 2 - between[n], 12) * ratios[n]
            ratings, on = _ratings(winding), status not in {0, _WINDING_OUT[n]}
            yield Branch(f"{name} w{n + 1}", (bus, star), reactance, *ratings, winding["ANG"], on)

    def _ratio(self, head: Record, winding: Record, bus: str) -> float:
        """The winding's voltage, in p.u. of its bus's."""
        bus_kv, nominal_kv = self.bus_records[bus]["BASKV"], winding["NOMV"]
        if winding.number("WINDV", 1) <= 0:
            raise winding.error("WINDV must be above 0")
        if head["CW"] == 1 or (head["CW"] == 3 and not nominal_kv):
            return winding.number("WINDV", 1)
        if bus_kv <= 0:
            raise winding.error(f"this winding is given in kV, but bus {bus} has no BASKV")
        if head["CW"] == 2:
            return winding.number("WINDV", bus_kv) / bus_kv
        return winding.number("WINDV", 1) * nominal_kv / bus_kv

    def _reactance(self, head: Record, row: Record, pair: str) -> float:
        """The reactance between two windings, on the system's base."""
        system_mva = self.file.header["SBASE"]
        reactance, own_mva = row[f"X{pair}"], row.number(f"SBASE{pair}", system_mva)
        if head["CZ"] == 1:
            return reactance
        if own_mva <= 0:
            raise row.error(f"SBASE{pair} must be above 0")
        if head["CZ"] == 3:  # the load loss in W, and the size of the impedance
            resistance = row[f"R{pair}"] / 1e6 / own_mva
            if abs(resistance) > abs(reactance):
                raise row.error(f"the load loss R{pair} is more than the impedance X{pair} allows")
            reactance = math.sqrt((reactance - resistance) * (reactance + resistance))
        return reactance * system_mva / own_mva


def _ratings(row: Record) -> tuple[float, float]:
    """Rating A is the usual limit, and B that after an outage."""
    return row["RATE1"], row["RATE2"]
