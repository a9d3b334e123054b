"""Variables and rows in Pyomo's blocks, and the few ways in which the model combines them.

A relation is Pyomo's, or a comparison of whole arrays. Either is kept as coefficients, and becomes
a Pyomo constraint only in `pyomo_model`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import groupby

import numpy as np
from numpy.typing import ArrayLike
from pyomo.core import Block, Constraint, ConstraintList, Objective
from pyomo.core.expr import EqualityExpression

from engine.arrays import Floats, Relation, Term, Terms
from engine.model.linear import Comparison, Linear
from engine.model.pool import Pool


@dataclass(frozen=True, eq=False)
class Family:
    """A vector of rows, ``lower <= side <= upper``, and their numbers in the model."""

    name: str
    side: Linear
    lower: Floats
    upper: Floats
    numbers: range


def new_block(parent: Block, name: str) -> Block:
    """A further block of ``parent``, numbered so that the name can be used again."""
    block = Block(concrete=True)
    parent.add_component(f"{name}_{len(parent.component_map(Block))}", block)
    return block


def variables(
    block: Block,
    name: str,
    shape: tuple[int, ...],
    *,
    lower: ArrayLike = 0.0,
    upper: ArrayLike = np.inf,
    integer: bool = False,
) -> Terms:
    """An array of new variables."""
    low, high = (np.broadcast_to(bound, shape).ravel().astype(float) for bound in (lower, upper))
    pool = Pool.of(block)
    numbers = pool.add(block, name, low, high, integer=integer)
    return Linear.of_variables(pool, numbers.reshape(shape))


def constants(values: ArrayLike) -> Terms:
    """Numbers as terms."""
    return Linear.of(values)


def scaled(factors: ArrayLike, terms: Terms) -> Terms:
    """Factors times terms, element by element, with broadcasting."""
    return Linear.of(terms) * factors


def total(terms: Terms) -> Term:
    """The sum of all terms."""
    return Linear.of(terms).sum()


def dot(factors: ArrayLike, terms: Terms) -> Term:
    """The sum of factors times terms, with broadcasting."""
    return scaled(factors, terms).sum()


def require(block: Block, name: str, relations: Relation | Iterable[Relation]) -> range:
    """Add a family of rows, and return their numbers in order."""
    parts = [relations] if isinstance(relations, Comparison) else list(_comparisons(relations))
    side, pool = Linear.chain([part.side for part in parts]), Pool.of(block)
    (lower, upper), first = np.empty((2, side.size)), 0
    for part in parts:
        own = slice(first, first := first + part.side.size)
        lower[own], upper[own] = part.lower, part.upper
    numbers = range(pool.rows, pool.rows + side.size)
    pool.rows = numbers.stop
    _own_families(block).append(Family(name, side, lower, upper, numbers))
    return numbers


def _comparisons(relations: Iterable[Relation]) -> Iterator[Comparison]:
    for whole_arrays, run in groupby(relations, lambda each: isinstance(each, Comparison)):
        if whole_arrays:
            yield from run
        else:
            single = list(run)
            lower = np.where([isinstance(each, EqualityExpression) for each in single], 0, -np.inf)
            sides = [left - right for left, right in (each.args for each in single)]
            yield Comparison(Linear.of_each(sides), lower, 0.0)


def _own_families(block: Block) -> list[Family]:
    return vars(block).setdefault("families", [])


def families(block: Block) -> list[Family]:
    """All the rows of a block, and of those inside it."""
    return [family for each in block.block_data_objects() for family in _own_families(each)]


def pyomo_model(model: Block, cost: Term) -> Block:
    """The model with this objective, and with every row so far as a Pyomo constraint."""
    for block in list(model.block_data_objects()):
        for family in _own_families(block):
            if not isinstance(block.component(family.name), Constraint):
                block.add_component(family.name, rows := ConstraintList())
                bounds = family.lower.tolist(), family.upper.tolist()
                for side, lower, upper in zip(family.side.flat, *bounds, strict=True):
                    if not (isinstance(side, float) and lower <= side <= upper):
                        rows.add((side, upper) if lower == upper else (lower, side, upper))
    model.del_component("cost")
    model.cost = Objective(expr=Linear.of(cost).term())
    return model


class BlockAlgebra:
    """A block, as a device sees it."""

    def __init__(self, block: Block) -> None:
        self.variables, self.require = partial(variables, block), partial(require, block)
        self.linking: dict[str, range] = {}

    def link(self, table: str, relations: Relation | Iterable[Relation]) -> None:
        """Add rows, and keep them for their duals."""
        self.linking[table] = self.require(f"{table}_carry_over", relations)


def products(block: Block, name: str, factor: Term, low: float, binaries: Terms) -> Terms:
    """``factor`` times each binary, for a factor between ``low`` and 1 (McCormick, exact)."""
    if isinstance(factor, float) and factor == 1:
        return binaries
    both, binary = variables(block, name, binaries.shape, upper=1.0), Linear.of(binaries)
    envelope = [both <= binary, both >= binary + factor - 1, both <= factor - low * (1 - binary)]
    require(block, f"{name}_envelope", [*envelope, (both >= low * binary).where(low)])
    return both
