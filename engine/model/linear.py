"""Arrays of linear expressions, so that a family of rows is stated with no loop over them."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pyomo.core.expr import LinearExpression, MonomialTermExpression
from pyomo.repn import generate_standard_repn

from engine.arrays import Floats, Ints, Term
from engine.model.pool import Pool

_NO_INTS, _NO_FLOATS = np.zeros(0, dtype=np.intp), np.zeros(0)
_JOINS = (np.concatenate, np.hstack, np.vstack, np.stack, np.column_stack)


@dataclass(frozen=True, eq=False)
class Linear:
    """In each cell, a constant plus coefficients times variables.

    It is indexed, broadcast, joined and summed like a NumPy array, and mixes with numbers and with
    Pyomo's expressions. One cell taken on its own is a Pyomo expression.
    """

    constant: Floats
    cell: Ints
    """For each entry, in no order: its flat position, its variable and its coefficient."""
    variable: Ints
    coefficient: Floats
    pool: Pool | None = None

    __array_ufunc__ = None
    __hash__ = None  # type: ignore[assignment]

    @staticmethod
    def of(terms: Any) -> Linear:
        """From numbers, Pyomo's expressions, or an array of either."""
        if isinstance(terms, Linear):
            return terms
        array = np.asarray(terms)
        if array.dtype != object:
            return Linear(array.astype(float), _NO_INTS, _NO_INTS, _NO_FLOATS)
        return Linear.of_each(array.ravel().tolist()).reshape(array.shape)

    @staticmethod
    def of_each(terms: Sequence[Term]) -> Linear:
        """A vector of single terms."""
        forms = [
            generate_standard_repn(t.term() if isinstance(t, Linear) else t, quadratic=False)
            for t in terms
        ]
        if not all(form.is_linear() for form in forms):
            raise TypeError("the model must be linear")
        found = [Pool.find(variable) for form in forms for variable in form.linear_vars]
        return Linear(
            np.array([form.constant for form in forms], dtype=float),
            np.repeat(np.arange(len(forms)), [len(form.linear_vars) for form in forms]),
            np.array([number for _, number in found], dtype=np.intp),
            np.array([a for form in forms for a in form.linear_coefs], dtype=float),
            found[0][0] if found else None,
        )

    @staticmethod
    def of_variables(pool: Pool, numbers: Ints) -> Linear:
        """One variable in each cell."""
        size = numbers.size
        return Linear(
            np.zeros(numbers.shape), np.arange(size), numbers.ravel(), np.ones(size), pool
        )

    @staticmethod
    def chain(parts: Sequence[Linear]) -> Linear:
        """The cells of all the parts, as one vector."""
        firsts = np.cumsum([0, *(part.size for part in parts)]).tolist()
        return Linear(
            np.concatenate([_NO_FLOATS, *(part.constant.ravel() for part in parts)]),
            np.concatenate([_NO_INTS, *(p.cell + n for p, n in zip(parts, firsts, strict=False))]),
            np.concatenate([_NO_INTS, *(part.variable for part in parts)]),
            np.concatenate([_NO_FLOATS, *(part.coefficient for part in parts)]),
            next((part.pool for part in parts if part.pool), None),
        )

    # As an array

    @property
    def shape(self) -> tuple[int, ...]:
        """As in NumPy, like the next few."""
        return self.constant.shape

    @property
    def size(self) -> int:
        """The number of cells."""
        return self.constant.size

    @property
    def ndim(self) -> int:
        """The number of axes."""
        return self.constant.ndim

    @property
    def T(self) -> Linear:  # noqa: N802 - NumPy's name
        """With the axes reversed."""
        return self._take(self._cells.T)

    @property
    def flat(self) -> Iterator[Term]:
        """Each cell, as Pyomo's expression."""
        return map(self.term, range(self.size))

    def reshape(self, shape: int | tuple[int, ...]) -> Linear:
        """The same cells in another shape."""
        constant = self.constant.reshape(shape)
        return Linear(constant, self.cell, self.variable, self.coefficient, self.pool)

    def ravel(self) -> Linear:
        """As a vector."""
        return self.reshape(self.size)

    def broadcast_to(self, shape: tuple[int, ...]) -> Linear:
        """Repeated to fill a shape."""
        return self if shape == self.shape else self._take(np.broadcast_to(self._cells, shape))

    def sum(self, axis: int | None = None) -> Linear:
        """Along one axis, or of all cells."""
        constant = np.asarray(self.constant.sum(axis=axis))
        if axis is None:
            cell = np.zeros_like(self.cell)
        else:
            target = np.expand_dims(np.arange(constant.size).reshape(constant.shape), axis)
            cell = np.broadcast_to(target, self.shape).ravel()[self.cell]
        return Linear(constant, cell, self.variable, self.coefficient, self.pool)

    def sum_by(self, group: Ints, groups: int) -> Linear:
        """Of a vector, the sum of the cells in each group."""
        constant = np.bincount(group, self.constant, groups).astype(float)
        return Linear(constant, group[self.cell], self.variable, self.coefficient, self.pool)

    def __len__(self) -> int:
        return len(self.constant)

    def __iter__(self) -> Iterator[Any]:
        return (self[at] for at in range(len(self)))

    def __getitem__(self, key: Any) -> Any:
        cells = self._cells[key]
        return self._take(cells) if isinstance(cells, np.ndarray) else self.term(cells)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.fromiter(self.flat, dtype=object, count=self.size).reshape(self.shape)

    def __array_function__(
        self, function: Callable[..., Any], _: object, args: Any, options: dict[str, Any]
    ) -> Any:
        if function in _JOINS:
            parts = [Linear.of(part) for part in args[0]]
            firsts = np.cumsum([0, *(part.size for part in parts)])
            cells = [part._cells + first for part, first in zip(parts, firsts, strict=False)]
            return Linear.chain(parts)._take(function(cells, *args[1:], **options))
        if function is np.broadcast_to:
            return self.broadcast_to(*args[1:])
        if function is np.where:
            return Linear.of(args[1]) * args[0] + Linear.of(args[2]) * ~args[0]
        return function(*(np.asarray(a) if isinstance(a, Linear) else a for a in args), **options)

    @cached_property
    def _cells(self) -> Ints:
        return np.arange(self.size).reshape(self.shape)

    @cached_property
    def _by_cell(self) -> tuple[Ints, Ints, Floats]:
        """Where each cell's entries begin, among the variables and coefficients in that order."""
        order = np.argsort(self.cell, kind="stable")
        return _begins(self.cell, self.size), self.variable[order], self.coefficient[order]

    def _take(self, cells: Ints) -> Linear:
        begin, variable, coefficient = self._by_cell
        cell, entry = _runs(begin, cells.ravel())
        constant = np.asarray(self.constant.ravel()[cells])
        return Linear(constant, cell, variable[entry], coefficient[entry], self.pool)

    # For Pyomo

    def term(self, cell: int = 0) -> Term:
        """One cell: a number, a Pyomo variable or a Pyomo expression."""
        begin, variable, coefficient = self._by_cell
        own, constant = slice(begin[cell], begin[cell + 1]), float(self.constant.flat[cell])
        factors = coefficient[own].tolist()
        if not (factors and self.pool):
            return constant
        found = [self.pool.variable(number) for number in variable[own].tolist()]
        if factors == [1] and not constant:
            return found[0]
        monomials = map(MonomialTermExpression, zip(factors, found, strict=True))
        return LinearExpression([constant, *monomials])

    def is_numeric_type(self) -> bool:
        """No: so Pyomo leaves to this class every operation that mixes the two."""
        return False

    # Arithmetic

    def __add__(self, other: Any) -> Linear:
        right = Linear.of(other)
        constant = np.asarray(self.constant + right.constant)
        parts = [part.broadcast_to(constant.shape) for part in (self, right) if len(part.cell)]
        if len(parts) < 2:
            only = parts[0] if parts else self
            return Linear(constant, only.cell, only.variable, only.coefficient, only.pool)
        left, right = parts
        return Linear(
            constant,
            np.concatenate([left.cell, right.cell]),
            np.concatenate([left.variable, right.variable]),
            np.concatenate([left.coefficient, right.coefficient]),
            left.pool,
        )

    def __mul__(self, other: Any) -> Linear:
        terms, factors = self, Linear.of(other)
        if len(factors.cell):
            terms, factors = factors, terms
        if len(factors.cell):
            raise TypeError("the model must be linear")
        constant = np.asarray(terms.constant * factors.constant)
        terms = terms.broadcast_to(constant.shape)
        factor = np.broadcast_to(factors.constant, constant.shape).ravel()[terms.cell]
        kept = slice(None) if factor.all() else np.flatnonzero(factor)
        coefficient = terms.coefficient[kept] * factor[kept]
        return Linear(constant, terms.cell[kept], terms.variable[kept], coefficient, terms.pool)

    def __matmul__(self, other: ArrayLike) -> Linear:
        """The last axis, times a vector or a matrix of numbers."""
        matrix = np.asarray(other, dtype=float)
        if matrix.ndim == 1:
            return (self * matrix).sum(axis=-1)
        (height, width), (row, column) = matrix.shape, np.nonzero(matrix)
        outer, inner = np.divmod(self.cell, max(height, 1))
        entry, factor = _runs(_begins(row, height), inner)
        coefficient = self.coefficient[entry] * matrix[row, column][factor]
        cell = outer[entry] * width + column[factor]
        return Linear(self.constant @ matrix, cell, self.variable[entry], coefficient, self.pool)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Linear:
        constant = np.asarray(-self.constant)
        return Linear(constant, self.cell, self.variable, -self.coefficient, self.pool)

    def __sub__(self, other: Any) -> Linear:
        return self + -Linear.of(other)

    def __rsub__(self, other: Any) -> Linear:
        return -self + other

    def __truediv__(self, other: ArrayLike) -> Linear:
        return self * (1 / np.asarray(other))

    def __le__(self, other: Any) -> Comparison:
        return Comparison(self - other, -math.inf, 0.0)

    def __ge__(self, other: Any) -> Comparison:
        return Comparison(self - other, 0.0, math.inf)

    def __eq__(self, other: object) -> Comparison:  # type: ignore[override]
        return Comparison(self - other, 0.0, 0.0)


@dataclass(frozen=True, eq=False)
class Comparison:
    """A row for each cell: ``lower <= side <= upper``."""

    side: Linear
    lower: Floats | float
    upper: Floats | float

    def where(self, wanted: ArrayLike) -> Comparison:
        """Only some of the rows."""
        shape = self.side.shape
        kept = np.broadcast_to(np.asarray(wanted, dtype=bool), shape)
        lower, upper = (np.broadcast_to(bound, shape)[kept] for bound in (self.lower, self.upper))
        return Comparison(self.side[kept], lower, upper)

    def __bool__(self) -> bool:
        raise TypeError("a comparison of variables is a row of the model, and not true or false")


def _begins(run: Ints, runs: int) -> Ints:
    """Where each run would begin, and the last end, if the entries were sorted by run."""
    begin = np.zeros(runs + 1, dtype=np.intp)
    np.cumsum(np.bincount(run, minlength=runs), out=begin[1:])
    return begin


def _runs(begin: Ints, chosen: Ints) -> tuple[Ints, Ints]:
    """For all the entries of some runs: which of the chosen each is in, and its position."""
    first = begin[chosen]
    length = begin[chosen + 1] - first
    which = np.repeat(np.arange(len(chosen)), length)
    return which, np.arange(len(which)) + (first + length - np.cumsum(length))[which]
