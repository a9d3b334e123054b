"""Pricing a candidate: each scenario's dispatch, cost, prices and Benders tangent."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.results.prices import Prices
from engine.solvers.backend.parametric_lp import Answer, Job
from engine.solvers.backend.workers import Workers
from engine.solvers.candidate import Candidate
from engine.solvers.subproblems.dispatch_lp import DispatchLp
from engine.solvers.subproblems.groups import Groups, shares_vary
from engine.system import System
from engine.system.rules import Key

_FEW = 12
"""Among more groups, a neighbour's basis is nearer than a group's own from the last round."""
_MARGIN = 0.05
"""Times the gap and the largest loss."""


@dataclass(frozen=True, eq=False)
class Tangents:
    """For each group, ``level`` plus the slopes times a candidate, its reserve need and its loss.

    That is at most the group's cost; or, for an infeasible group, at most zero where it is not.
    """

    level: Floats
    slopes: dict[str, Floats]
    """By decision."""
    reserve_need: Floats
    loss: Floats

    def of(self, group: int) -> Tangents:
        """One group's."""
        one = [group]
        slopes = {decision: slope[one] for decision, slope in self.slopes.items()}
        return Tangents(self.level[one], slopes, self.reserve_need[one], self.loss[one])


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
    """By name, group and hour: the variables, the overloads, and the inputs that are only data."""

    @property
    def blocked(self) -> Flags:
        """The hours whose reserve or rules, by the dual ray, help to make a group infeasible."""
        blocked = (self.tangents.reserve_need > 0) | (self.tangents.loss > 0)
        for key, dual in self.prices.rules.items():
            blocked[:, key.hour] |= dual > 0
        return blocked & ~self.feasible[:, None]


class Pricer:
    """Solves the dispatch LPs, and watches each line limit and rule once it has been broken."""

    def __init__(
        self, system: System, workers: Workers, check: Callable[[], None], gap: float
    ) -> None:
        self._system, self._workers, self.check = system, workers, check
        self._sub = DispatchLp(system)
        self._patch_shares = shares_vary(system)
        self._watched: set[tuple[int, ...]] = set()
        self.margin_mw = _MARGIN * gap * system.events.largest_mw
        """A nadir is held by rows at a few moments. With this much to spare, they hold it at all.

        That makes a dispatch dearer by far less than the gap. The tangents leave the margin out.
        """
        self.watch(self._sub.limits, system.rules.standing)

    @property
    def watched(self) -> int:
        """How many line limits and rules are stated."""
        return len(self._sub.limits) + len(self._sub.rules)

    @property
    def rows(self) -> tuple[Ints, tuple[Key, ...]]:
        """Which those are."""
        return self._sub.limits, self._sub.rules

    def watch(self, limits: Ints, rules: Iterable[Key] = ()) -> None:
        """Watch these too."""
        lines = dict.fromkeys(map(tuple, limits.tolist()))
        new = [limit for limit in lines if limit not in self._watched]
        self._watched.update(new)
        known = set(self._sub.rules)
        keys = [key for key in dict.fromkeys(rules) if key not in known]
        self._sub.watch(np.array(new, dtype=np.intp).reshape(-1, 4), keys)

    def price(
        self,
        candidate: Candidate,
        groups: Groups,
        need_mw: Floats,
        *,
        whole: bool,
        lenient: bool = False,
    ) -> Pricing:
        """Dispatch every group under the candidate, with a reserve need by scenario and hour.

        If ``whole``, groups are solved again until nothing unwatched is broken, and the values are
        true costs. If not, they are lower bounds, which is all that a cut needs. So they are if
        ``lenient``, which allows shedding and surplus where they are forbidden.
        """
        inputs, margin = self._inputs(candidate, groups, need_mw), self._sub.given["margin_mw"]
        inputs[:, margin] = self.margin_mw * whole
        answers: dict[int, Answer] = {}
        pending = groups.tour
        while len(pending):
            jobs = [self._job(groups, g, inputs[g], lenient) for g in pending.tolist()]
            solved = self._workers.solve(self._sub.lp, jobs, self.check)
            answers.update(zip(pending.tolist(), solved, strict=True))
            feasible = np.array([answer.feasible for answer in solved])
            again = ~feasible & inputs[pending, margin[0, 0]].astype(bool)
            inputs[np.ix_(pending[again], margin.ravel())] = 0.0
            if feasible.any():
                solution = np.array([answer.solution for answer in solved])[feasible]
                again[feasible] = self._watch_broken(groups, pending[feasible], inputs, solution)
            pending = pending[again & whole]
        return self._collect(candidate, groups, inputs, [answers[g] for g in range(groups.size)])

    def _inputs(self, candidate: Candidate, groups: Groups, need_mw: Floats) -> Floats:
        sub, system = self._sub, self._system
        inputs = np.zeros((groups.size, sub.inputs))
        for name, given in system.inputs.items():
            decided = candidate.decisions[given.decision] if given.decision else 1.0
            inputs[:, sub.given[name]] = groups.data.get(name, 1.0) * decided
        inputs[:, sub.given["reserve_need_mw"]] = groups.mean(need_mw)
        loss_mw = system.events.stated_mw * (1 - candidate.waived)
        inputs[:, sub.given["loss_mw"][:, 0]] = groups.mean(loss_mw)
        return inputs

    def _job(self, groups: Groups, group: int, inputs: Floats, lenient: bool) -> Job:
        patched = self._patch_shares and len(self._sub.limits) > 0
        patch = self._sub.relief_entries(groups.zone_share[group]) if patched else None
        key = (groups.size, group) if groups.size <= _FEW else None
        return Job(key, inputs, patch, self._sub.imbalance if lenient else None)

    def _watch_broken(self, groups: Groups, which: Ints, inputs: Floats, solution: Floats) -> Flags:
        """Watch what these groups' dispatches break, and say which of them broke something new."""
        system, sub, inputs = self._system, self._sub, inputs[which]
        values = {name: inputs[:, columns] for name, columns in sub.given.items()}
        values |= {name: solution[:, columns] for name, columns in sub.made.items()}
        relief = (values["shed_mw"] - values["surplus_mw"])[..., None] * groups.zone_share[which]
        flows_mw = system.grid.flows_mw(system.model_ports, values, values["zone_load_mw"] - relief)
        group, limits = system.grid.broken_limits(flows_mw, self.check)
        distinct, place = np.unique(limits, axis=0, return_inverse=True)
        fresh = np.array([tuple(limit) not in self._watched for limit in distinct.tolist()], bool)
        breaking = np.isin(np.arange(len(which)), group[fresh[place.ravel()]])
        known = set(sub.rules)
        breaches = [each for each in system.events.breaches(values) if each.key not in known]
        breaking[[each.group for each in breaches]] = True
        self.watch(distinct[fresh], sorted(each.key for each in breaches))
        return breaking

    def _collect(
        self, candidate: Candidate, groups: Groups, inputs: Floats, answers: list[Answer]
    ) -> Pricing:
        sub, system = self._sub, self._system
        value = np.array([answer.value for answer in answers])
        gradient = np.array([answer.gradient for answer in answers])
        solution = _padded([answer.solution for answer in answers], len(sub.lp.cost))
        solution = np.maximum(solution, sub.least)
        duals = _padded([answer.row_duals for answer in answers], sub.lp.matrix.shape[0])
        feasible = np.array([answer.feasible for answer in answers])
        moving, values = np.ones(sub.inputs, dtype=bool), {}
        slopes: dict[str, Floats] = {}
        for name, given in system.inputs.items():
            if given.decision:
                slope = gradient[:, sub.given[name]] * groups.data.get(name, 1.0)
                slopes[given.decision] = slopes.get(given.decision, 0.0) + slope
            else:
                moving[sub.given[name]], values[name] = False, groups.data[name]
        tangents = Tangents(
            level=value - np.einsum("gi,gi->g", gradient[:, moving], inputs[:, moving]),
            slopes=slopes,
            reserve_need=np.maximum(gradient[:, sub.given["reserve_need_mw"]], 0.0),
            loss=gradient[:, sub.given["loss_mw"][:, 0]],
        )
        # Of a ray's duals, only those of the rules are kept: they say which hours are to blame.
        rules = np.maximum(-duals[:, sub.rows("rules")], 0.0).T
        duals *= feasible[:, None]
        prices = Prices(
            energy=duals[:, sub.rows("balance")],
            reserve=tangents.reserve_need * feasible[:, None],
            limits=sub.limits,
            congestion=np.maximum(-duals[:, sub.rows("lines")], 0.0),
            rules=dict(zip(sub.rules, rules, strict=True)),
            carried={
                each.table: each.carried_values(duals[:, sub.rows(each.table)], candidate.decisions)
                for each in sub.linked
            },
        )
        values |= {name: solution[:, columns] for name, columns in sub.made.items()}
        values["overload_mw"] = sub.overloads_mw(solution, after_outage=False)
        if system.settings.secure_line_outages:
            values["outage_overload_mw"] = sub.overloads_mw(solution, after_outage=True)
        return Pricing(candidate, groups, feasible, value, tangents, prices, values)


def _padded(vectors: list[Floats], width: int) -> Floats:
    """Vectors as rows, with zeros for what was added after each was solved."""
    table = np.zeros((len(vectors), width))
    for row, vector in zip(table, vectors, strict=True):
        row[: len(vector)] = vector
    return table
