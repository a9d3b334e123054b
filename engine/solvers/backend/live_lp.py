"""Solving batches of jobs, each from the basis of one that was like it."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence

import numpy as np
from scipy.sparse import csr_array

from engine.arrays import Floats, Ints
from engine.solvers.backend import highs as api
from engine.solvers.backend.parametric_lp import Answer, Job, ParametricLp, tightest
from engine.solvers.backend.reduced_lp import ReducedLp
from engine.solvers.errors import SolverError

_EVERYDAY, _DEAREST = 10.0, 1e8
_ROUNDING = 1e-6
_DEVEX = 1
"""Exact steepest-edge weights would be rebuilt for each basis, and cost more than the solve."""

Basis = tuple[Ints, Ints]
"""Where each column and each row stands: at a bound, or basic."""


class LiveLp:
    """Follows a growing programme, and remembers each key's basis and the last."""

    def __init__(self) -> None:
        self._bases: dict[Hashable, Basis] = {}
        self._usual_price = 0.0

    def solve(
        self, lp: ParametricLp, jobs: Sequence[Job], check: Callable[[], None] = lambda: None
    ) -> list[Answer]:
        """Answer the jobs in order. ``check`` may raise."""
        if not jobs:
            return []
        reduced, answers = ReducedLp(lp, jobs), list[Answer]()
        solver = _Solver(reduced.lp, self._money(lp.cost))
        for job in jobs:
            check()
            start = self._bases.get(job.key) if job.key else None
            start = start or (None if answers else self._bases.get(None))
            found = solver.solve(reduced.job(job), start and _restricted(start, reduced))
            answers.append(reduced.answer(job, found))
            if found.feasible and (job.key or job is jobs[-1]):
                basis = _extended(solver.basis(found.solution), reduced)
                self._bases[job.key] = self._bases[None] = basis
        return answers

    def _money(self, cost: Floats) -> float:
        """HiGHS's tolerances are absolute, so it is given prices of an everyday size."""
        prices = np.abs(cost[cost != 0])
        if not len(prices):
            return 1.0
        self._usual_price = self._usual_price or float(np.median(prices))
        unit = max(self._usual_price / _EVERYDAY, prices.max() / _DEAREST)
        return float(2.0 ** np.round(np.log2(unit)))


def _extended(basis: Basis, reduced: ReducedLp) -> Basis:
    columns, rows = np.full(len(reduced.columns), api.LOWER), np.full(len(reduced.rows), api.BASIC)
    columns[reduced.columns], rows[reduced.rows] = basis
    return columns, rows


def _restricted(basis: Basis, reduced: ReducedLp) -> Basis:
    columns = np.pad(basis[0], (0, len(reduced.columns) - len(basis[0])))
    rows = np.pad(basis[1], (0, len(reduced.rows) - len(basis[1])), constant_values=api.BASIC)
    return columns[reduced.columns], rows[reduced.rows]


class _Solver:
    """One programme in HiGHS."""

    def __init__(self, lp: ParametricLp, money: float) -> None:
        self._lp, self._money = lp, money
        self._highs = api.new_highs(presolve="off", simplex_dual_edge_weight_strategy=_DEVEX)
        self._bounds = [np.zeros((2, count)) for count in lp.matrix.shape[::-1]]
        api.add_columns(self._highs, lp.cost / money, *self._bounds[0])
        api.add_rows(self._highs, lp.matrix, *self._bounds[1])

    def basis(self, solution: Floats) -> Basis:
        basic = api.basic_variables(self._highs)
        columns = np.where(solution > self._bounds[0][0], api.UPPER, api.LOWER)
        rows = np.full(self._lp.matrix.shape[0], api.LOWER)
        columns[basic[basic >= 0]] = rows[-1 - basic[basic < 0]] = api.BASIC
        return columns, rows

    def solve(self, job: Job, start: Basis | None) -> Answer:
        lp, highs = self._lp, self._highs
        bound = lp.level + lp.slope @ job.inputs
        if job.uncapped is not None:
            bound[lp.column_upper[-1, job.uncapped]] = np.inf
        lower = tightest(lp.column_lower, bound, np.greater)
        upper = tightest(lp.column_upper, bound, np.less)
        floor = bound[lower]
        if (crossed := floor > bound[upper] + _ROUNDING).any():
            # Inputs carry the master's rounding, which can cross two bounds that should meet.
            slopes = lp.slope[lower[crossed]] - lp.slope[upper[crossed]]
            by = (floor - bound[upper])[crossed]
            if (truly := by > _ROUNDING * (1 + abs(slopes).sum(axis=1))).any():
                nothing = map(np.zeros, lp.matrix.shape[::-1])
                return Answer(False, float(by[truly].sum()), truly @ slopes, *nothing)
        self._set_bounds(highs.changeColsBounds, 0, np.array([floor, bound[upper].clip(floor)]))
        self._set_bounds(highs.changeRowsBounds, 1, bound[np.array([lp.row_lower, lp.row_upper])])
        for entry in zip(*(job.patch or ()), strict=True):
            highs.changeCoeff(*entry)
        if start:
            api.set_basis(highs, *start)

        def tangent(row_duals: Floats, column_duals: Floats) -> tuple[float, Floats]:
            dual = np.concatenate([row_duals, column_duals])
            below, above = np.append(lp.row_lower, lower), np.append(lp.row_upper, upper)
            entry = np.where(dual > 0, below, above)
            used = np.flatnonzero(np.isfinite(at := bound[entry]))
            weight = np.bincount(entry[used], dual := dual[used], len(bound))
            return float((dual * at[used]).sum()), lp.by_input @ weight

        for cold in (False, True):
            if api.solve_lp(highs):
                break
            ray = self._dual_ray()
            value, gradient = tangent(ray, -ray @ _patched(lp.matrix, job))
            if value > 0 or cold:
                return Answer(False, value, gradient, np.zeros(len(lp.cost)), ray)
            highs.clearSolver()  # the ray proves nothing, so the basis may be to blame
        solution = highs.getSolution()
        row_duals = self._money * _array(solution.row_dual)
        value, gradient = tangent(row_duals, self._money * _array(solution.col_dual))
        value += float((lp.input_cost * job.inputs).sum())
        return Answer(True, value, gradient + lp.input_cost, _array(solution.col_value), row_duals)

    def _set_bounds(self, change: Callable[..., object], side: int, bounds: Floats) -> None:
        """Send the bounds of the columns or the rows, but only those that have moved."""
        at = np.flatnonzero((bounds != self._bounds[side]).any(axis=0)).astype(np.int32)
        change(len(at), at, bounds[0, at], bounds[1, at])
        self._bounds[side] = bounds

    def _dual_ray(self) -> Floats:
        _, found, ray = self._highs.getDualRay()
        if not found:
            raise SolverError("HiGHS found a dispatch infeasible but gave no proof")
        return np.asarray(ray / np.abs(ray).max())


def _array(values: list[float]) -> Floats:
    return np.fromiter(values, float, len(values))


def _patched(matrix: csr_array, job: Job) -> csr_array:
    if job.patch is None:
        return matrix
    rows, columns, values = job.patch
    return matrix + csr_array((values - matrix[rows, columns], (rows, columns)), matrix.shape)
