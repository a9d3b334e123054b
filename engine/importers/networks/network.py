"""One moment of a network in no format's terms, and its branches as the lines of a case."""

import math
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from engine.case.rounding import Point
from engine.importers.conversion import Conversion, Row
from engine.importers.machines import Machine
from engine.importers.networks.records import Record

NO_LIMIT_MW = (9999, 99999, 999999)
"""What these formats write for a limit that there is not."""
_SMALL_PU = 1e-5


@dataclass
class Bus:
    """`load_mw` includes what its shunts draw."""

    area: str
    load_mw: float = 0
    in_service: bool = True


@dataclass(frozen=True)
class Branch:
    """`reactance_pu` includes any tap ratios. A rating of zero is none."""

    name: str
    ends: tuple[str, str]
    reactance_pu: float
    limit_mw: float = 0
    emergency_mw: float = 0
    shift_deg: float = 0
    in_service: bool = True


@dataclass(frozen=True)
class DcLine:
    """A flow is positive from the first end to the second."""

    name: str
    ends: tuple[str, str]
    min_mw: float
    max_mw: float
    energy_cost: float = 0
    in_service: bool = True


@dataclass
class Generator:
    """`id` tells it from the others at its bus. Its cost is a polynomial, or points, or unknown."""

    name: str
    bus: str
    id: str
    output_mw: float
    in_service: bool
    columns: Row
    """Those of the units table that are known: p_min_mw and p_max_mw at least."""
    machine: Machine = "synchronous"
    follows_weather: bool = False
    polynomial: list[float] = field(default_factory=list)
    points: list[Point] = field(default_factory=list)
    overridden: list[str] = field(default_factory=list)
    """Those of the columns that the user's table gave."""


@dataclass
class Network:
    """`area_names` are other names for the areas, which the case takes."""

    buses: dict[str, Bus]
    branches: list[Branch]
    dc_lines: list[DcLine]
    generators: list[Generator]
    area_names: dict[str, str] = field(default_factory=dict)


def add_lines(conversion: Conversion, branches: Iterable[Branch]) -> None:
    """Add branches that are in service."""
    branches = list(branches)
    small_pu = min([_SMALL_PU, *(abs(b.reactance_pu) / 10 for b in branches if b.reactance_pu)])
    for branch in branches:
        if branch.ends[0] == branch.ends[1]:
            conversion.leave_out("Left out, as branches from a bus to itself", branch.name)
            continue
        if not branch.reactance_pu:
            conversion.note_of(f"A zero reactance is taken as {small_pu:.2g} p.u.", branch.name)
        shift = branch.shift_deg
        conversion.add(
            "lines",
            line=branch.name,
            from_bus=branch.ends[0],
            to_bus=branch.ends[1],
            reactance_pu=branch.reactance_pu or small_pu,
            limit_mw=branch.limit_mw or math.inf,
            emergency_mw=branch.emergency_mw or None,
            shift_deg=shift if abs(shift) <= 180 else (shift + 180) % 360 - 180,
        )


class Names:
    """Keeps names apart: the second "1-2" becomes "1-2 (2)"."""

    def __init__(self) -> None:
        self._seen: Counter[str] = Counter()

    def __call__(self, name: str) -> str:
        """The name, numbered if it was seen before."""
        self._seen[name] += 1
        return name if self._seen[name] == 1 else f"{name} ({self._seen[name]})"


def finite(limit_mw: float) -> float:
    """An infinite limit as these formats write it otherwise."""
    return math.copysign(NO_LIMIT_MW[1], limit_mw) if math.isinf(limit_mw) else limit_mw


def bus_of(record: Record, name: str, buses: Collection[str]) -> str:
    """The bus that a field names; raise CaseError if there is none such."""
    if (bus := record.key(name)) not in buses:
        raise record.error(f"{name} is {bus}, which is not among the buses")
    return bus


def usual_rating(rating_mva: float, p_max_mw: float, reactive_mvar: float, base_mva: float) -> Row:
    """The rating column of a machine whose inertia is not known, if its MVA base can be believed.

    Files often repeat the system's base there. A condenser then has its reactive limit.
    """
    own = rating_mva != base_mva
    if p_max_mw:
        return {"rating_mva": rating_mva} if own and p_max_mw <= rating_mva <= 2 * p_max_mw else {}
    if not (own and rating_mva > 0):
        rating_mva = reactive_mvar if 0 < reactive_mvar < NO_LIMIT_MW[0] else rating_mva
    return {"rating_mva": rating_mva} if rating_mva > 0 else {}
