"""What energy, response, inertia and a smaller loss are worth, with the schedule held fixed."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from engine.arrays import Floats
from engine.options import Options
from engine.review.review import Review
from engine.system import System

FORMAT_VERSION = 1
UNITS = {
    "energy": "per MWh",
    "by_bus": "per MWh",
    "reserve": "per MW and hour",
    "inertia": "per GW·s and hour",
    "loss": "per MW and hour",
}
MEANING = (
    "Marginal costs with the commitment held fixed: the duals of each scenario's dispatch. "
    "They are not market prices, and they leave out start, no-load and virtual-inertia costs. "
    "Ranges are over the scenarios."
)
INERTIA_MEANING = (
    "The response and redispatch that more inertia would save. "
    "Its worth for the stated loss's RoCoF lies in the commitment, and is not shown."
)
LOSS_MEANING = "What would be saved if the binding loss were one MW smaller."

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
    """That of the primary product."""
    inertia: Price
    loss: Price | None = None
    """A file from an earlier release lacks it."""
    products: dict[str, Price] = field(default_factory=dict)
    """The others, in the unit of `reserve`."""

    def of_security(self, system: System) -> dict[str, Price]:
        """The values of inertia and of a smaller loss, by name, where there is one frequency."""
        both = {"inertia": self.inertia, "loss": self.loss}
        return {name: price for name, price in both.items() if price and system.has_one_frequency}

    def to_dict(self) -> dict[str, Any]:
        """The stored form."""

        def stored(price: Price, unit: str) -> dict[str, Any]:
            return {"unit": unit} | {key: np.asarray(v).tolist() for key, v in vars(price).items()}

        content: dict[str, Any] = {"format_version": FORMAT_VERSION, "buses": self.buses}
        content |= {
            n: stored(price, unit) for n, unit in UNITS.items() if (price := getattr(self, n))
        }
        if self.products:
            content["products"] = {n: stored(p, UNITS["reserve"]) for n, p in self.products.items()}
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
            prices = {name: price(content[name]) for name in UNITS if name in content}
            products = {name: price(each) for name, each in content.get("products", {}).items()}
            return cls(list(content["buses"]), **prices, products=products)
        except (AttributeError, KeyError, TypeError) as error:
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

    energy = (system.grid.by_zone(values.energy) * system.zone_share).sum(axis=2)
    offers = review.case.units[["energy_cost", "reserve_cost"]].abs().to_numpy(dtype=float)
    typical = max(offers.sum(axis=1).max(), np.median(np.abs(energy[kept])))
    ordinary = _ORDINARY_MULTIPLE * float(typical)
    reserve_per_mws = schedule.frequency.reserve_mw[kept] / np.maximum(schedule.inertia_mws, 1.0)
    return MarginalValues(
        buses=list(review.case.buses.index) or ["System"],
        energy=price(energy, ordinary),
        by_bus=price(values.energy, ordinary),
        reserve=price(values.reserve[..., 0], ordinary),
        inertia=price(
            _MWS_PER_GWS * values.inertia, _MWS_PER_GWS * ordinary * float(reserve_per_mws.max())
        ),
        loss=price(values.loss, _ORDINARY_MULTIPLE * ordinary),
        products={
            name: price(values.reserve[..., k], ordinary)
            for k, name in enumerate(system.products.names[1:], start=1)
        },
    )
