"""From each scenario's bound to one on the expected cost, under either kind of waiver."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from engine.arrays import Flags, Floats
from engine.model.chance import most_waived
from engine.model.cost import least_dispatch_cost
from engine.results.prices import Prices
from engine.solvers.candidate import Candidate
from engine.solvers.cuts.forms import Forms, add_reserve_terms, day_forms, hourly_forms
from engine.solvers.cuts.hourly_bound import HourlyBounds
from engine.solvers.master import Master
from engine.solvers.subproblems.groups import Groups, every_scenario
from engine.solvers.subproblems.pricing import Pricing


class Expectation:
    """Every scenario counts, waived or not, so the bounds simply add up."""

    def __init__(self, master: Master) -> None:
        self._master, self._system = master, master.first.system
        self.bounds = HourlyBounds(self._system)

    def hourly(self, prices: Prices, sample: Groups, point: Candidate, shed_cost: float) -> Forms:
        """A form for each hour, from any prices."""
        bound = self.bounds.at(prices, sample, shed_cost, apart=False)
        return hourly_forms(self._master, bound, point)

    def day(self, pricing: Pricing) -> Forms:
        """One form for the day, exact at the point priced."""
        return day_forms(self._master, pricing, self._system.probability[None])

    def ray(self, pricing: Pricing, scenario: int) -> Forms:
        """A form that is at most zero wherever this scenario is no obstacle."""
        return day_forms(self._master, pricing, np.eye(1, pricing.sample.size, scenario))

    def counting(self, point: Candidate) -> Flags:
        """The scenarios whose dispatch matters at the point."""
        return np.ones(len(point.waived), dtype=bool)


class KeptExpectation(Expectation):
    """A waived scenario drops out, so each decision's slope depends on the waivers.

    What the waivers take from a slope lies in a known range. The slope times its binary is then
    bounded by one side of McCormick's envelope: the side that is exact at the point, for every
    choice of waivers. That needs no new column.
    """

    def __init__(self, master: Master) -> None:
        super().__init__(master)
        self._scenarios = every_scenario(self._system)
        self._most = most_waived(self._system, 0)
        self._waivers = master.at.waived[:, 0]

    def hourly(self, prices: Prices, sample: Groups, point: Candidate, shed_cost: float) -> Forms:
        """A form for each hour, from any prices."""
        hour, limit = prices.limits[:, 0], np.arange(len(prices.limits))
        congestion = prices.congestion[sample.member[:, hour], limit]
        each = Prices(
            sample.spread(prices.energy), sample.spread(prices.reserve), prices.limits, congestion
        )
        bound = self.bounds.at(each, self._scenarios, shed_cost, apart=True)
        on, on_level, on_waivers = self._kept(bound.on, point.on, point)
        virtual, virtual_level, virtual_waivers = self._kept(bound.virtual, point.virtual, point)

        def surcharges(slopes: Floats) -> Floats:
            kept = [self._kept(slope, None, point)[0] for slope in slopes]
            return np.reshape(kept, (len(slopes), 1, *on.shape))

        summed = replace(
            bound,
            level=(bound.level.sum(axis=0) + on_level + virtual_level)[None],
            on=on[None],
            virtual=virtual[None],
            after_start=surcharges(bound.after_start),
            before_stop=surcharges(bound.before_stop),
        )
        forms = hourly_forms(self._master, summed, point)
        lost = bound.level + bound.reserve_need * self._system.base_reserve_mw
        forms.slopes[:, self._waivers] += (on_waivers + virtual_waivers - lost).T
        return forms

    def day(self, pricing: Pricing) -> Forms:
        """One form for the day. A scenario dropped at the point is held only to its least cost."""
        probability, kept = self._system.probability, self.counting(pricing.point)
        form = self._whole_day(pricing, probability * kept)
        least = least_dispatch_cost(self._system) * probability * ~kept
        form.level += least.sum()
        form.slopes[0, self._waivers] -= least
        return form

    def ray(self, pricing: Pricing, scenario: int) -> Forms:
        """A form that is at most zero wherever this scenario is feasible or dropped."""
        return self._whole_day(pricing, np.eye(1, pricing.sample.size, scenario)[0])

    def counting(self, point: Candidate) -> Flags:
        """The scenarios whose dispatch matters at the point."""
        return point.waived[:, 0] < 1 - 1e-9

    def _whole_day(self, pricing: Pricing, weight: Floats) -> Forms:
        master, tangents, point = self._master, pricing.tangents, pricing.point
        form = Forms.zeros(master, 1)
        price = weight[:, None] * tangents.reserve_need
        add_reserve_terms(master, form, np.array(0), price, point)
        form.level += weight @ tangents.level
        lost = weight * tangents.level + (price * self._system.base_reserve_mw).sum(axis=1)
        form.slopes[0, self._waivers] -= lost
        for part in ("on", "start", "stop", "virtual"):
            slopes = weight[:, None, None] * getattr(tangents, part)
            slope, level, by_waiver = self._kept(slopes, getattr(point, part), point)
            form.slopes[0, getattr(master.at, part)] = slope
            form.level += level.sum()
            form.slopes[0, self._waivers] += by_waiver.sum(axis=1)
        return form

    def _kept(self, slopes: Floats, at: Floats | None, point: Candidate) -> tuple[Floats, ...]:
        """Bound the kept scenarios' slopes (scenarios by hours by decisions) times the decisions.

        Returns a slope for each decision, a level by hour, and waiver slopes by scenario and hour.
        """
        rising = np.sort(-slopes, axis=0)
        least = np.minimum(rising[: self._most], 0.0).sum(axis=0)
        most = np.maximum(rising[::-1][: self._most], 0.0).sum(axis=0)
        near_one = np.zeros(least.shape, dtype=bool)
        if at is not None:
            taken = -np.tensordot(point.waived[:, 0], slopes, 1)
            near_one = (at == 1) | (taken - most * (1 - at) > least * at)
        return (
            slopes.sum(axis=0) + np.where(near_one, most, least),
            -(most * near_one).sum(axis=1),
            -(slopes * near_one).sum(axis=2),
        )
