"""From Pyomo blocks to sparse rows, over columns that keep their numbers as the model grows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from pyomo.core import Block
from scipy.sparse import csr_array, vstack

from engine.arrays import Floats, Ints, Term, Terms
from engine.model.algebra import families
from engine.model.linear import Linear
from engine.model.pool import Pool
from engine.solvers.errors import HaltError

_ROUNDING = 1e-9


@dataclass(frozen=True)
class Rows:
    """``lower <= matrix @ columns <= upper``."""

    matrix: csr_array
    lower: Floats
    upper: Floats

    def __len__(self) -> int:
        return len(self.lower)

    @staticmethod
    def stack(parts: Sequence[Rows], columns: int) -> Rows:
        """The parts one below the other, widened to ``columns``."""
        widened = [
            csr_array((m.data, m.indices, m.indptr), shape=(m.shape[0], columns))
            for m in (part.matrix for part in parts)
        ]
        return Rows(
            csr_array(vstack(widened, format="csr")),
            np.concatenate([part.lower for part in parts]),
            np.concatenate([part.upper for part in parts]),
        )


@dataclass(frozen=True)
class Compiled:
    """A block's rows, and its share of the objective."""

    rows: Rows
    cost: Floats
    offset: float
    numbers: Ints
    """Each row's number in the model."""

    def positions(self, numbers: Sequence[int]) -> Ints:
        """Where the rows of these numbers are."""
        order = np.argsort(self.numbers, kind="stable")
        return order[np.searchsorted(self.numbers, numbers, sorter=order)]


class Compiler:
    """Gives a variable its column when it first meets it."""

    def __init__(self) -> None:
        self._pool = Pool()
        self._variable: Ints = np.zeros(0, dtype=np.intp)
        """By column."""
        self._column: Ints = np.zeros(0, dtype=np.intp)
        """By variable; -1 for one that has not been met."""
        self.variables: Terms = Linear.of_variables(self._pool, self._variable)
        """The variable of each column."""

    def columns(self, terms: Terms | list[Any]) -> Ints:
        """The column of each variable, in the same shape."""
        variables = Linear.of(terms)
        found = np.empty(variables.size, dtype=np.intp)
        found[variables.cell] = self._columns_of_entries(variables)
        return found.reshape(variables.shape)

    def _columns_of_entries(self, terms: Linear) -> Ints:
        pool = self._pool = terms.pool or self._pool
        if unknown := pool.variables - len(self._column):
            self._column = np.append(self._column, np.full(unknown, -1))
        if len(met := terms.variable[self._column[terms.variable] < 0]):
            new = np.flatnonzero(np.bincount(met - met.min())) + met.min()
            self._column[new] = len(self._variable) + np.arange(len(new))
            self._variable = np.append(self._variable, new)
            self.variables = Linear.of_variables(pool, self._variable)
        return self._column[terms.variable]

    def bounds(self, first: int = 0) -> tuple[Floats, Floats]:
        """The lower and upper bounds of the columns from ``first`` on."""
        wanted = self._variable[first:]
        return self._pool.bounds(wanted) if len(wanted) else (np.zeros(0), np.zeros(0))

    def compile(self, block: Block, cost: Term = 0.0) -> Compiled:
        """Every row in the block, and ``cost`` as a vector over all columns so far."""
        found, price = families(block), Linear.of(cost)
        side = Linear.chain([family.side for family in found])
        column, priced = self._columns_of_entries(side), self._columns_of_entries(price)
        width = len(self._variable)
        matrix = csr_array((side.coefficient, (side.cell, column)), shape=(side.size, width))
        matrix.eliminate_zeros()
        lower = np.concatenate([[], *(family.lower for family in found)]) - side.constant
        upper = np.concatenate([[], *(family.upper for family in found)]) - side.constant
        numbers = np.concatenate([[], *(np.arange(f.numbers.start, f.numbers.stop) for f in found)])
        kept = np.diff(matrix.indptr) > 0
        if (lower[~kept] > _ROUNDING).any() or (upper[~kept] < -_ROUNDING).any():
            raise HaltError("infeasible")
        rows = Rows(matrix if kept.all() else matrix[kept], lower[kept], upper[kept])
        vector = np.bincount(priced, price.coefficient, width).astype(float)
        return Compiled(rows, vector, float(price.constant), numbers[kept].astype(np.intp))
