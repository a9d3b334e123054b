"""The master problem: the first stage in HiGHS, with whatever a method adds to it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from pyomo.core import Block
from scipy.sparse import csr_array

from engine.arrays import Flags, Floats, Ints, Relation, Term
from engine.model.algebra import dot, new_block, pyomo_model, require, variables
from engine.model.first_stage import FirstStage
from engine.solvers.backend import highs as api
from engine.solvers.backend.compiler import Compiler, Rows
from engine.solvers.candidate import Candidate
from engine.solvers.scale.money import money_unit
from engine.solvers.working_master import Solved, WorkingMaster

_SLACK = 1e-6


@dataclass(frozen=True)
class Layout:
    """The column of each first-stage decision, shaped as in a Candidate."""

    decisions: dict[str, Ints]
    switches: Ints
    """Every device's on/off decisions side by side, by hour."""
    waived: Ints
    lightness: Ints

    @property
    def on(self) -> Ints:
        """The units' commitment, around which the searches move."""
        return self.decisions["on"]


@dataclass(frozen=True)
class Relaxed:
    """An optimum of the master's LP relaxation."""

    value: float
    solution: Floats
    candidate: Candidate


class Master:
    """Holds the LP relaxation alive, and hands out copies of it for branch and bound.

    Inside, money is counted in ``money`` units, so that tolerances mean the same in any currency.
    """

    def __init__(self, first: FirstStage, check: Callable[[], None]) -> None:
        self.first, system = first, first.system
        self.money = money_unit(system)
        self.compiler = Compiler()
        columns = self.compiler.columns
        decisions = {name: columns(terms) for name, terms in first.plan.items()}
        switches = np.hstack([decisions[switch.decision] for switch in system.switches])
        self.at = Layout(
            decisions, switches, columns(first.waived), columns(first.limits.lightness)
        )
        self.binaries = np.union1d(switches, self.at.waived)
        """The columns to branch on. The other decisions follow from these."""
        self.lower: Floats = np.zeros(0)
        self.upper: Floats = np.zeros(0)
        self._highs, self._check = api.new_highs(), check
        self._idle: Floats = np.zeros(0)
        """Solves for which each cut has been slack; -inf for a row that must stay."""
        self._rows: list[Rows] = []
        self.cost: Floats = np.zeros(0)
        self.offset = 0.0
        self._costs: list[Term] = []
        self._start: Floats | None = None
        self._tolerance = 0.0
        self._working: WorkingMaster | None = None
        self.add_block(first.model, first.cost)

    @property
    def width(self) -> int:
        """The number of columns."""
        return len(self.lower)

    @property
    def rows(self) -> Rows:
        """All of them, cuts included. New ones come last."""
        if len(self._rows) > 1 or self._rows[0].matrix.shape[1] < self.width:
            self._rows = [Rows.stack(self._rows, self.width)]
        return self._rows[0]

    def add_block(self, block: Block, cost: Term = 0.0) -> None:
        """Take in a block's variables and rows, and add ``cost`` to the objective."""
        compiled = self.compiler.compile(block, cost)
        self._costs.append(cost)
        if len(compiled.cost) > self.width or compiled.cost.any():
            self._working = None
        lower, upper = self.compiler.bounds(self.width)
        api.add_columns(self._highs, np.zeros(len(lower)), lower, upper)
        self.lower, self.upper = np.append(self.lower, lower), np.append(self.upper, upper)
        self.cost = np.append(self.cost, np.zeros(len(lower))) + compiled.cost / self.money
        priced = np.flatnonzero(compiled.cost).astype(np.int32)
        self._highs.changeColsCost(len(priced), priced, self.cost[priced])
        self.offset += compiled.offset / self.money
        self._highs.changeObjectiveOffset(self.offset)
        rows = compiled.rows
        self._add_rows(rows.matrix, rows.lower, rows.upper, lasting=True)

    def require(self, name: str, relations: Iterable[Relation]) -> None:
        """Add further rows of the model."""
        block = new_block(self.first.model, name)
        require(block, name, relations)
        self.add_block(block)

    def add_estimates(self, weight: Floats, least: Floats | float = -np.inf) -> Ints:
        """New columns for second-stage costs, which the objective counts with ``weight``."""
        block = new_block(self.first.model, "estimates")
        estimates = variables(block, "cost", weight.shape, lower=np.asarray(least) / self.money)
        columns = self.compiler.columns(estimates)
        self.add_block(block, dot(self.money * weight, estimates))
        return columns

    def drop_estimates(self, columns: Ints) -> None:
        """Stop counting these estimates, and start the next relaxation afresh."""
        self.cost[columns], self._working, self._start = 0.0, None, None
        self._highs.changeColsCost(len(columns), columns.astype(np.int32), self.cost[columns])
        self.drop_cuts(0)
        self._highs.clearSolver()

    def add_cuts(self, matrix: csr_array, least: Floats, *, lasting: bool) -> None:
        """Add ``matrix @ columns >= least``. Unless ``lasting``, a cut goes when long slack."""
        self._add_rows(matrix, least, np.full(len(least), np.inf), lasting=lasting)

    def _add_rows(self, matrix: csr_array, lower: Floats, upper: Floats, *, lasting: bool) -> None:
        api.add_rows(self._highs, matrix, lower, upper)
        self._idle = np.append(self._idle, np.full(len(lower), -np.inf if lasting else 0.0))
        self._rows.append(Rows(matrix, lower, upper))

    def narrow(self, on: Floats, tolerance: float) -> None:
        """Relax on a working master from now on, beginning with the units that are not whole."""
        self._start, self._tolerance = np.zeros(self.width), tolerance
        for name, values in self.first.system.units.decisions(on).items():
            self._start[self.at.decisions[name]] = values

    def relax(self) -> Relaxed | None:
        """Solve the LP relaxation; None if it is infeasible."""
        found = self._relax_narrowly() or self._relax_whole()
        if found.solution is None:
            return None
        slack = self.rows.matrix @ found.solution > self.rows.lower + _SLACK
        self._idle = np.where(slack, self._idle + 1, np.minimum(self._idle, 0.0))
        return Relaxed(found.bound, found.solution, self.candidate(found.solution))

    def _relax_whole(self) -> Solved:
        # Slices of time would begin a presolved LP afresh each time.
        with api.interruptible(self._highs.cbSimplexInterrupt, self._check):
            if not api.solve_lp(self._highs):
                return Solved(np.inf)
        solution = np.clip(self._highs.getSolution().col_value, self.lower, self.upper)
        return Solved(self._highs.getObjectiveValue() * self.money, solution)

    def _relax_narrowly(self) -> Solved | None:
        """If it finds no solution, the whole master has the last word."""
        if self._start is None:
            return None
        if not self._working:
            start = np.pad(self._start, (0, self.width - len(self._start)))
            self._working = WorkingMaster(self, start, self._tolerance)
            self._working.bound_estimates()
        if (found := self._working.solve(self.rows, self._check)).solution is None:
            return None
        self._start = found.solution
        return found

    def drop_cuts(self, idle_for: int) -> None:
        """Forget the cuts that have been slack in that many relaxations running.

        A working master would have to begin again, so it keeps them.
        """
        if self._start is None:
            self.delete_cuts(self._idle >= idle_for)

    def delete_cuts(self, gone: Flags) -> None:
        """Take these rows out."""
        if not gone.any():
            return
        self._working = None
        api.delete_rows(self._highs, np.flatnonzero(gone))
        rows, kept = self.rows, np.flatnonzero(~gone)
        self._idle = self._idle[kept]
        self._rows = [Rows(rows.matrix[kept], rows.lower[kept], rows.upper[kept])]

    def copy(self, **options: object) -> api.Highs:
        """The master as it stands, in a solver of its own."""
        highs = api.new_highs(**options)
        highs.passModel(self._highs.getLp())
        return highs

    def pyomo_model(self) -> Block:
        """The master without its cuts, for another solver."""
        return pyomo_model(self.first.model, sum(self._costs))

    def value(self, solution: Floats) -> float:
        """The cost that the master expects of a solution."""
        return float(self.cost[: len(solution)] @ solution + self.offset) * self.money

    def candidate(self, solution: Floats) -> Candidate:
        """A solution's first-stage decisions, as they are."""
        decisions = {name: solution[columns] for name, columns in self.at.decisions.items()}
        return Candidate(decisions, solution[self.at.waived], solution[self.at.lightness])

    def schedule(self, solution: Floats) -> Candidate:
        """A whole solution without its rounding, and with all that follows from its binaries."""
        system, whole = self.first.system, self.candidate(np.round(solution) + 0.0)
        decisions: dict[str, Floats] = {}
        for switch, device in system.switches.items():
            decisions |= device.decisions(whole.decisions[switch.decision])
        lightness = self.first.limits.need.lightness(system.inertia_mws(decisions))
        return Candidate(decisions, whole.waived, lightness)

    def vector(self, candidate: Candidate) -> Floats:
        """A candidate over all columns, with zeros for the rest."""
        solution = np.zeros(self.width)
        for name, columns in self.at.decisions.items():
            solution[columns] = candidate.decisions[name]
        solution[self.at.waived], solution[self.at.lightness] = (
            candidate.waived,
            candidate.lightness,
        )
        return solution

    def exclude(self, schedule: Candidate) -> None:
        """Cut off exactly one schedule."""
        chosen = self.vector(schedule)[self.binaries]
        row = csr_array((1 - 2 * chosen, self.binaries, [0, len(chosen)]), shape=(1, self.width))
        self.add_cuts(row, np.array([1 - chosen.sum()]), lasting=True)
