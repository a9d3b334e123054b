"""A linear programme whose bounds are affine in a vector of inputs, and its jobs and answers."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array, diags_array, vstack

from engine.arrays import Flags, Floats, Ints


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

    def __post_init__(self) -> None:
        # Threads share it, and SciPy would sort the entries in place as one of them reads.
        self.matrix.sum_duplicates()
        self.slope.sum_duplicates()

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


def tightest(layers: Ints, bound: Floats, is_tighter: np.ufunc) -> Ints:
    """Each column's entry that holds; of equal ones, that of the first layer."""
    entry = layers[0]
    for layer in layers[1:]:
        entry = np.where(is_tighter(bound[layer], bound[entry]), layer, entry)
    return entry
