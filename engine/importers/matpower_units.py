"""The generators of a MATPOWER case, and their costs."""

from dataclasses import dataclass

from engine.case import CaseError
from engine.case.faults import file_error
from engine.importers.conversion import Conversion, assumed_unit_terms
from engine.importers.curves import add_curve, add_polynomial, spanning
from engine.importers.matpower_file import MatpowerFile

_PIECEWISE, _POLYNOMIAL = 1, 2


@dataclass(frozen=True)
class Generator:
    """A row of mpc.gen, with its row of mpc.gencost."""

    name: str
    bus: str
    output_mw: float
    in_service: bool
    p_max_mw: float
    p_min_mw: float
    ramps: list[float]
    """RAMP_AGC in MW/min, and RAMP_10 and RAMP_30 in MW."""
    cost: list[float]
    is_wind: bool
    is_solar: bool


def generators(file: MatpowerFile) -> list[Generator]:
    """Every generator, named by mpc.gen_name or else G1, G2, … by its row."""
    rows, costs = file.numbers("gen", 10), file.numbers("gencost", 4)
    if len(costs) < len(rows):
        raise file_error(file.name, f"has {len(rows)} generators, but {len(costs)} in mpc.gencost")
    names, types, fuels = (file.texts(key, len(rows)) for key in ("gen_name", "gentype", "genfuel"))
    unique = len({name[0] for name in names if name and name[0]}) == len(rows)
    fleet = []
    for n, (_, row) in enumerate(rows):
        kinds = {word.lower() for word in (*names[n][1:], *types[n], *fuels[n])}
        generator = Generator(
            name=names[n][0] if unique else f"G{n + 1}",
            bus=f"{row[0]:.15g}",
            output_mw=row[1],
            in_service=row[7] > 0,
            p_max_mw=row[8],
            p_min_mw=row[9],
            ramps=[*row[16:19], 0, 0, 0][:3],
            cost=_cost(file, *costs[n]),
            is_wind=bool(kinds & {"wind", "wt", "ws"}),
            is_solar=bool(kinds & {"solar", "pv"}),
        )
        fleet.append(generator)
    return fleet


def add_unit(conversion: Conversion, generator: Generator) -> None:
    """Add a generator as a unit to commit."""
    name, low, high = generator.name, max(generator.p_min_mw, 0), generator.p_max_mw
    if generator.p_min_mw < 0:
        conversion.note_of("A negative Pmin is taken as zero", name)
    model, startup_cost, shutdown_cost, _, *terms = generator.cost
    costs = {"energy_cost": 0.0}
    if model == _POLYNOMIAL:
        costs = add_polynomial(conversion, name, terms, low, high)
    else:
        points = list(zip(terms[::2], terms[1::2], strict=True))
        add_curve(conversion, name, spanning(points, low, high))
    ramp_mw_h = _ramp_mw_h(conversion, generator)
    conversion.add(
        "units",
        unit=name,
        bus=generator.bus,
        p_min_mw=low,
        p_max_mw=high,
        startup_cost=startup_cost,
        shutdown_cost=shutdown_cost,
        ramp_up_mw_h=ramp_mw_h,
        ramp_down_mw_h=ramp_mw_h,
        **costs,
        **assumed_unit_terms(high),
    )


def _cost(file: MatpowerFile, line: int, row: list[float]) -> list[float]:
    model, count = row[0], row[3]
    width = 4 + count * (2 if model == _PIECEWISE else 1)
    if model not in {_PIECEWISE, _POLYNOMIAL}:
        cause = f"the cost model is {model:g}; it must be 1 (piecewise) or 2 (polynomial)"
    elif count < 1 or not count.is_integer() or width > len(row):
        cause = f"NCOST is {count:g}, which does not fit the {len(row) - 4} numbers after it"
    elif not all(abs(value) < 1e15 for value in row):
        cause = "a cost is not a finite number"
    else:
        return row[: int(width)]
    raise CaseError([file.fault(line, cause)])


def _ramp_mw_h(conversion: Conversion, generator: Generator) -> float | None:
    per_minute, in_10, in_30 = generator.ramps
    if per_minute == in_10 == in_30 > 0:
        conversion.note_of(
            "RAMP_10 and RAMP_30 only repeat RAMP_AGC, so all are read as MW a minute",
            generator.name,
        )
        in_10 = in_30 = 0
    return min(2 * in_30 or 6 * in_10 or 60 * per_minute, generator.p_max_mw) or None
