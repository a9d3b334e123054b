"""The paper's strong valid cut: the estimates add up to at least the mean scenario's cost."""

from __future__ import annotations

import numpy as np

from engine.arrays import Term
from engine.model.algebra import dot, new_block
from engine.model.cost import dispatch_cost, overload_cost
from engine.model.mean_scenario import add_mean_scenario
from engine.model.network import add_line_limits
from engine.solvers.cuts.scenario_cuts import ScenarioCuts
from engine.solvers.master import Master
from engine.solvers.subproblems.groups import shares_vary
from engine.solvers.subproblems.pricing import Pricing


class WithJensenCut:
    """Scenario cuts, beside a dispatch of the mean scenario that the master holds itself."""

    def __init__(self, master: Master, cuts: ScenarioCuts) -> None:
        self._master, self._cuts = master, cuts
        block = new_block(master.first.model, "mean_scenario")
        self._dispatch = add_mean_scenario(block, master.first)
        master.add_block(block)
        self._cost: Term = dispatch_cost(master.first.system, self._dispatch)
        self._stated = 0
        self._bound_estimates()

    def add(self, pricing: Pricing, *, lasting: bool) -> None:
        """Add the scenarios' cuts, and give the mean dispatch the lines that have bound in them."""
        self._cuts.add(pricing, lasting=lasting)
        master, system = self._master, self._master.first.system
        limits = pricing.prices.limits[self._stated :]
        # Where shedding is spread differently by scenario, flows have no mean to speak of.
        if len(limits) and not shares_vary(system):
            self._stated += len(limits)
            block = new_block(master.first.model, "lines")
            added = add_line_limits(block, system, self._dispatch, system.zone_share[0], limits)
            master.add_block(block)
            self._cost = self._cost + overload_cost(system, added.overload)
            self._bound_estimates()

    def _bound_estimates(self) -> None:
        master = self._master
        estimates = np.array([master.compiler.variables[j] for j in self._cuts.estimates], object)
        expected = dot(master.first.system.probability, estimates)
        master.require("jensen", [expected >= self._cost * (1 / master.money)])
