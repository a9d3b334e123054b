"""Pricing a candidate: each scenario's dispatch, cost, prices and Benders tangent."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.results.dispatch import SLACKS, Dispatch
from engine.results.prices import Prices
from engine.solvers.backend.parametric_lp import Answer, Job
from engine.solvers.backend.workers import Workers
from engine.solvers.candidate import Candidate
from engine.solvers.subproblems.dispatch_lp import DispatchLp
from engine.solvers.subproblems.groups import Groups, shares_vary
from engine.system import System

_BROKEN_MW = 1e-6


@dataclass(frozen=True, eq=False)
class Tangents:
    """For each group, ``level`` plus the slopes times a candidate and its reserve need.

    That is at most the group's cost; or, for an infeasible group, at most zero where it is not.
    """

    level: Floats
    slopes: dict[str, Floats]
    """By decision."""
    reserve_need: Floats

    def of(self, group: int) -> Tangents:
        """One group's."""
        slopes = {decision: slope[[group]] for decision, slope in self.slopes.items()}
        return Tangents(self.level[[group]], slopes, self.reserve_need[[group]])


@dataclass(frozen=True, eq=False)
class Pricing:
    """What one round learned about one candidate."""

    candidate: Candidate
    groups: Groups
    feasible: Flags
    value: Floats
    tangents: Tangents
    prices: Prices
    values: dict[str, Floats]
    """By name, group and hour: the variables, the overload, and the inputs that are only data."""

    def dispatch(self, system: System) -> Dispatch:
        """The same as a result holds it."""
        series: dict[str, Floats] = {}
        for device in system.devices:
            series |= device.results(self.values)
        held = [series[d.reserve_series].sum(axis=2) for d in system.devices if d.reserve_series]
        return Dispatch(series | {name: self.values[name] for name in SLACKS}, np.sum(held, axis=0))


class Pricer:
    """Solves the dispatch LPs, and watches each line in the hours where it has been broken."""

    def __init__(self, system: System, workers: Workers, check: Callable[[], None]) -> None:
        self._system, self._workers, self._check = system, workers, check
        self._sub = DispatchLp(system)
        self._patch_shares = shares_vary(system)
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
        self, candidate: Candidate, groups: Groups, need_mw: Floats, *, every_line: bool
    ) -> Pricing:
        """Dispatch every group at the candidate, with a reserve need for each scenario and hour.

        With ``every_line``, groups are solved again until no unwatched limit is broken, and the
        values are true costs. Without, they are lower bounds, which is all that a cut needs.
        """
        inputs = self._inputs(candidate, groups, need_mw)
        answers: dict[int, Answer] = {}
        pending = np.arange(groups.size)
        while len(pending):
            jobs = [(g, self._job(groups, g, inputs[g])) for g in pending.tolist()]
            solved = self._workers.solve(self._sub.lp, jobs, self._check)
            answers.update(zip(pending.tolist(), solved, strict=True))
            breaking = self._watch_broken(groups, pending, solved)
            pending = pending[breaking & every_line]
        return self._collect(candidate, groups, inputs, list(answers.values()))

    def _inputs(self, candidate: Candidate, groups: Groups, need_mw: Floats) -> Floats:
        sub = self._sub
        inputs = np.zeros((groups.size, sub.inputs))
        for name, given in self._system.inputs.items():
            decided = candidate.decisions[given.decision] if given.decision else 1.0
            inputs[:, sub.given[name]] = groups.data.get(name, 1.0) * decided
        inputs[:, sub.given["reserve_need_mw"]] = groups.mean(need_mw)
        return inputs

    def _job(self, groups: Groups, group: int, inputs: Floats) -> Job:
        patched = self._patch_shares and len(self.limits) > 0
        patch = self._sub.relief_entries(groups.zone_share[group]) if patched else None
        return Job((groups.size, group), inputs, patch)

    def _flows_mw(self, groups: Groups, which: Ints, solution: Floats) -> Floats:
        system, made = self._system, self._sub.made
        relief = (solution[:, made["shed_mw"]] - solution[:, made["surplus_mw"]])[..., None]
        served = groups.data["zone_load_mw"][which] - relief * groups.zone_share[which]
        series = {port.series: solution[:, made[port.series]] for port in system.model_ports}
        return system.grid.flows_mw(system.model_ports, series, served)

    def _watch_broken(self, groups: Groups, which: Ints, answers: list[Answer]) -> Flags:
        """Watch the limits that these dispatches break, and say which groups broke one."""
        flow = self._flows_mw(groups, which, np.array([answer.solution for answer in answers]))
        flow[[not answer.feasible for answer in answers]] = 0.0
        limit = self._system.grid.limit_mw + _BROKEN_MW
        broken = np.stack([flow > limit, flow < -limit], axis=3) & ~self._watched
        hour, line, side = np.nonzero(broken.any(axis=0))
        self.watch(np.column_stack([hour, line, 1 - 2 * side]))
        return np.asarray(broken.any(axis=(1, 2, 3)))

    def _collect(
        self, candidate: Candidate, groups: Groups, inputs: Floats, answers: list[Answer]
    ) -> Pricing:
        sub = self._sub
        value = np.array([answer.value for answer in answers])
        gradient = np.array([answer.gradient for answer in answers])
        solution = _padded([answer.solution for answer in answers], len(sub.lp.cost))
        solution = np.maximum(solution, sub.least)
        duals = _padded([answer.row_duals for answer in answers], sub.lp.matrix.shape[0])
        feasible = np.array([answer.feasible for answer in answers])
        moving, values = np.ones(sub.inputs, dtype=bool), {}
        slopes: dict[str, Floats] = {}
        for name, given in self._system.inputs.items():
            if given.decision:
                slope = gradient[:, sub.given[name]] * groups.data.get(name, 1.0)
                slopes[given.decision] = slopes.get(given.decision, 0.0) + slope
            else:
                moving[sub.given[name]], values[name] = False, groups.data[name]
        tangents = Tangents(
            level=value - np.einsum("gi,gi->g", gradient[:, moving], inputs[:, moving]),
            slopes=slopes,
            reserve_need=np.maximum(gradient[:, sub.given["reserve_need_mw"]], 0.0),
        )
        prices = Prices(
            energy=duals[:, sub.balance_rows],
            reserve=tangents.reserve_need * feasible[:, None],
            limits=sub.limits,
            congestion=np.maximum(-duals[:, sub.limit_rows], 0.0),
        )
        values |= {name: solution[:, columns] for name, columns in sub.made.items()}
        overloads = solution[:, solution.shape[1] - len(sub.limits) :]
        values["overload_mw"] = overloads @ (sub.limits[:, :1] == np.arange(self._system.hours))
        return Pricing(candidate, groups, feasible, value, tangents, prices, values)


def _padded(vectors: list[Floats], width: int) -> Floats:
    """Vectors as rows, with zeros for the limits that were added after each was solved."""
    table = np.zeros((len(vectors), width))
    for row, vector in zip(table, vectors, strict=True):
        row[: len(vector)] = vector
    return table
