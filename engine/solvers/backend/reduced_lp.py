"""A programme without the columns that a batch of jobs holds at zero, such as idle units'.

HiGHS spends most of a warm solve on setting up, in proportion to the size of what it is given.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from engine.arrays import Flags
from engine.solvers.backend.parametric_lp import Answer, Job, ParametricLp, tightest

_ZERO = 1e-9


class ReducedLp:
    """The smaller programme, and the way from the whole one's jobs to it and back."""

    def __init__(self, whole: ParametricLp, jobs: Sequence[Job]) -> None:
        inputs = np.array([job.inputs for job in jobs])
        low, high = inputs.min(axis=0), inputs.max(axis=0)
        middle = whole.level + whole.slope @ ((low + high) / 2)
        reach = abs(whole.slope) @ ((high - low) / 2)
        least, most = middle - reach, middle + reach
        floor = tightest(whole.column_lower, least, np.greater)
        cap = tightest(whole.column_upper, most, np.less)
        self.columns: Flags = (most[whole.column_lower].max(axis=0) > _ZERO) | (most[cap] > _ZERO)
        self.columns |= (least[floor] < -_ZERO) | (least[cap] < -_ZERO)
        self.rows: Flags = (most[whole.row_lower] > _ZERO) | (least[whole.row_upper] < -_ZERO)
        for job in jobs:
            if job.uncapped is not None:
                self.columns[job.uncapped] = True
            if job.patch is not None:
                self.rows[job.patch[0]] = self.columns[job.patch[1]] = True
        self.columns |= not (abs(whole.matrix) @ self.columns).any()  # or HiGHS gives no dual ray
        self.rows |= abs(whole.matrix) @ self.columns > 0
        self._row, self._column = np.cumsum(self.rows) - 1, np.cumsum(self.columns) - 1

        matrix, held = whole.matrix[self.rows], ~self.columns
        self._held_matrix, self._held_cost = csr_array(matrix[:, held].T), whole.cost[held]
        ends = np.append(floor[held], cap[held])
        self._held_level, self._held_slope = whole.level[ends], csr_array(whole.slope[ends].T)

        sides = whole.row_lower[self.rows], whole.row_upper[self.rows]
        layers = whole.column_lower[:, self.columns], whole.column_upper[:, self.columns]
        used = np.zeros(len(whole.level), dtype=bool)
        for entries in (*sides, *layers):
            used[entries] = True
        place = np.cumsum(used) - 1
        self.lp = replace(
            whole,
            cost=whole.cost[self.columns],
            matrix=matrix[:, self.columns],
            level=whole.level[used],
            slope=whole.slope[used],
            row_lower=place[sides[0]],
            row_upper=place[sides[1]],
            column_lower=place[layers[0]],
            column_upper=place[layers[1]],
        )

    def job(self, job: Job) -> Job:
        """The same job in the smaller programme."""
        patch = job.patch and (self._row[job.patch[0]], self._column[job.patch[1]], job.patch[2])
        uncapped = None if job.uncapped is None else self._column[job.uncapped]
        return replace(job, patch=patch, uncapped=uncapped)

    def answer(self, job: Job, found: Answer) -> Answer:
        """The whole programme's: the tangent also says what the held columns would be worth."""
        dual = self._held_cost * found.feasible - self._held_matrix @ found.row_duals
        weight = np.append(dual.clip(min=0), dual.clip(max=0))
        gradient = self._held_slope @ weight
        value = float((weight * self._held_level).sum() + (gradient * job.inputs).sum())
        solution, duals = np.zeros(len(self.columns)), np.zeros(len(self.rows))
        solution[self.columns], duals[self.rows] = found.solution, found.row_duals
        return Answer(
            found.feasible, found.value + value, found.gradient + gradient, solution, duals
        )
