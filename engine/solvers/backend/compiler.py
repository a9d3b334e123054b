"""From Pyomo blocks to sparse rows, over columns that keep their numbers as the model grows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from pyomo.common.errors import InfeasibleConstraintException
from pyomo.core import Block, Objective
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat
from scipy.sparse import csr_array, vstack

from engine.arrays import Floats, Ints, Term, Terms
from engine.solvers.errors import HaltError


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
    constraints: list[Any]

    def positions(self, constraints: Sequence[Any]) -> Ints:
        """The row of each of these constraints."""
        row = {id(constraint): at for at, constraint in enumerate(self.constraints)}
        return np.array([row[id(constraint)] for constraint in constraints], dtype=np.intp)


class Compiler:
    """Numbers variables as it first meets them."""

    def __init__(self) -> None:
        self.variables: list[Any] = []
        self._column: dict[int, int] = {}

    def columns(self, terms: Terms | list[Any]) -> Ints:
        """The column of each variable, in the same shape."""
        flat = terms if isinstance(terms, list) else terms.ravel().tolist()
        for variable in flat:
            if id(variable) not in self._column:
                self._column[id(variable)] = len(self.variables)
                self.variables.append(variable)
        found = np.array([self._column[id(variable)] for variable in flat], dtype=np.intp)
        return found if isinstance(terms, list) else found.reshape(terms.shape)

    def bounds(self, first: int = 0) -> tuple[Floats, Floats]:
        """The lower and upper bounds of the columns from ``first`` on."""
        pairs = np.array([v.bounds for v in self.variables[first:]], dtype=float).reshape(-1, 2)
        lower, upper = pairs.T
        return np.where(np.isnan(lower), -np.inf, lower), np.where(np.isnan(upper), np.inf, upper)

    def compile(self, block: Block, cost: Term = 0.0) -> Compiled:
        """Every constraint in the block, and ``cost`` as a vector over all columns so far."""
        block.compiled_cost = Objective(expr=cost)
        try:
            form = LinearStandardFormCompiler().write(
                block, format=StandardFormFormat.MIXED_STANDARD_FORM
            )
        except InfeasibleConstraintException as error:
            raise HaltError("infeasible") from error
        finally:
            block.del_component("compiled_cost")
        column = self.columns(form.columns)
        matrix, rhs = csr_array(form.A), np.asarray(form.rhs, dtype=float)
        side = np.array([int(row.bound_type) for row in form.rows])
        vector = np.zeros(len(self.variables))
        vector[column] = form.c.toarray()[0]
        shape = (len(rhs), len(self.variables))
        rows = Rows(
            csr_array((matrix.data, column[matrix.indices], matrix.indptr), shape=shape),
            np.where(side <= 0, rhs, -np.inf),
            np.where(side >= 0, rhs, np.inf),
        )
        return Compiled(rows, vector, float(form.c_offset[0]), [r.constraint for r in form.rows])
