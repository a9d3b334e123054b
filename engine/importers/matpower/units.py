"""The generators of a MATPOWER case, and their costs."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass

from engine.case import CaseError
from engine.case.faults import file_error
from engine.case.rounding import Point
from engine.importers.conversion import Conversion, Row
from engine.importers.machines import is_solar, machine
from engine.importers.matpower.file import MatpowerFile
from engine.importers.networks.network import Generator, bus_of, finite, usual_rating
from engine.importers.networks.records import Record, layout

_PIECEWISE, _POLYNOMIAL = 1, 2
_GEN = layout(
    "GEN_BUS PG QG QMAX QMIN VG=1 MBASE GEN_STATUS PMAX PMIN PC1 PC2 QC1MIN QC1MAX QC2MIN QC2MAX "
    "RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF MU_PMAX MU_PMIN MU_QMAX MU_QMIN"
)
_CODES = {
    **dict.fromkeys(["ws", "w1", "w2", "w3", "w4"], "wind"),
    **dict.fromkeys(["ba", "es", "ess", "fc", "fw", "dc", "storage"], "inverter"),
    "dl": "dummy",
}
"""Those of gentype and genfuel that are no plain words."""
_UNKNOWN = {"", "other", "unknown", "ot", "un"}


@dataclass(frozen=True)
class Cost:
    """A row of mpc.gencost or mpc.dclinecost. It has a polynomial or points."""

    startup: float
    shutdown: float
    polynomial: list[float]
    points: list[Point]


def generators(
    conversion: Conversion, file: MatpowerFile, buses: Collection[str], base_mva: float
) -> list[Generator]:
    """Every generator, named by mpc.gen_name or else G1, G2, … by its row."""
    rows, costs = file.records("gen", _GEN, 10), cost_rows(file, "gencost")
    if 0 < len(costs) < len(rows):
        raise file_error(file.name, f"has {len(rows)} generators, but {len(costs)} in mpc.gencost")
    if len(costs) > len(rows):
        conversion.notes.append(
            "The further rows of mpc.gencost, for reactive power, are left out."
        )
    names, types, fuels = (file.texts(key, len(rows)) for key in ("gen_name", "gentype", "genfuel"))
    unique = len({name[0] for name in names if name and name[0]}) == len(rows)
    if any(names) and not unique:
        conversion.notes.append("Names in mpc.gen_name repeat, so generators are G1, G2, … by row.")
    fleet, at_bus = [], Counter[str]()
    for n, row in enumerate(rows):
        name, bus = names[n][0] if unique else f"G{n + 1}", bus_of(row, "GEN_BUS", buses)
        at_bus[bus] += 1
        columns = _columns(conversion, name, row, base_mva)
        each = Generator(name, bus, str(at_bus[bus]), row["PG"], row["GEN_STATUS"] > 0, columns)
        labels = [*fuels[n], *types[n], *names[n][1:]]
        labels = [label for label in labels if label.lower() not in _UNKNOWN] or names[n][:1]
        each.machine = machine(*(_CODES.get(label.lower(), label) for label in labels))
        solar = each.machine == "inverter" and is_solar(*labels)
        each.follows_weather = solar or each.machine == "wind"
        if costs:
            each.polynomial, each.points = costs[n].polynomial, costs[n].points
            columns |= {"startup_cost": costs[n].startup, "shutdown_cost": costs[n].shutdown}
        fleet.append(each)
    return fleet


def cost_rows(file: MatpowerFile, array: str) -> list[Cost]:
    """The costs in a matrix, which may be absent."""
    return [_cost(file, line, [*map(float, words)]) for line, words in file.rows(array, 4)]


def _cost(file: MatpowerFile, line: int, row: list[float]) -> Cost:
    model, startup, shutdown, count, *terms = row
    width = count * (2 if model == _PIECEWISE else 1)
    if model not in {_PIECEWISE, _POLYNOMIAL}:
        cause = f"the cost model is {model:g}; it must be 1 (piecewise) or 2 (polynomial)"
    elif count < 1 or not count.is_integer() or width > len(terms):
        cause = f"NCOST is {count:g}, which does not fit the {len(terms)} numbers after it"
    elif not all(abs(value) < 1e15 for value in row):
        cause = "a cost is not a finite number"
    elif any(terms[int(width) :]):
        cause = f"NCOST is {count:g}, but more numbers follow; correct it, or make them zero"
    elif model == _POLYNOMIAL:
        return Cost(startup, shutdown, terms[: int(width)], [])
    else:
        used = terms[: int(width)]
        return Cost(startup, shutdown, [], list(zip(used[::2], used[1::2], strict=True)))
    raise CaseError([file.fault(line, cause)])


def _columns(conversion: Conversion, name: str, row: Record, base_mva: float) -> Row:
    low, high, mva = finite(row["PMIN"]), finite(row["PMAX"]), row["MBASE"]
    reactive_mvar = 0 if high else max(abs(row["QMAX"]), abs(row["QMIN"]))
    rating = usual_rating(mva, high, reactive_mvar, base_mva)
    if high > 0 and not rating and mva not in {0, base_mva} and row["GEN_STATUS"] > 0:
        conversion.leave_out("An MBASE below Pmax or over twice it is not taken as a rating", name)
    per_minute, in_10, in_30 = row["RAMP_AGC"], row["RAMP_10"], row["RAMP_30"]
    if per_minute == in_10 == in_30 > 0:
        text = "RAMP_10 and RAMP_30 only repeat RAMP_AGC, so all are read as MW a minute"
        conversion.note_of(text, name)
        in_10 = in_30 = 0
    elif len({2 * in_30, 6 * in_10, 60 * per_minute} - {0}) > 1:
        conversion.leave_out("Only the ramp over the longest time is taken", name)
    ramp_mw_h = 2 * in_30 or 6 * in_10 or 60 * per_minute
    ramps = ("ramp_up_mw_h", "ramp_down_mw_h") if 0 < abs(ramp_mw_h) < 1e9 else ()
    return {"p_min_mw": low, "p_max_mw": high, **rating, **dict.fromkeys(ramps, ramp_mw_h)}
