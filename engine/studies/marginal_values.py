"""What energy, reserve and inertia are worth at the margin, with the schedule held fixed."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.arrays import Floats
from engine.options import Options
from engine.review.review import Review

FORMAT_VERSION = 1
UNITS = {
    "energy": "per MWh",
    "by_bus": "per MWh",
    "reserve": "per MW and hour",
    "inertia": "per GW·s and hour",
}
MEANING = (
    "Marginal costs with the commitment held fixed: the duals of each scenario's dispatch. "
    "They are not market prices, and they leave out start, no-load and virtual-inertia costs. "
    "Ranges are over the scenarios."
)
INERTIA_MEANING = (
    "Inertia has this value only where the nadir limit sets the reserve. "
    "Its worth for RoCoF lies in the commitment, and is not shown."
)

_MWS_PER_GWS = 1000
_DECIMALS = 4
_ORDINARY_MULTIPLE = 3


@dataclass(frozen=True, eq=False)
class Price:
    """A marginal value by hour: its mean and its extremes over the scenarios with a dispatch."""

    expected: Floats
    least: Floats
    most: Floats
    ordinary: float
    """A size that running costs can explain. Penalties, as for shedding, lie far beyond it."""


@dataclass(frozen=True, eq=False)
class MarginalValues:
    """A schedule's marginal values, in `UNITS`."""

    buses: list[str]
    energy: Price
    """The buses' prices, weighted by their load."""
    by_bus: Price
    """Hours by buses."""
    reserve: Price
    inertia: Price

    def to_dict(self) -> dict[str, Any]:
        """The stored form."""
        content: dict[str, Any] = {"format_version": FORMAT_VERSION, "buses": self.buses}
        for name, unit in UNITS.items():
            values = vars(getattr(self, name)).items()
            content[name] = {"unit": unit} | {key: np.asarray(v).tolist() for key, v in values}
        return content

    @classmethod
    def from_dict(cls, content: dict[str, Any]) -> MarginalValues:
        """Read the stored form. Raises ValueError for another version, or for damage."""

        def price(stored: dict[str, Any]) -> Price:
            series = (np.array(stored[key], dtype=float) for key in ("expected", "least", "most"))
            expected, least, most = series
            return Price(expected, least, most, float(stored["ordinary"]))

        try:
            if (version := content["format_version"]) != FORMAT_VERSION:
                raise ValueError(f"the prices are in format {version}, not {FORMAT_VERSION}")
            return cls(list(content["buses"]), **{name: price(content[name]) for name in UNITS})
        except (KeyError, TypeError) as error:
            raise ValueError(f"the prices cannot be read ({error!r})") from error


def marginal_values_of(review: Review, check: Callable[[], None] = lambda: None) -> MarginalValues:
    """Solve each scenario's dispatch again for its duals. The server must not call this.

    ``check`` may raise, to end the work.
    """
    from engine.solvers.subproblems.fixed_schedule import duals  # noqa: PLC0415 - loads Pyomo

    system, schedule = review.system, review.schedule
    values = duals(system, schedule, Options(threads=1), check)
    kept = review.kept
    if np.isnan(values.reserve[kept]).any():
        raise ValueError("the schedule has no dispatch in some of the case's scenarios")

    def price(by_scenario: Floats, ordinary: float) -> Price:
        series = (review.mean(by_scenario), by_scenario[kept].min(0), by_scenario[kept].max(0))
        expected, least, most = (each.round(_DECIMALS) + 0.0 for each in series)
        return Price(expected, least, most, round(ordinary, _DECIMALS))

    energy = (values.energy * (system.zone_share @ system.grid.zone_spread)).sum(axis=2)
    offers = review.case.units[["energy_cost", "reserve_cost"]].abs().to_numpy(dtype=float)
    typical = max(offers.sum(axis=1).max(), np.median(np.abs(energy[kept])))
    ordinary = _ORDINARY_MULTIPLE * float(typical)
    reserve_per_mws = schedule.frequency.reserve_mw[kept] / np.maximum(schedule.inertia_mws, 1.0)
    return MarginalValues(
        buses=list(review.case.buses.index) or ["System"],
        energy=price(energy, ordinary),
        by_bus=price(values.energy, ordinary),
        reserve=price(values.reserve, ordinary),
        inertia=price(
            _MWS_PER_GWS * values.inertia, _MWS_PER_GWS * ordinary * float(reserve_per_mws.max())
        ),
    )
