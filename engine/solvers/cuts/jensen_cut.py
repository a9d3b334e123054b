"""The paper's strong valid cut: the estimates add up to at least the mean scenario's cost."""

from __future__ import annotations

import numpy as np

from engine.arrays import Term
from engine.model.algebra import dot, new_block
from engine.model.cost import dispatch_cost
from engine.model.mean_scenario import add_mean_scenario
from engine.model.watched import WatchedRows
from engine.solvers.cuts.scenario_cuts import ScenarioCuts
from engine.solvers.master import Master
from engine.solvers.subproblems.groups import shares_vary
from engine.solvers.subproblems.pricing import Pricing


class WithJensenCut:
    """Scenario cuts, beside a dispatch of the mean scenario that the master holds itself."""

    def __init__(self, master: Master, cuts: ScenarioCuts) -> None:
        self._master, self._cuts = master, cuts
        block = new_block(master.first.model, "mean_scenario")
        dispatch = add_mean_scenario(block, master.first)
        master.add_block(block)
        self._cost: Term = dispatch_cost(master.first.system, dispatch)
        system = master.first.system
        self._watched = WatchedRows(system, dispatch, system.zone_share[0])
        self._bound_estimates()

    def add(self, pricing: Pricing, *, lasting: bool) -> None:
        """Add the scenarios' cuts, and give the mean dispatch the rows that have bound in them."""
        self._cuts.add(pricing, lasting=lasting)
        master, system = self._master, self._master.first.system
        # Where shedding is spread differently by scenario, flows have no mean to speak of.
        limits = pricing.prices.limits[: 0 if shares_vary(system) else None]
        if self._watched.lacks(limits, rules := list(pricing.prices.rules)):
            block = new_block(master.first.model, "watched")
            self._cost = self._cost + self._watched.catch_up(block, limits, rules)
            master.compiler.columns(list(self._watched.lines.overloads.values()))
            master.add_block(block)
            self._bound_estimates()

    def _bound_estimates(self) -> None:
        master = self._master
        estimates = np.array([master.compiler.variables[j] for j in self._cuts.estimates], object)
        expected = dot(master.first.system.probability, estimates)
        master.require("jensen", [expected >= self._cost * (1 / master.money)])
