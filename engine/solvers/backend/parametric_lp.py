"""A linear programme whose bounds are affine in a vector of inputs, kept alive between solves."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property

import highspy
import numpy as np
from scipy.sparse import csr_array, diags_array, vstack

from engine.arrays import Flags, Floats, Ints
from engine.solvers.backend import highs as api
from engine.solvers.errors import SolverError

_EVERYDAY, _DEAREST = 10.0, 1e8
_DEVEX = 1
"""Exact steepest-edge weights would be rebuilt for each basis, and cost more than the solve."""


@dataclass(frozen=True)
class ParametricLp:
    """``min cost·x + input_cost·inputs``, with every bound one entry of ``level + slope @ inputs``.

    A row or column names its bounds by their entries. A column may have several on a side, one
    in each layer, and the tightest holds. Growing a programme only appends rows and columns.
    """

    cost: Floats
    input_cost: Floats
    matrix: csr_array
    level: Floats
    slope: csr_array
    row_lower: Ints
    row_upper: Ints
    column_lower: Ints
    column_upper: Ints
    row_of: Ints
    """Where each stated row went; -1 if it became a column bound."""

    @cached_property
    def by_input(self) -> csr_array:
        """The slopes, transposed."""
        return csr_array(self.slope.T)

    @staticmethod
    def build(
        cost: Floats,
        matrix: csr_array,
        row_bounds: tuple[Floats, Floats],
        column_bounds: tuple[Floats, Floats],
        *,
        inputs: int,
        kept_rows: Ints,
    ) -> ParametricLp:
        """Split a programme whose first ``inputs`` columns are given, not decided.

        Rows left with one decision become its bounds, except ``kept_rows``.
        """
        decisions, given = matrix[:, inputs:], matrix[:, :inputs]
        height, width = decisions.shape
        single: Flags = np.diff(decisions.indptr) == 1
        single[kept_rows] = False
        first = decisions.indptr[:-1][single]
        column, divisor = decisions.indices[first], np.ones(height)
        divisor[single] = decisions.data[first]

        shift = diags_array(-1 / divisor) @ given
        own = csr_array((2 * width, inputs))
        sides = [side / divisor for side in row_bounds]
        level = np.concatenate([*sides, column_bounds[0][inputs:], column_bounds[1][inputs:]])
        row = np.arange(height)
        below = np.where(divisor > 0, row, row + height)
        above = np.where(divisor > 0, row + height, row)

        def layers(static: Ints, entries: Ints) -> Ints:
            finite = np.isfinite(level[entries])
            found, columns, entries = [static], column[finite], entries[finite]
            while len(columns):
                found.append(static.copy())
                found[-1][columns] = entries
                left = found[-1][columns] != entries
                columns, entries = columns[left], entries[left]
            return np.array(found[::-1])

        static = 2 * height + np.arange(width)
        return ParametricLp(
            cost=cost[inputs:],
            input_cost=cost[:inputs],
            matrix=decisions[~single],
            level=level,
            slope=csr_array(vstack([shift, shift, own], format="csr")),
            row_lower=below[~single],
            row_upper=above[~single],
            column_lower=layers(static, below[single]),
            column_upper=layers(static + width, above[single]),
            row_of=np.where(single, -1, np.cumsum(~single) - 1),
        )


@dataclass(frozen=True)
class Job:
    """One solve. Jobs with the same key start from each other's basis, and others from the last."""

    key: Hashable | None
    inputs: Floats
    patch: tuple[Ints, Ints, Floats] | None = None
    """Rows, columns and values of matrix entries that differ for this job."""
    uncapped: Ints | None = None
    """Columns whose own upper bounds are lifted for this job."""


@dataclass(frozen=True)
class Answer:
    """The optimal value, or if infeasible a positive measure of how far, and its tangent.

    At any other inputs, ``value + gradient·(change in inputs)`` is a lower bound on the optimum;
    from an infeasible job, it is at most zero wherever the programme is feasible.
    """

    feasible: bool
    value: float
    gradient: Floats
    solution: Floats
    row_duals: Floats


class LiveLp:
    """One HiGHS model that follows a growing programme and remembers each key's basis."""

    def __init__(self) -> None:
        self._highs = api.new_highs(presolve="off", simplex_dual_edge_weight_strategy=_DEVEX)
        self._bases: dict[Hashable, highspy.HighsBasis] = {}
        self._money = 1.0
        self._bounds = [np.zeros((2, 0)), np.zeros((2, 0))]

    def solve(self, lp: ParametricLp, job: Job) -> Answer:
        """Solve the programme at the job's inputs."""
        highs = self._highs
        self._grow(lp)
        bound = lp.level + lp.slope @ job.inputs
        if job.uncapped is not None:
            bound[lp.column_upper[-1, job.uncapped]] = np.inf
        lower = _tightest(lp.column_lower, bound, np.greater)
        upper = _tightest(lp.column_upper, bound, np.less)
        # Inputs carry the master's rounding, which can cross two bounds that should meet.
        floor = bound[lower]
        self._set_bounds(highs.changeColsBounds, 0, np.array([floor, bound[upper].clip(floor)]))
        self._set_bounds(highs.changeRowsBounds, 1, bound[np.array([lp.row_lower, lp.row_upper])])
        for entry in zip(*(job.patch or ()), strict=True):
            highs.changeCoeff(*entry)
        if job.key in self._bases:
            highs.setBasis(self._bases[job.key])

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
        if job.key is not None:
            self._bases[job.key] = highs.getBasis()
        solution = highs.getSolution()
        row_duals = self._money * _array(solution.row_dual)
        value, gradient = tangent(row_duals, self._money * _array(solution.col_dual))
        value += float((lp.input_cost * job.inputs).sum())
        return Answer(True, value, gradient + lp.input_cost, _array(solution.col_value), row_duals)

    def _grow(self, lp: ParametricLp) -> None:
        highs = self._highs
        cost = lp.cost[highs.getNumCol() :]
        if cost.any():
            self._choose_money(lp.cost[: highs.getNumCol()], np.abs(cost[cost != 0]))
        if len(cost):
            api.add_columns(highs, cost / self._money, np.zeros(len(cost)), np.zeros(len(cost)))
        if rows := lp.matrix.shape[0] - highs.getNumRow():
            api.add_rows(highs, lp.matrix[-rows:], np.zeros(rows), np.zeros(rows))
            # To extend a basis in Python costs more than to go on from the last job's.
            self._bases.clear()

    def _choose_money(self, old: Floats, new: Floats) -> None:
        """HiGHS's tolerances are absolute, so it is given prices of an everyday size."""
        usual = self._money if old.any() else np.median(new) / _EVERYDAY
        money = float(2.0 ** np.round(np.log2(max(usual, new.max() / _DEAREST))))
        if money != self._money:
            self._highs.changeColsCost(len(old), np.arange(len(old), dtype=np.int32), old / money)
        self._money = money

    def _set_bounds(self, change: Callable[..., object], side: int, bounds: Floats) -> None:
        """Send the bounds of the columns or the rows, but only those that have moved."""
        before = self._bounds[side]
        moved = np.ones(bounds.shape[1], dtype=bool)
        moved[: before.shape[1]] = (bounds[:, : before.shape[1]] != before).any(axis=0)
        at = np.flatnonzero(moved).astype(np.int32)
        change(len(at), at, bounds[0, at], bounds[1, at])
        self._bounds[side] = bounds

    def _dual_ray(self) -> Floats:
        _, found, ray = self._highs.getDualRay()
        if not found:
            raise SolverError("HiGHS found a dispatch infeasible but gave no proof")
        return np.asarray(ray / np.abs(ray).max())


def _tightest(layers: Ints, bound: Floats, is_tighter: np.ufunc) -> Ints:
    """Each column's entry that holds; of equal ones, that of the first layer."""
    entry = layers[0]
    for layer in layers[1:]:
        entry = np.where(is_tighter(bound[layer], bound[entry]), layer, entry)
    return entry


def _array(values: list[float]) -> Floats:
    return np.fromiter(values, float, len(values))


def _patched(matrix: csr_array, job: Job) -> csr_array:
    if job.patch is None:
        return matrix
    rows, columns, values = job.patch
    return matrix + csr_array((values - matrix[rows, columns], (rows, columns)), matrix.shape)
