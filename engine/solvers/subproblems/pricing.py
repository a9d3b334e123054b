"""Pricing a point: each scenario's dispatch, cost, prices and Benders tangent."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.model.dispatch import Sites
from engine.results.dispatch import Dispatch
from engine.results.prices import Prices
from engine.solvers.backend.parametric_lp import Answer, Job
from engine.solvers.backend.workers import Workers
from engine.solvers.candidate import Candidate
from engine.solvers.subproblems.dispatch_lp import Subproblem
from engine.solvers.subproblems.groups import Groups, shares_vary
from engine.system import System

_BROKEN_MW = 1e-6


@dataclass(frozen=True, eq=False)
class Tangents:
    """For each group, ``level`` plus the slopes times a point and its reserve need.

    That is at most the group's cost; or, for an infeasible group, at most zero at feasible points.
    """

    level: Floats
    on: Floats
    start: Floats
    stop: Floats
    virtual: Floats
    reserve_need: Floats

    def __getitem__(self, groups: list[int]) -> Tangents:
        return Tangents(*(part[groups] for part in vars(self).values()))


@dataclass(frozen=True, eq=False)
class Pricing:
    """What one round learned about one point."""

    point: Candidate
    sample: Groups
    feasible: Flags
    value: Floats
    tangents: Tangents
    prices: Prices
    dispatch: Dispatch


class Pricer:
    """Solves the dispatch LPs, and watches each line in the hours where it has been broken."""

    def __init__(self, system: System, workers: Workers, check: Callable[[], None]) -> None:
        self._system, self._workers, self._check = system, workers, check
        self._sub = Subproblem(system)
        self._patch_shares = shares_vary(system)
        self._sites = Sites(system)
        self._watched = np.zeros((system.hours, len(system.grid.line_names), 2), dtype=bool)

    @property
    def limits(self) -> Ints:
        """The watched (hour, line, direction)."""
        return self._sub.limits

    def watch(self, limits: Ints) -> None:
        """Watch these limits too."""
        hour, line, direction = limits.T
        limits = limits[~self._watched[hour, line, (1 - direction) // 2]]
        if len(limits):
            self._watched[hour, line, (1 - direction) // 2] = True
            self._sub.watch(limits)

    def price(
        self, point: Candidate, sample: Groups, need_mw: Floats, *, every_line: bool
    ) -> Pricing:
        """Dispatch every group at the point, with a reserve need for each scenario and hour.

        With ``every_line``, groups are solved again until no unwatched limit is broken, and the
        values are true costs. Without, they are lower bounds, which is all that a cut needs.
        """
        inputs = self._inputs(point, sample, need_mw)
        answers: dict[int, Answer] = {}
        pending = np.arange(sample.size)
        while len(pending):
            jobs = [(g, self._job(sample, g, inputs[g])) for g in pending.tolist()]
            solved = self._workers.solve(self._sub.lp, jobs, self._check)
            answers.update(zip(pending.tolist(), solved, strict=True))
            breaking = self._watch_broken(sample, pending, solved)
            pending = pending[breaking & every_line]
        return self._collect(point, sample, inputs, list(answers.values()))

    def _inputs(self, point: Candidate, sample: Groups, need_mw: Floats) -> Floats:
        sub = self._sub
        inputs = np.zeros((sample.size, sub.inputs))
        inputs[:, sub.on], inputs[:, sub.start] = point.on, point.start
        inputs[:, sub.stop] = point.stop
        inputs[:, sub.given_wind] = sample.wind_mw
        inputs[:, sub.wind_reserve_cap] = sample.wind_reserve_cap_mw * point.virtual
        inputs[:, sub.zone_load] = sample.zone_load_mw
        inputs[:, sub.reserve_need] = sample.mean(need_mw)
        return inputs

    def _job(self, sample: Groups, group: int, inputs: Floats) -> Job:
        patched = self._patch_shares and len(self.limits) > 0
        patch = self._sub.relief_entries(sample.zone_share[group]) if patched else None
        return Job((sample.size, group), inputs, patch)

    def _flows_mw(self, sample: Groups, groups: Ints, solution: Floats) -> Floats:
        sub, grid = self._sub, self._system.grid
        bus = np.concatenate([grid.unit_bus, grid.farm_bus, self._sites.bus])
        sources = solution[:, np.hstack([sub.output, sub.wind, sub.renewable])]
        relief = (solution[:, sub.shed] - solution[:, sub.surplus])[..., None]
        served = sample.zone_load_mw[groups] - relief * sample.zone_share[groups]
        return sources @ grid.shift_factors.T[bus] - served @ grid.zone_factors

    def _watch_broken(self, sample: Groups, groups: Ints, answers: list[Answer]) -> Flags:
        """Watch the limits that these dispatches break, and say which groups broke one."""
        flow = self._flows_mw(sample, groups, np.array([answer.solution for answer in answers]))
        flow[[not answer.feasible for answer in answers]] = 0.0
        limit = self._system.grid.limit_mw + _BROKEN_MW
        broken = np.stack([flow > limit, flow < -limit], axis=3) & ~self._watched
        hour, line, side = np.nonzero(broken.any(axis=0))
        self.watch(np.column_stack([hour, line, 1 - 2 * side]))
        return np.asarray(broken.any(axis=(1, 2, 3)))

    def _collect(
        self, point: Candidate, sample: Groups, inputs: Floats, answers: list[Answer]
    ) -> Pricing:
        sub = self._sub
        value = np.array([answer.value for answer in answers])
        gradient = np.array([answer.gradient for answer in answers])
        solution = _padded([answer.solution for answer in answers], len(sub.lp.cost))
        duals = _padded([answer.row_duals for answer in answers], sub.lp.matrix.shape[0])
        feasible = np.array([answer.feasible for answer in answers])
        moving = np.ones(sub.inputs, dtype=bool)
        moving[sub.given_wind] = moving[sub.zone_load] = False
        tangents = Tangents(
            level=value - np.einsum("gi,gi->g", gradient[:, moving], inputs[:, moving]),
            on=gradient[:, sub.on],
            start=gradient[:, sub.start],
            stop=gradient[:, sub.stop],
            virtual=gradient[:, sub.wind_reserve_cap] * sample.wind_reserve_cap_mw,
            reserve_need=np.maximum(gradient[:, sub.reserve_need], 0.0),
        )
        prices = Prices(
            energy=duals[:, sub.balance_rows],
            reserve=tangents.reserve_need * feasible[:, None],
            limits=sub.limits,
            congestion=np.maximum(-duals[:, sub.limit_rows], 0.0),
        )
        dispatch = self._dispatch(sample, np.maximum(solution, 0.0))
        return Pricing(point, sample, feasible, value, tangents, prices, dispatch)

    def _dispatch(self, sample: Groups, solution: Floats) -> Dispatch:
        sub, system = self._sub, self._system
        wind, wind_reserve = solution[:, sub.wind], solution[:, sub.wind_reserve]
        sites, site, least_mw = self._sites, self._sites.of_plant, system.renewable_least_mw
        span_mw = (sites.most_mw - sites.least_mw)[:, site]
        share = (system.renewable_mw - least_mw) / np.maximum(span_mw, _BROKEN_MW)
        overloads = solution[:, solution.shape[1] - len(sub.limits) :]
        return Dispatch(
            output_mw=solution[:, sub.output],
            reserve_mw=solution[:, sub.reserve],
            wind_mw=wind,
            wind_reserve_mw=wind_reserve,
            renewable_mw=least_mw
            + (solution[:, sub.renewable] - sites.least_mw)[..., site] * share,
            curtailed_mw=np.maximum(sample.wind_mw - wind - wind_reserve, 0.0).sum(axis=2),
            shed_mw=solution[:, sub.shed],
            surplus_mw=solution[:, sub.surplus],
            overload_mw=overloads @ (sub.limits[:, :1] == np.arange(system.hours)),
        )


def _padded(vectors: list[Floats], width: int) -> Floats:
    """Vectors as rows, with zeros for the limits that were added after each was solved."""
    table = np.zeros((len(vectors), width))
    for row, vector in zip(table, vectors, strict=True):
        row[: len(vector)] = vector
    return table
