"""A Lagrangian bound on each hour's expected cost, in closed form from any prices.

With balance, reserve and lines priced, and whatever links the hours set aside, an hour falls apart
into one tiny problem for each device. Each is solved once for "on" and once for "off", so the bound
is as tight as it can be on both sides of every binary.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Floats
from engine.devices.parts import Market, Piece, penalty
from engine.results.prices import Prices
from engine.solvers.subproblems.groups import Groups, every_scenario
from engine.system import System


@dataclass(frozen=True, eq=False)
class HourlyBound:
    """By share of the cost and hour: a level, and slopes on decisions and reserve needs."""

    level: Floats
    slopes: list[Piece]
    reserve_need: Floats
    """Scenarios by hours, weighted by probability."""


def hourly_bound(
    system: System, prices: Prices, groups: Groups, shed_cost: float, *, apart: bool
) -> HourlyBound:
    """The bound that these prices prove, if a MW shed for a step cost ``shed_cost``.

    It is on the expected cost, or if ``apart`` on each group's share of it.
    """
    shares = np.eye(groups.size) if apart else np.ones((1, groups.size))
    weight = shares * groups.probability.T[:, None]

    def expected(values: Floats) -> Floats:
        values = np.broadcast_to(values, (groups.size, *values.shape[-2:]))
        return (weight @ values.swapaxes(0, 1)).swapaxes(0, 1)

    nodal, rent = nodal_prices(system, prices)
    market = Market(nodal, prices.reserve[..., None], groups.data)
    level, slopes = _load(system, nodal @ system.grid.zone_spread.T, groups, shed_cost) - rent, []
    for piece in (piece for device in system.devices for piece in device.least_cost(market)):
        if piece.decision:
            slopes.append(replace(piece, values=expected(piece.values)))
        else:
            level = level + piece.values.sum(axis=-1)
    need = system.probability[:, None] * groups.spread(prices.reserve)
    return HourlyBound(expected(level[..., None])[..., 0], slopes, need)


def least_dispatch_cost(system: System) -> float:
    """Below any scenario's dispatch cost, and never above zero: the bound at prices of zero."""
    free = np.zeros((1, system.hours, system.grid.buses))
    market = Market(free, free[..., :1], every_scenario(system).data)
    pieces = (piece for device in system.devices for piece in device.least_cost(market))
    return float(sum(np.minimum(piece.values, 0.0).sum(axis=(-2, -1)).min() for piece in pieces))


def load_price(system: System, prices: Prices, groups: Groups) -> Floats:
    """What one more MW of load would cost, by group and hour."""
    zone_price = nodal_prices(system, prices)[0] @ system.grid.zone_spread.T
    return (zone_price * groups.zone_share).sum(axis=2)


def nodal_prices(system: System, prices: Prices) -> tuple[Floats, Floats]:
    """Prices by bus, and the value of the lines' capacity."""
    grid = system.grid
    nodal = np.repeat(prices.energy[..., None], grid.buses, axis=2)
    rent = np.zeros_like(prices.energy)
    congestion = np.minimum(prices.congestion, system.settings.overload_cost * system.step_h)
    hour, line, direction = prices.limits.T
    for t in np.unique(hour):
        now = hour == t
        nodal[:, t] -= (congestion[:, now] * direction[now]) @ grid.shift_factors[line[now]]
        rent[:, t] = congestion[:, now] @ grid.limit_mw[line[now]]
    return nodal, rent


def _load(system: System, zone_price: Floats, groups: Groups, shed_cost: float) -> Floats:
    """What the load pays, less what shedding or surplus would gain at these prices."""
    load_mw = groups.data["zone_load_mw"]
    paid = (zone_price * load_mw).sum(axis=2)
    if math.isinf(shed_cost):
        return paid
    price = (zone_price * groups.zone_share).sum(axis=2)
    surplus_cost = penalty(system.settings, system.settings.shed_cost)
    supply_mw = groups.mean(system.supply_range_mw[1])
    shedding = np.minimum(shed_cost - price, 0.0) * load_mw.sum(axis=2)
    return paid + shedding + np.minimum(surplus_cost + price, 0.0) * supply_mw
