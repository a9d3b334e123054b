"""A MATPOWER case: one moment of a network, to which the user's tables give a day."""

import math
from collections.abc import Collection, Iterator

from engine.importers.accounting import name_unread
from engine.importers.conversion import Conversion, stem
from engine.importers.curves import one_price
from engine.importers.matpower.file import MatpowerFile, parse
from engine.importers.matpower.units import cost_rows, generators
from engine.importers.networks.day import add_network
from engine.importers.networks.network import Branch, Bus, DcLine, Names, Network, bus_of, finite
from engine.importers.networks.records import Record, layout
from engine.importers.request import Extras

_ISOLATED = 4
_BUS = layout(
    "BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM=1 VA BASE_KV ZONE=1 VMAX VMIN "
    "LAM_P LAM_Q MU_VMAX MU_VMIN"
)
_BRANCH = layout(
    "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS ANGMIN=-360 ANGMAX=360 "
    "PF QF PT QT MU_SF MU_ST MU_ANGMIN MU_ANGMAX"
)
_DC_LINE = layout(
    "F_BUS T_BUS BR_STATUS PF PT QF QT VF=1 VT=1 PMIN PMAX QMINF QMAXF QMINT QMAXT LOSS0 LOSS1 "
    "MU_PMIN MU_PMAX MU_QMINF MU_QMAXF MU_QMINT MU_QMAXT"
)
_IDLE = {
    "voltages and reactive power": r"Q\w+|BS|V[MGFT]|VM(AX|IN)|BASE_KV|BR_B|PC[12]|RAMP_Q",
    "resistance": "BR_R",
    "a solved state": r"VA|P[FT]|APF|(LAM|MU)_\w+|mpc\.(f|et|success|iterations)",
    "labels": r"ZONE|mpc\.(areas|(bus|branch)_name)",
}
_MISSED = {"losses of DC lines": "LOSS[01]"}


def convert(name: str, data: bytes, extras: Extras) -> Conversion:
    """Map the file, beside the user's tables if there are any."""
    file = parse(name, data)
    bases = file.records("baseMVA", layout("baseMVA"), 1)
    base_mva = bases[0]["baseMVA"] if bases else 100.0
    conversion = Conversion(name, name=stem(name), base_mva=base_mva)
    buses, names = _buses(conversion, file), Names()
    branches = [
        _branch(conversion, row, buses, names, base_mva)
        for row in file.records("branch", _BRANCH, 11)
    ]
    dc_lines = [*_dc_lines(conversion, file, buses, names)]
    fleet = generators(conversion, file, buses, base_mva)
    add_network(conversion, Network(buses, branches, dc_lines, fleet), extras)
    name_unread(conversion, file.unread(), _IDLE, _MISSED)
    return conversion


def _buses(conversion: Conversion, file: MatpowerFile) -> dict[str, Bus]:
    buses = {}
    for row in file.records("bus", _BUS, 7):
        if (name := row.key("BUS_I")) in buses:
            raise row.error(f"bus {name} appears twice")
        area = f"Area {row.key('BUS_AREA')}"
        buses[name] = Bus(area, row["PD"] + row["GS"], row["BUS_TYPE"] != _ISOLATED)
        if row["GS"]:
            conversion.note_of("A shunt's conductance counts as load at these buses", name)
    return buses


def _branch(
    conversion: Conversion, row: Record, buses: Collection[str], names: Names, base_mva: float
) -> Branch:
    ends = bus_of(row, "F_BUS", buses), bus_of(row, "T_BUS", buses)
    name, reactance = names("-".join(ends)), row["BR_X"] * (row["TAP"] or 1)
    limit_mw, in_service = row["RATE_A"], row["BR_STATUS"] > 0
    emergency_mw = row["RATE_C"] or row["RATE_B"]
    if row["RATE_C"] and row.words[6] in {row.words[5], row.words[7]}:
        row.settle("RATE_B")  # it only repeats another rating
    below, above = _angle_room(row)
    mw_per_deg = math.radians(base_mva) / abs(reactance) if reactance else math.inf
    if in_service and (room_mw := min(below, above) * mw_per_deg) < (limit_mw or math.inf):
        if below == above:
            limit_mw, emergency_mw = room_mw, emergency_mw or limit_mw
            conversion.note_of("An angle limit is tighter than the rating, and replaces it", name)
        else:
            conversion.leave_out("Angle limits that differ by direction are left out", name)
    return Branch(name, ends, reactance, limit_mw, emergency_mw, row["SHIFT"], in_service)


def _angle_room(row: Record) -> tuple[float, float]:
    """How far the angle across the reactance may go each way, in degrees."""
    low, high, shift = row["ANGMIN"], row["ANGMAX"], row["SHIFT"]
    if low == high == 0:
        return math.inf, math.inf
    return shift - low if low > -360 else math.inf, high - shift if high < 360 else math.inf


def _dc_lines(
    conversion: Conversion, file: MatpowerFile, buses: Collection[str], names: Names
) -> Iterator[DcLine]:
    costs = cost_rows(file, "dclinecost")
    for n, row in enumerate(file.records("dcline", _DC_LINE, 11)):
        ends = bus_of(row, "F_BUS", buses), bus_of(row, "T_BUS", buses)
        name, price = names(f"DC {'-'.join(ends)}"), 0.0
        low_mw, high_mw = finite(row["PMIN"]), finite(row["PMAX"])
        if n < len(costs):
            price, whole = one_price(costs[n].polynomial, costs[n].points, high_mw)
            if not whole:
                text = "All but a mean price per MWh is left out of the costs of these DC lines"
                conversion.leave_out(text, name)
        yield DcLine(name, ends, low_mw, high_mw, price, row["BR_STATUS"] > 0)
