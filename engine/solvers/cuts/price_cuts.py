"""The cuts of the fast method: one for each hour from prices, and one for the whole day."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from engine.arrays import Floats, Ints
from engine.model.algebra import new_block
from engine.model.tightening.shortfall import add_expected_shortfall
from engine.results.prices import Prices
from engine.solvers.backend.compiler import Rows
from engine.solvers.candidate import Candidate
from engine.solvers.cuts.expectation import Expectation, KeptExpectation, counting
from engine.solvers.cuts.forms import (
    Forms,
    day_forms,
    hourly_forms,
    nonpositive,
    require_nonpositive,
)
from engine.solvers.cuts.hourly_bound import hourly_bound, load_price
from engine.solvers.cuts.link_values import link_values
from engine.solvers.cuts.spell_cuts import SpellCuts
from engine.solvers.enhancements import Enhancements
from engine.solvers.master import Master
from engine.solvers.subproblems.groups import Groups, borrowed_prices
from engine.solvers.subproblems.priced_schedule import dispatch_cost_by_hour, weights
from engine.solvers.subproblems.pricing import Pricing

Round = tuple[Prices, Groups, Candidate]
_FEASIBILITY_CUTS = 8
_SEED_PRICES = 6
_ROUNDS_KEPT = 12
_SHARE_OF_GAP = 0.03
"""A whole-day cut is dense, and not worth having if it adds less than this to the hourly ones."""
_ORDINARY_PRICES = 3.0
"""Prices up to this multiple of the dearest unit's are ordinary; above lies the shedding cliff."""
_WORTH_REVALUING, _WARIER = 0.15, 1.5
"""The share of the gap that new values must gain, and how that grows each time that they do."""


class PriceCuts:
    """Gives the master one estimate of the expected dispatch cost for each hour.

    Hourly cuts are sparse and strong, but see ramps and stored energy only at fixed values. The
    whole-day cut, from the LP duals, is exact at the candidate priced, and so ensures convergence.
    """

    def __init__(
        self,
        master: Master,
        gap: float,
        using: Enhancements,
        carried: Mapping[str, Floats] | None = None,
    ) -> None:
        self._master, self._using = master, using
        self._negligible = gap * _SHARE_OF_GAP
        system = self._system = master.first.system
        self._expected = (KeptExpectation if system.risk.droppable.any() else Expectation)(master)
        self._expected.carried.update(carried or {})
        self._estimates = master.add_estimates(np.ones(system.hours))
        self._by_scenario: Ints | None = None
        self._shortfall: Ints | None = None
        self._spells: SpellCuts | None = None
        if using.shortfall_rows:
            block = new_block(master.first.model, "shortfall")
            shortfall = add_expected_shortfall(block, master.first)
            self._shortfall = master.compiler.columns(shortfall.expected)
            master.add_block(block)
            self._spells = SpellCuts(master, shortfall) if system.carriers else None
        self._shed_cost = system.settings.shed_cost * system.step_h
        dearest = float((np.abs(system.units.running.dearest) + system.units.reserve_cost).max())
        self._ordinary = min(self._shed_cost, _ORDINARY_PRICES * dearest)
        self._rounds: deque[Round] = deque(maxlen=_ROUNDS_KEPT)
        self._worthwhile = gap * _WORTH_REVALUING
        self._reached = -math.inf
        """The hourly bounds' sum at the last candidate."""
        self._seed()

    def add(self, pricing: Pricing, *, lasting: bool) -> None:
        """Add the cuts of one round."""
        if self._spells:
            self._spells.add(pricing.candidate)
        if self._using.hourly_cuts:
            prices = replace(pricing.prices, carried={})
            self._rounds.append((prices, pricing.groups, pricing.candidate))
            self._reached = self.add_hourly(*self._rounds[-1])
        if not pricing.groups.is_exact:
            return
        infeasible = np.flatnonzero(~pricing.feasible & counting(self._system, pricing.candidate))
        for scenario in infeasible[np.argsort(-pricing.value[infeasible])][:_FEASIBILITY_CUTS]:
            ray = self._expected.ray(pricing, scenario)
            require_nonpositive(self._master, ray, 1.0, lasting=True)
        if len(infeasible):
            return
        if lasting and self._by_scenario is not None:
            self._add_by_scenario(pricing, self._by_scenario)
            return
        day = self._expected.day(pricing)
        cost = day.total(self._master.vector(pricing.candidate))
        if cost - self._reached > self._negligible * abs(cost):
            self._bound(day, self._estimates[None], lasting=lasting)

    def add_hourly(
        self, prices: Prices, groups: Groups, candidate: Candidate, *, lasting: bool = False
    ) -> float:
        """Add each hour's bound at these prices, and return their sum at the candidate.

        The cost splits into a dispatch that sheds at an ordinary price, and the rest of the price
        on the expected shortfall. Only an hour with dearer prices gets a cut at those too.
        """
        estimates, premium = self._estimates[:, None], self._shed_cost - self._ordinary
        price = load_price(self._system, prices, groups)
        excess = np.maximum(price - self._ordinary, 0.0)
        dear = np.flatnonzero(excess.any(axis=0))
        forms = self._expected.hourly(prices, groups, candidate, self._shed_cost)
        value = forms.total(self._master.vector(candidate))
        if self._system.carriers and len(dear):
            # A store earns a dear price at full power, which sinks the bound. Do without them too.
            dearest = np.where(excess > 0, -np.inf, price).argmax(axis=0)
            lender = np.where(excess > 0, dearest, np.arange(groups.size)[:, None])
            calm = borrowed_prices(prices, lender)
            calm_forms = self._expected.hourly(calm, groups, candidate, self._shed_cost)
            self._bound(calm_forms[dear], estimates[dear], lasting=lasting)
        if self._shortfall is not None and math.isfinite(premium):
            if len(dear):
                self._bound(forms[dear], estimates[dear], lasting=lasting)
                reserve = np.maximum(prices.reserve - excess, 0.0)
                prices = replace(prices, energy=prices.energy - excess, reserve=reserve)
                forms = self._expected.hourly(prices, groups, candidate, self._ordinary)
            forms.slopes[np.arange(len(estimates)), self._shortfall] = premium
        self._bound(forms, estimates, lasting=lasting)
        return value

    @property
    def state(self) -> tuple[list[Round], dict[str, Floats]]:
        """The last rounds, and the values of what is carried over: enough to cut again."""
        return [*self._rounds], self._expected.carried

    def resume(self, rounds: list[Round], groupings: Iterable[Groups]) -> None:
        """Cut with the prices of another solve, each in the groups that are now of its size."""
        by_size = {groups.size: groups for groups in groupings}
        for prices, groups, candidate in rounds:
            if groups.size in by_size:
                self._rounds.append((prices, by_size[groups.size], candidate))
                self.add_hourly(*self._rounds[-1])

    def hints(self, pricing: Pricing, solution: Floats) -> tuple[float, Rows]:
        """What a solution's estimates missed; and rows that tell a heuristic of it.

        They are the hourly cuts, raised by what ramps add at this candidate. So they are no bounds.
        """
        master, system, groups = self._master, self._system, pricing.groups
        weight = weights(system, pricing)
        cost = dispatch_cost_by_hour(system, pricing, weight)
        if math.isinf(self._shed_cost):
            lacking_mw = pricing.values["shed_mw"] - pricing.values["surplus_mw"]
            cost += weight @ (lacking_mw * load_price(system, pricing.prices, groups))
        forms = self._expected.hourly(pricing.prices, groups, pricing.candidate, self._shed_cost)
        bound = forms.level + forms.slopes @ master.vector(pricing.candidate)
        if (unseen := (cost - bound).clip(0)).any():
            lift = unseen * max(float((cost - bound).sum()), 0.0) / unseen.sum()
            forms.level, bound = forms.level + lift, bound + lift
        forms.slopes[np.arange(system.hours), self._estimates] = -master.money
        missed = bound - solution[self._estimates] * master.money
        rows = nonpositive(master, forms[np.flatnonzero(missed > 0)], master.money)
        return float(missed.sum()), rows

    def revalue(self, pricing: Pricing) -> bool:
        """Take the last pricing's values of what links the hours, if they raise its bound enough.

        That splits the day's cost among its hours anew, so the hourly cuts are made again.
        """
        master, expected, groups = self._master, self._expected, pricing.groups
        if not (self._using.hourly_cuts and pricing.feasible.any()):
            return False
        point, cost = master.vector(pricing.candidate), groups.probability[:, 0] @ pricing.value
        enough, before = self._worthwhile * abs(cost + master.value(point)), expected.carried
        for table, values in link_values(self._system, pricing, self._ordinary):
            if cost < self._reached + enough:
                break
            kept, expected.carried = expected.carried, {**expected.carried, table: values}
            forms = expected.hourly(pricing.prices, groups, pricing.candidate, self._shed_cost)
            if forms.total(point) > self._reached + enough:
                self._reached = forms.total(point)
            else:
                expected.carried = kept
        if expected.carried is before:
            return False
        self._worthwhile *= _WARIER
        hours_held = np.diff(master.rows.matrix[:, self._estimates].indptr)
        master.delete_cuts((hours_held > 0) & (hours_held < len(self._estimates)))
        self._seed()
        for each in self._rounds:
            self.add_hourly(*each)
        return True

    def withdraw(self) -> None:
        """Take the estimates out of the master's objective, for something better to replace."""
        self._master.drop_estimates(self._estimates)

    def split_by_scenario(self) -> None:
        """From now on, cut each scenario's cost on its own at every schedule.

        That makes the master larger, but it learns what each waiver is worth in one round.
        """
        if self._by_scenario is None and self._expected.separable:
            master, hours = self._master, self._system.hours
            self._by_scenario = master.add_estimates(np.zeros(self._system.load_mw.shape))
            shares = Forms.zeros(master, hours)
            shares.slopes[np.arange(hours), self._by_scenario] = master.money
            self._bound(shares, self._estimates[:, None], lasting=True)

    def _add_by_scenario(self, pricing: Pricing, estimates: Ints) -> None:
        bound = hourly_bound(
            self._system,
            replace(pricing.prices, carried=self._expected.carried),
            pricing.groups,
            self._shed_cost,
            apart=True,
        )
        hourly = hourly_forms(self._master, bound, pricing.candidate)
        self._bound(hourly, estimates.reshape(-1, 1), lasting=True)
        days = day_forms(self._master, pricing, np.diag(self._system.probability))
        self._bound(days, estimates, lasting=True)

    def _bound(self, forms: Forms, estimates: Ints, *, lasting: bool) -> None:
        """Each row of ``estimates`` adds up to at least its form."""
        forms.slopes[np.arange(len(estimates))[:, None], estimates] = -self._master.money
        require_nonpositive(self._master, forms, self._master.money, lasting=lasting)

    def _seed(self) -> None:
        """Start from flat prices across the merit order, which cost no LP."""
        system, anywhere = self._system, self._master.candidate(self._master.lower)
        mean = Groups(system, np.zeros(system.load_mw.shape, dtype=np.intp))
        spread = np.quantile(system.units.running.energy, np.linspace(0, 1, _SEED_PRICES))
        for price in np.unique([0.0, *spread * self._using.hourly_cuts]):
            prices = Prices.flat(price, system.hours)
            self.add_hourly(prices, mean, anywhere, lasting=price == 0)
