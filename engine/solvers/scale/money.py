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
    """Per MW and step: that of the unit that serves the mean load, or of shedding if cheaper.

    What is free says nothing of the size of prices, and is left out of the merit order.
    """
    units, shedding = system.units, penalty(system.settings, system.settings.shed_cost)
    mw = np.minimum(units.p_max_mw, size_mw(system))
    price = np.abs(units.running.energy) + np.abs(units.running.no_load) / np.where(mw, mw, np.inf)
    order = np.argsort(price)[np.sort(price) > 0]
    if not len(order):
        return shedding or dearest_price(system) / SPAN or 1.0
    served_mw = np.cumsum(mw[order])
    marginal = order[np.argmax(served_mw >= min(system.load_mw.mean(), served_mw[-1]))]
    return min(float(price[marginal]), shedding or math.inf)


def dearest_price(system: System) -> float:
    """Per MW and step, of either sign. A decision's cost is spread over the peak load."""
    decided = {n for each in system.devices for n in each.decisions(each.may_be_on.astype(float))}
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
