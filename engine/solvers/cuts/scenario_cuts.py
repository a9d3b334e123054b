"""The paper's cuts: one for each scenario and round, from its LP duals or its dual ray (26)."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from engine.arrays import Floats, Ints
from engine.model.algebra import new_block
from engine.model.extensive import add_reserve_need
from engine.solvers.cuts.forms import (
    Forms,
    add_loss_terms,
    add_reserve_terms,
    commitment_forms,
    require_nonpositive,
)
from engine.solvers.cuts.hourly_bound import least_dispatch_cost
from engine.solvers.cuts.waiver_products import WaiverProduct
from engine.solvers.master import Master
from engine.solvers.subproblems.pricing import Pricing


class ScenarioCuts:
    """Gives the master one cost estimate for each scenario.

    Part of each cut holds only while its scenario is not waived: the frequency terms, or with
    ``waiver = scenario`` all of it. ``product`` makes that linear.
    """

    def __init__(self, master: Master, product: WaiverProduct, check: Callable[[], None]) -> None:
        self._master, self._product, self._check = master, product, check
        system = self._system = master.first.system
        self._dropping = system.risk.droppable.any()
        self._needs = _need_columns(master) if system.risk.hourly else None
        least = least_dispatch_cost(system)
        self.estimates = master.add_estimates(system.probability, least)
        if self._dropping and least < 0:
            floors, each = Forms.zeros(master, len(self.estimates)), np.arange(len(self.estimates))
            floors.level += least
            floors.slopes[each, master.at.waived[:, 0]] = -least
            floors.slopes[each, self.estimates] = -master.money
            require_nonpositive(master, floors, master.money, lasting=True)

    def add(self, pricing: Pricing, *, lasting: bool) -> None:
        """Add every scenario's cut."""
        for scenario, feasible in enumerate(pricing.feasible):
            self._check()
            cut = (
                self._dropped(pricing, scenario)
                if self._dropping
                else self._kept(pricing, scenario)
            )
            if feasible:
                cut.slopes[0, self.estimates[scenario]] = -self._master.money
            scale = self._master.money if feasible else 1.0
            require_nonpositive(self._master, cut, scale, lasting=lasting)

    def _kept(self, pricing: Pricing, scenario: int) -> Forms:
        """The tangent at the base reserve, and the frequency terms unless it is waived."""
        price = pricing.tangents.reserve_need[scenario]
        cut = self._commitment(pricing, scenario)
        add_loss_terms(self._master, cut, np.array(0), self._loss_price(pricing, scenario))
        if self._needs is not None:
            cut.slopes[0, self._needs[scenario]] = price
            return cut
        base = float(price @ self._system.base_reserve_mw[scenario])
        cut.level += base
        if pricing.candidate.waived[scenario, 0] == 1:
            return cut
        terms = self._reserve(pricing, scenario, price)
        terms.level -= base
        return cut + self._product.unless(self._master.at.waived[scenario, 0], terms)

    def _dropped(self, pricing: Pricing, scenario: int) -> Forms:
        whole = self._commitment(pricing, scenario)
        whole.level += (self._loss_price(pricing, scenario) * self._system.events.stated_mw).sum()
        whole += self._reserve(pricing, scenario, pricing.tangents.reserve_need[scenario])
        return self._product.unless(self._master.at.waived[scenario, 0], whole)

    def _loss_price(self, pricing: Pricing, scenario: int) -> Floats:
        return pricing.tangents.loss * (np.arange(pricing.groups.size) == scenario)[:, None]

    def _commitment(self, pricing: Pricing, scenario: int) -> Forms:
        return commitment_forms(self._master, pricing.tangents.of(scenario), np.ones((1, 1)))

    def _reserve(self, pricing: Pricing, scenario: int, price: Floats) -> Forms:
        """``price`` times the scenario's reserve need when it is not waived."""
        master, candidate = self._master, pricing.candidate
        prices = np.zeros_like(candidate.waived)
        prices[scenario] = price
        form = Forms.zeros(master, 1)
        add_reserve_terms(master, form, np.array(0), prices, replace(candidate, waived=0 * prices))
        form.slopes[0, master.at.waived] = 0.0
        return form


def _need_columns(master: Master) -> Ints:
    """Each scenario's reserve need in each hour, for cuts to use as it is.

    With a waiver for every hour, a product in each cut would be learned anew for every pattern.
    """
    block, scenarios = new_block(master.first.model, "needs"), range(len(master.at.waived))
    needs = [add_reserve_need(new_block(block, "scenario"), master.first, s) for s in scenarios]
    columns = master.compiler.columns(np.array(needs))
    master.add_block(block)
    return columns
