"""The size of a system's prices, and the unit in which the master counts money."""

from __future__ import annotations

import math

import numpy as np

from engine.devices.parts import penalty
from engine.system import System

SPAN = 1e4
"""How many times the ordinary price another may be, with both still computed well."""
_UNITS_A_STEP = 1000.0


def size_mw(system: System) -> float:
    """The peak load, or with no load the largest unit."""
    return float(system.load_mw.max() or system.units.p_max_mw.max()) or 1.0


def ordinary_price(system: System) -> float:
    """Per MW and step: what serves the mean load in the merit order, in which shedding has a place.

    What is free says nothing of the size of prices, and is left out.
    """
    units, load_mw = system.units, float(system.load_mw.mean())
    mw = np.minimum(units.p_max_mw, size_mw(system))
    price = np.abs(units.running.energy) + np.abs(units.running.no_load) / np.where(mw, mw, np.inf)
    price, mw = (
        np.append(price, penalty(system.settings, system.settings.shed_cost)),
        [*mw, load_mw],
    )
    order = np.argsort(price)[np.sort(price) > 0]
    if not len(order):
        return dearest_price(system) / SPAN or 1.0
    served_mw = np.cumsum(np.array(mw)[order])
    # Where the units that have a price fall short, the dearest of them stands for the rest.
    enough_mw = min(load_mw, float(np.sum(np.array(mw)[:-1][price[:-1] > 0])))
    return float(price[order[np.argmax(served_mw >= enough_mw * (1 - 1e-9))]])


def dearest_price(system: System) -> float:
    """Per MW and step, of either sign. A decision's cost is spread over the peak load."""
    decided = {name for each in system.devices for name in each.decisions(each.may_be_on * 1.0)}
    prices = [
        np.abs(charge.price).max(initial=0.0)
        / (size_mw(system) if charge.quantity in decided else 1.0)
        for charge in system.charges
    ]
    if system.grid.line_names:
        prices.append(penalty(system.settings, system.settings.overload_cost))
    return float(max(prices))


def money_unit(system: System, price: float | None = None) -> float:
    """A thousandth of a step at peak load and a price: the ordinary one, unless others dwarf it."""
    price = price or max(ordinary_price(system), dearest_price(system) / SPAN)
    return 2.0 ** round(math.log2(price * size_mw(system) / _UNITS_A_STEP))
