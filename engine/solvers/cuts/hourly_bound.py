"""A Lagrangian bound on each hour's expected cost, in closed form from any prices.

With balance, reserve and lines priced and ramps set aside, an hour falls apart into one tiny
problem for each unit and farm, whose optimum is one of a few corners. Each is solved once for
"on" and once for "off", so the bound is as tight as it can be on both sides of every binary.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from engine.arrays import Floats
from engine.model.cost import penalty
from engine.model.dispatch import Sites
from engine.model.output_range import OutputRange
from engine.results.prices import Prices
from engine.solvers.subproblems.groups import Groups
from engine.system import System


@dataclass(frozen=True, eq=False)
class HourlyBound:
    """By part of the cost and hour: a level, and slopes on decisions and reserve needs."""

    level: Floats
    on: Floats
    virtual: Floats
    after_start: Floats
    """By j first: the slope on a start j steps earlier."""
    before_stop: Floats
    """The slope on a stop j + 1 steps later."""
    reserve_need: Floats
    """Scenarios by hours, weighted by probability."""


class HourlyBounds:
    """Builds the bound for one system."""

    def __init__(self, system: System) -> None:
        self._system = system
        self._range = OutputRange(system.units, system.hours)
        self._sites = Sites(system)

    def at(self, prices: Prices, sample: Groups, shed_cost: float, *, apart: bool) -> HourlyBound:
        """The bound that these prices prove, if a MW shed for a step cost ``shed_cost``.

        It is on the expected cost, or if ``apart`` on each group's share of it.
        """
        system, grid = self._system, self._system.grid
        parts = np.eye(sample.size) if apart else np.ones((1, sample.size))
        weight = parts * sample.probability.T[:, None]
        nodal, rent = self.nodal_prices(prices)
        reserve = prices.reserve[..., None]
        on, after_start, before_stop = self._units(nodal[..., grid.unit_bus], reserve, weight)
        wind, virtual = self._farms(nodal[..., grid.farm_bus], reserve, sample)
        sites, paid = self._sites, nodal[..., self._sites.bus]
        plants = -(paid * np.where(paid > 0, sites.most_mw, sites.least_mw)).sum(axis=2)
        level = wind + plants + self._load(nodal @ grid.zone_spread.T, sample, shed_cost) - rent
        return HourlyBound(
            level=_expected(weight, level[..., None])[..., 0],
            on=on,
            virtual=_expected(weight, virtual),
            after_start=after_start,
            before_stop=before_stop,
            reserve_need=system.probability[:, None] * sample.spread(prices.reserve),
        )

    def load_price(self, prices: Prices, sample: Groups) -> Floats:
        """What one more MW of load would cost, by group and hour."""
        zone_price = self.nodal_prices(prices)[0] @ self._system.grid.zone_spread.T
        return (zone_price * sample.zone_share).sum(axis=2)

    def nodal_prices(self, prices: Prices) -> tuple[Floats, Floats]:
        """Prices by bus, and the value of the lines' capacity."""
        system, grid = self._system, self._system.grid
        nodal = np.repeat(prices.energy[..., None], grid.buses, axis=2)
        rent = np.zeros_like(prices.energy)
        congestion = np.minimum(prices.congestion, system.settings.overload_cost * system.step_h)
        hour, line, direction = prices.limits.T
        for t in np.unique(hour):
            now = hour == t
            nodal[:, t] -= (congestion[:, now] * direction[now]) @ grid.shift_factors[line[now]]
            rent[:, t] = congestion[:, now] @ grid.limit_mw[line[now]]
        return nodal, rent

    def _units(self, price: Floats, reserve: Floats, weight: Floats) -> tuple[Floats, ...]:
        units, limits = self._system.units, self._range
        running = units.running
        reserve_margin = np.minimum(units.reserve_cost - reserve, 0.0)
        # Above the knee, each MW of output displaces a MW of reserve, so two prices matter.
        for_energy_mw, for_both_mw = self._wanted_mw(price), self._wanted_mw(price + reserve_margin)

        def least_cost(cap_mw: ArrayLike, reach_mw: ArrayLike) -> Floats:
            reach_mw = np.minimum(limits.reach_mw, reach_mw)
            output_mw = np.clip(reach_mw - units.reserve_max_mw, for_both_mw, for_energy_mw)
            output_mw = np.minimum(output_mw, np.minimum(limits.highest_mw, cap_mw))
            output_mw = np.maximum(output_mw, limits.lowest_mw)
            held_mw = np.minimum(units.reserve_max_mw, reach_mw - output_mw)
            cost = running.of_output(output_mw) - price * output_mw + reserve_margin * held_mw
            return _expected(weight, cost)

        on = least_cost(np.inf, np.inf)

        def surcharges(caps_mw: Floats, reaches_mw: Floats) -> Floats:
            extra = [least_cost(*caps) - on for caps in zip(caps_mw, reaches_mw, strict=True)]
            return np.reshape(extra, (-1, *on.shape))

        return (
            on,
            surcharges(limits.start_caps_mw, limits.start_reach_mw),
            surcharges(limits.stop_caps_mw, limits.stop_reach_mw),
        )

    def _wanted_mw(self, price: Floats) -> Floats:
        """The output at which each unit's own price first reaches this one."""
        units = self._system.units
        running = units.running
        wanted_mw = np.where(price > running.energy, units.p_max_mw, 0.0)
        own = running.energy.copy()
        for unit, kink_mw, rise in zip(
            running.kink_unit, running.kink_mw, running.kink_rise, strict=True
        ):
            own[unit] += rise
            ceiling_mw = np.where(price[..., unit] > own[unit], np.inf, kink_mw)
            wanted_mw[..., unit] = np.minimum(wanted_mw[..., unit], ceiling_mw)
        return wanted_mw

    def _farms(self, price: Floats, reserve: Floats, sample: Groups) -> tuple[Floats, Floats]:
        """The cost of the wind with no reserve, and the change when a farm may hold some."""
        system = self._system
        margin = np.minimum(-price, system.settings.curtailment_cost * system.step_h)
        holding = np.minimum(system.farms.reserve_cost - reserve - margin, 0.0)
        return (margin * sample.wind_mw).sum(axis=2), holding * sample.wind_reserve_cap_mw

    def _load(self, zone_price: Floats, sample: Groups, shed_cost: float) -> Floats:
        """What the load pays, less what shedding or surplus would gain at these prices."""
        system = self._system
        paid = (zone_price * sample.zone_load_mw).sum(axis=2)
        if math.isinf(shed_cost):
            return paid
        price = (zone_price * sample.zone_share).sum(axis=2)
        surplus_cost = penalty(system, system.settings.shed_cost)
        supply_mw = system.units.p_max_mw.sum() + sample.wind_mw.sum(2) + self._sites.most_mw.sum(1)
        shedding = np.minimum(shed_cost - price, 0.0) * sample.zone_load_mw.sum(axis=2)
        return paid + shedding + np.minimum(surplus_cost + price, 0.0) * supply_mw


def _expected(weight: Floats, values: Floats) -> Floats:
    """From groups by hours to parts by hours, with weights of hours by parts by groups."""
    return (weight @ values.swapaxes(0, 1)).swapaxes(0, 1)
