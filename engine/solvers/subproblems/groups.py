"""The scenarios that a round prices: all of them, or the means of a few groups."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from engine.arrays import Floats, Ints
from engine.results.prices import Prices
from engine.system import System

_MOST_TOURED = 2000
_BAND_ENDS = (0.001, 0.01, 0.04, 0.12, 0.28, 0.5, 0.72, 0.9)
"""Shares of the scenarios, hardest first. Bands are narrow where cost rises fastest."""


class Groups:
    """Scenarios in groups, which may differ from hour to hour. Arrays are groups by hours first.

    An hour's cost is convex in its data and its reserve need, so by Jensen's inequality a bound
    for a group's mean is a bound for the group.
    """

    def __init__(self, system: System, member: Ints) -> None:
        self.member = member
        """Each scenario's group, by hour."""
        self.size = int(member.max()) + 1
        self.is_exact = self.size == len(member)
        cell = (member * system.hours + np.arange(system.hours)).ravel()
        weight = np.repeat(np.maximum(system.probability, 1e-300), system.hours)
        group_weight = np.bincount(cell, weight, self.size * system.hours)
        self.probability = group_weight.reshape(self.size, system.hours)
        self._averaging = csr_array((weight / group_weight[cell], (cell, np.arange(len(cell)))))
        inputs = system.inputs.items()
        self.data = {name: self.mean(each.data) for name, each in inputs if each.data is not None}
        """Each group's mean of each input's data."""
        self.zone_share = self.mean(system.zone_share)
        self._net_load_mw = self.mean(system.load_mw - system.wind_mw.sum(axis=2))

    @cached_property
    def tour(self) -> Ints:
        """The groups, each followed by the likest that is left: an LP then has the least to do."""
        if self.size > _MOST_TOURED:
            return np.arange(self.size)
        mw = self._net_load_mw
        left, tour = np.ones(self.size, dtype=bool), [int(mw.sum(axis=1).argmax())]
        for _ in range(self.size - 1):
            left[tour[-1]] = False
            tour.append(int(np.where(left, np.abs(mw - mw[tour[-1]]).sum(axis=1), np.inf).argmin()))
        return np.array(tour)

    def mean(self, values: Floats) -> Floats:
        """Each group's mean of an array of scenarios by hours."""
        flat = values.reshape(self.member.size, values.size // self.member.size)
        return (self._averaging @ flat).reshape(self.size, *values.shape[1:])

    def spread(self, values: Floats) -> Floats:
        """An array of groups by hours, as scenarios by hours."""
        return values[self.member, np.arange(self.member.shape[1])]

    def spread_prices(self, prices: Prices) -> Prices:
        """Prices by group, as prices by scenario."""
        return borrowed_prices(prices, self.member)


def borrowed_prices(prices: Prices, lender: Ints) -> Prices:
    """In each row and hour, the prices of the group that ``lender`` names there."""
    hours, limit = np.arange(lender.shape[1]), np.arange(len(prices.limits))
    return Prices(
        prices.energy[lender, hours],
        prices.reserve[lender, hours],
        prices.limits,
        prices.congestion[lender[:, prices.limits[:, 0]], limit],
        {key: dual[lender[:, key.hour]] for key, dual in prices.rules.items()},
    )


def every_scenario(system: System) -> Groups:
    """Each scenario on its own."""
    scenarios = np.arange(len(system.probability))
    return Groups(system, np.repeat(scenarios[:, None], system.hours, axis=1))


def bands(system: System) -> Groups:
    """In each hour, a few bands of scenarios that ask about as much of the units."""
    count = len(system.probability)
    if count <= len(_BAND_ENDS) + 2 or shares_vary(system):
        return every_scenario(system)
    reserve_mw = system.enforced_need.reserve_mw
    asked_mw = (
        system.load_mw - system.wind_mw.sum(2) + np.maximum(reserve_mw, system.base_reserve_mw)
    )
    rank = np.argsort(np.argsort(-asked_mw, axis=0, kind="stable"), axis=0)
    ends = np.unique(np.ceil(np.array(_BAND_ENDS) * count))
    return Groups(system, np.searchsorted(ends, rank, side="right"))


def shares_vary(system: System) -> bool:
    """Whether shedding is spread over the network differently from one scenario to another."""
    share = system.zone_share
    return bool(system.grid.line_names) and bool(np.abs(share - share[0]).max() > 1e-12)
