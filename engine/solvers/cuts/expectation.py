"""From each scenario's bound to one on the expected cost, under either kind of waiver."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from engine.arrays import Flags, Floats
from engine.results.prices import Prices
from engine.solvers.candidate import Candidate
from engine.solvers.cuts.forms import (
    Forms,
    add_loss_terms,
    add_reserve_terms,
    day_forms,
    hourly_forms,
)
from engine.solvers.cuts.hourly_bound import hourly_bound, least_dispatch_cost
from engine.solvers.master import Master
from engine.solvers.subproblems.groups import Groups, every_scenario
from engine.solvers.subproblems.pricing import Pricing
from engine.system import System


def counting(system: System, candidate: Candidate) -> Flags:
    """The scenarios whose dispatch matters at the candidate."""
    return system.risk.counted(candidate.waived) > 1e-9


class Expectation:
    """Every scenario counts, waived or not, so the bounds simply add up."""

    separable = True
    """Whether each scenario's share can be bounded on its own."""

    def __init__(self, master: Master) -> None:
        self._master, self._system = master, master.first.system
        typical = np.median(self._system.units.running.energy) / self._system.step_h
        self.carried = {
            device.table: np.full((*self._system.load_mw.shape, len(device)), typical)
            for device in self._system.carriers
        }
        """The values that the hourly bounds put on what is carried over, by scenario.

        They decide how the day's cost is split among its hours, so bounds that are to be mixed
        must share them.
        """

    def hourly(
        self, prices: Prices, groups: Groups, candidate: Candidate, shed_cost: float
    ) -> Forms:
        """A form for each hour, from any prices."""
        bound = hourly_bound(
            self._system, replace(prices, carried=self.carried), groups, shed_cost, apart=False
        )
        return hourly_forms(self._master, bound, candidate)

    def day(self, pricing: Pricing) -> Forms:
        """One form for the day, exact at the candidate priced."""
        return day_forms(self._master, pricing, self._system.probability[None])

    def ray(self, pricing: Pricing, scenario: int) -> Forms:
        """A form that is at most zero wherever this scenario is no obstacle."""
        return day_forms(self._master, pricing, np.eye(1, pricing.groups.size, scenario))


class KeptExpectation(Expectation):
    """A waived scenario drops out, so each decision's slope depends on the waivers.

    What the waivers take from a slope lies in a known range. The slope times its binary is then
    bounded by one side of McCormick's envelope: the side that is exact at the candidate, for every
    choice of waivers. That needs no new column.
    """

    separable = False

    def __init__(self, master: Master) -> None:
        super().__init__(master)
        self._scenarios = every_scenario(self._system)
        self._most = self._system.risk.most_waived(0)
        self._least = least_dispatch_cost(self._system)
        self._waivers = master.at.waived[:, 0]

    def hourly(
        self, prices: Prices, groups: Groups, candidate: Candidate, shed_cost: float
    ) -> Forms:
        """A form for each hour, from any prices."""
        each = replace(groups.spread_prices(prices), carried=self.carried)
        bound = hourly_bound(self._system, each, self._scenarios, shed_cost, apart=True)
        level, slopes = bound.level.sum(axis=0), []
        by_waiver = -bound.level - bound.reserve_need * self._system.base_reserve_mw
        for piece in bound.slopes:
            at = piece.factor(candidate.decisions)
            slope, lift, waiver_slopes = self._kept(piece.values, at, candidate)
            slopes.append(replace(piece, values=slope[None]))
            level, by_waiver = level + lift, by_waiver + waiver_slopes
        summed = replace(bound, level=level[None], slopes=slopes)
        forms = hourly_forms(self._master, summed, candidate)
        forms.slopes[:, self._waivers] += by_waiver.T
        return forms

    def day(self, pricing: Pricing) -> Forms:
        """One form for the day. A scenario that is dropped is held only to its least cost."""
        probability, kept = self._system.probability, counting(self._system, pricing.candidate)
        form = self._whole_day(pricing, probability * kept)
        least = self._least * probability * ~kept
        form.level += least.sum()
        form.slopes[0, self._waivers] -= least
        return form

    def ray(self, pricing: Pricing, scenario: int) -> Forms:
        """A form that is at most zero wherever this scenario is feasible or dropped."""
        return self._whole_day(pricing, np.eye(1, pricing.groups.size, scenario)[0])

    def _whole_day(self, pricing: Pricing, weight: Floats) -> Forms:
        master, tangents, candidate = self._master, pricing.tangents, pricing.candidate
        form = Forms.zeros(master, 1)
        price = weight[:, None] * tangents.reserve_need
        add_reserve_terms(master, form, np.array(0), price, candidate)
        add_loss_terms(master, form, np.array(0), weight[:, None] * tangents.loss)
        form.level += weight @ tangents.level
        lost = weight * tangents.level + (price * self._system.base_reserve_mw).sum(axis=1)
        form.slopes[0, self._waivers] -= lost
        for decision, slopes in tangents.slopes.items():
            at = candidate.decisions[decision]
            slope, level, by_waiver = self._kept(weight[:, None, None] * slopes, at, candidate)
            form.slopes[0, master.at.decisions[decision]] = slope
            form.level += level.sum()
            form.slopes[0, self._waivers] += by_waiver.sum(axis=1)
        return form

    def _kept(self, slopes: Floats, at: Floats, candidate: Candidate) -> tuple[Floats, ...]:
        """Bound the kept scenarios' slopes (scenarios by hours by decisions) times the decisions.

        Returns a slope for each decision, a level by hour, and waiver slopes by scenario and hour.
        """
        rising = np.sort(-slopes, axis=0)
        least = np.minimum(rising[: self._most], 0.0).sum(axis=0)
        most = np.maximum(rising[::-1][: self._most], 0.0).sum(axis=0)
        taken = -np.tensordot(candidate.waived[:, 0], slopes, 1)
        near_one = (at == 1) | (taken - most * (1 - at) > least * at)
        return (
            slopes.sum(axis=0) + np.where(near_one, most, least),
            -(most * near_one).sum(axis=1),
            -(slopes * near_one).sum(axis=2),
        )
