"""A Lagrangian bound on each hour's expected cost, in closed form from any prices.

With balance, reserve, lines and rules priced, and the links between hours cut, an hour falls apart
into one tiny problem for each device. Each is solved once for "on" and once for "off", so the bound
is as tight as it can be on both sides of every binary.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from engine.arrays import Floats
from engine.devices.parts import Market, Piece, penalty
from engine.results.prices import INTACT, Prices
from engine.solvers.subproblems.groups import Groups, every_scenario
from engine.system import System


@dataclass(frozen=True, eq=False)
class HourlyBound:
    """By share of the cost and hour: a level, and slopes on decisions and reserve needs."""

    level: Floats
    slopes: list[Piece]
    reserve_need: Floats
    """Scenarios by hours, weighted by probability."""
    loss: Floats
    """The same for the stated loss."""


def hourly_bound(
    system: System, prices: Prices, groups: Groups, shed_cost: float, *, apart: bool
) -> HourlyBound:
    """The bound that these prices prove, if a MW shed for a step cost ``shed_cost``.

    It is on the expected cost, or if ``apart`` on each group's share of it. The values of what is
    carried over are by scenario, not by group.
    """
    shares = np.eye(groups.size) if apart else np.ones((1, groups.size))
    weight = shares * groups.probability.T[:, None]

    def expected(values: Floats) -> Floats:
        values = np.broadcast_to(values, (groups.size, *values.shape[-2:]))
        return (weight @ values.swapaxes(0, 1)).swapaxes(0, 1)

    nodal, rent = nodal_prices(system, prices)
    charged = _rule_charges(system, prices)
    level = _load(system, system.grid.by_zone(nodal), groups, shed_cost) - rent
    market, slopes = _market(system, nodal, prices, charged, groups), []
    for piece in chain(_devices(system, market, groups), _rules(system, charged, groups)):
        if piece.decision:
            slopes.append(replace(piece, values=expected(piece.values)))
        else:
            level = level + piece.values.sum(axis=-1)
    loss = charged.get("loss_mw", np.zeros((*prices.reserve.shape, 1)))[..., 0]
    need, loss = (system.probability[:, None] * groups.spread(p) for p in (prices.reserve, loss))
    return HourlyBound(expected(level[..., None])[..., 0], slopes, need, loss)


def _rule_charges(system: System, prices: Prices) -> dict[str, Floats]:
    """What the rules charge for a unit of each quantity that they hold, by group and hour."""
    widths = dict.fromkeys(("stored_mws", "load_mw", "loss_mw", "margin_mw", "weight"), 1)
    widths["holding_mw"] = len(system.products)
    widths |= {port.series: len(port.bus) for port in system.model_ports}
    widths |= {device.offers.name: len(device.offers.member) for device in system.devices}
    widths |= {switch.decision: len(device) for switch, device in system.switches.items()}
    return system.rules.charges(prices.rules, widths, system.hours)


def _market(
    system: System, nodal: Floats, prices: Prices, charged: dict[str, Floats], groups: Groups
) -> Market:
    price: dict[str, Floats] = {}
    for port in system.model_ports:
        so_far = price.get(port.series, -charged.get(port.series, 0.0))
        price[port.series] = so_far + port.sign * nodal[..., port.bus]
    paid = (prices.reserve[..., None] - charged.get("holding_mw", 0.0))[..., None, :]
    response = {
        each.table: paid - each.offers.by_product(charged[each.offers.name])
        if each.offers.name in charged
        else paid
        for each in system.devices
    }
    return Market(price, response, prices.carried, groups.data)


def _devices(system: System, market: Market, groups: Groups) -> Iterator[Piece]:
    """A device whose values differ within a group is bounded in each scenario."""
    for device in filter(len, system.devices):
        if device.table not in market.carried:
            yield from device.least_cost(market)
            continue
        own = {port.series: groups.spread(market.price[port.series]) for port in device.model_ports}
        response = {device.table: groups.spread(market.response[device.table])}
        data = {name: each.data for name, each in device.inputs.items() if each.data is not None}
        for piece in device.least_cost(Market(own, response, market.carried, data)):
            yield replace(piece, values=groups.mean(piece.values))


def _rules(system: System, charged: dict[str, Floats], groups: Groups) -> Iterator[Piece]:
    """What the rules charge for all that no device dispatches."""
    if "weight" in charged:
        yield Piece(charged["weight"])
    if "load_mw" in charged:
        yield Piece(charged["load_mw"] * groups.data["load_mw"])
    for device in system.devices if "stored_mws" in charged else ():
        values = charged["stored_mws"] * device.inertia_mws
        if switch := device.switch:
            yield Piece(values + charged.get(switch.decision, 0.0), switch.decision)
        else:
            yield Piece(values * device.may_be_on)


def least_dispatch_cost(system: System) -> float:
    """Below any scenario's dispatch cost, and never above zero: the bound at prices of zero."""
    groups, shape = every_scenario(system), system.load_mw.shape
    carried = {device.table: np.zeros((*shape, len(device))) for device in system.carriers}
    free = replace(Prices.flat(0.0, system.hours), reserve=np.zeros(shape), carried=carried)
    market = _market(system, np.zeros((*shape, system.grid.buses)), free, {}, groups)
    pieces = _devices(system, market, groups)
    return float(sum(np.minimum(piece.values, 0.0).sum(axis=(-2, -1)).min() for piece in pieces))


def load_price(system: System, prices: Prices, groups: Groups) -> Floats:
    """What one more MW of load would cost, by group and hour."""
    zone_price = system.grid.by_zone(nodal_prices(system, prices)[0])
    return (zone_price * groups.zone_share).sum(axis=2)


def nodal_prices(system: System, prices: Prices) -> tuple[Floats, Floats]:
    """Prices by bus, and the value of the lines' capacity."""
    grid = system.grid
    nodal = np.repeat(prices.energy[..., None], grid.buses, axis=2)
    rent = np.zeros_like(prices.energy)
    hour, line, direction, outage = prices.limits.T
    # Limits that share an overload can together be worth no more than it costs.
    shared = (hour * len(grid.line_names) + line) * 3 + direction * (outage == INTACT)
    place = np.unique(shared, return_inverse=True)[1]
    together = np.zeros((len(place), len(nodal)))
    np.add.at(together, place, prices.congestion.T)
    together, most = together[place].T, system.settings.overload_cost * system.step_h
    share = np.divide(most, together, out=np.ones(together.shape), where=together > most)
    priced = prices.congestion.any(axis=0)
    congestion, terms = (prices.congestion * share)[:, priced], grid.terms(prices.limits[priced])
    for t in np.unique(hour[priced]):
        now = hour[priced] == t
        nodal[:, t] -= congestion[:, now] @ terms.weights[now] @ terms.factors
        rent[:, t] = congestion[:, now] @ terms.room_mw[now]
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
