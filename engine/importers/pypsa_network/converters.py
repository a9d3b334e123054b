"""Links and processes, which take from some buses and give to others."""

import re
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.importers.pypsa_network.grid import add_link
from engine.importers.pypsa_network.parts import Part
from engine.importers.pypsa_network.plants import Plant, dispatch_range, read_plant


class Port(NamedTuple):
    """One end of a link or a process."""

    part: Part
    number: str

    @property
    def bus(self) -> str:
        """Where it connects."""
        return str(self.part.static[f"bus{self.number}"])

    @property
    def attribute(self) -> str:
        """Which attribute holds its rate. A link's first end has none."""
        if self.part.component.name == "Process":
            return f"rate{self.number}"
        return {"0": "", "1": "efficiency"}.get(self.number, f"efficiency{self.number}")

    @property
    def rate(self) -> Floats:
        """What the bus gets in each step for each unit of p; of a curve, at full load."""
        steps = np.ones(len(self.part.parts.day.rows))
        if not self.attribute:
            return -steps
        curve = self.part.curve(self.attribute)
        return self.part.peek(self.attribute) if curve is None else curve[-1, 1] * steps

    def take(self) -> Floats:
        """The rate, with the port counted as mapped."""
        self.part.pass_over(f"bus{self.number}", self.attribute)
        if self.part.curve(self.attribute) is not None:
            self.part.note("A piecewise efficiency or rate is held at its full-load value")
        return self.rate


def ports(part: Part) -> list[Port]:
    """Its ends that are connected."""
    found = [Port(part, key[3:]) for key in part.static if re.fullmatch(r"bus\d+", key)]
    return [port for port in found if port.bus]


def intake_and_outlet(part: Part) -> tuple[Port, Port] | None:
    """Its first port that always takes, and its first that always gives."""
    intake = next((port for port in ports(part) if (port.rate < 0).all()), None)
    outlet = next((port for port in ports(part) if (port.rate > 0).all()), None)
    return (intake, outlet) if intake and outlet else None


def add_transfer(intake: Port, outlet: Port) -> None:
    """A link between two buses of the grid. Its limits and price are those of the sending end."""
    part, taken = intake.part, -intake.take()
    low, high = dispatch_range(part)
    if part.static["committable"]:
        low, high = np.minimum(low, 0), np.maximum(high, 0)
    if not (low.any() or high.any()):
        part.drop_as_empty()
        return
    if not np.allclose(outlet.take(), taken):
        part.note("Links between buses lose nothing here, so their efficiency is left out")
    price = part.series("marginal_cost") / taken
    add_link(part, (intake.bus, outlet.bus), low * taken, high * taken, price)


def read_burners(suppliers: list[Part], burners: list[tuple[Port, Port]]) -> list[Plant]:
    """The plants that draw on one fuel bus, with the fuel at its cheapest supplier's price."""
    offers = {part: offer for part in suppliers if (offer := _offer(part))[1].any()}
    if not offers:
        for intake, _ in burners:
            intake.part.drop("as nothing supplies their fuel")
        return []
    supplier = min(offers, key=lambda part: offers[part][0].mean())
    for part in suppliers:
        if part is not supplier:
            part.drop("as each fuel comes from its cheapest supplier")
    (price, supply), plants = offers[supplier], []
    demand = np.zeros(len(price))
    for intake, outlet in burners:
        burnt, given = -intake.take(), outlet.rate
        plant = read_plant(intake.part, outlet.bus, given, price * burnt)
        if supplier.component.name == "Generator":
            plant.high_mw = np.minimum(plant.high_mw, supply * given / burnt)
        plant.low_mw = plant.low_mw.clip(0)
        demand += plant.high_mw * burnt / given
        _follow_efficiency(plant, outlet)
        plant.labels.append(supplier.static["carrier"])
        plants.append(plant)
        plant.part.note("Links and processes that burn a fuel become plants, with its price")
    if supplier.component.name == "Store":
        demand = np.cumsum(demand * supplier.parts.day.weights["stores"].to_numpy())
    if (demand > supply * (1 + 1e-9)).any():
        supplier.note("The limit on a fuel is left out, so the cost may be lower")
    return plants


def _follow_efficiency(plant: Plant, outlet: Port) -> None:
    """Turn a piecewise efficiency into a cost curve, if the price and all else allow it."""
    part, points = plant.part, plant.part.curve(outlet.attribute)
    steady = not (plant.curve or np.ptp(plant.price) or plant.quadratic or plant.has_ramps)
    if points is None or not steady or (np.diff(points.prod(axis=1)) <= 0).any():
        outlet.take()
        return
    part.pass_over(f"bus{outlet.number}", outlet.attribute)
    flat_mw, true_mw = part.sized(points[:, 0]) * plant.scale, part.sized(points.prod(axis=1))
    plant.low_mw, plant.high_mw = np.interp([plant.low_mw, plant.high_mw], flat_mw, true_mw)
    plant.curve = list(zip(true_mw, plant.price[0] * flat_mw, strict=True))
    plant.price = 0 * plant.price


def _offer(part: Part) -> tuple[Floats, Floats]:
    """A supplier's price, and the most that it gives: a generator in a step, a store in all."""
    sign = part["sign"]
    part.pass_over("bus", "p_nom_mod")
    if not sign > 0:
        return 2 * (np.zeros(len(part.parts.day.rows)),)
    if part.component.name == "Generator":
        most = part.sized(part.series("p_max_pu"))
    else:
        most = (part["e_initial"] - part.sized(part.series("e_min_pu"))).clip(0)
        most = 0 * part.series("e_max_pu") if part["e_cyclic"] else most
    return part.series("marginal_cost") / sign, most * sign
