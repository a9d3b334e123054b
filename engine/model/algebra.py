"""Arrays of Pyomo variables, and the few ways in which the model combines them."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pyomo.core import Block, ConstraintList, Integers, Reals, Var, quicksum

from engine.arrays import Relation, Term, Terms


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
    size = int(np.prod(shape))
    component = Var(range(size), domain=Integers if integer else Reals)
    block.add_component(name, component)
    bounds = (np.broadcast_to(bound, shape).ravel().astype(float) for bound in (lower, upper))
    array = np.empty(size, dtype=object)
    for at, (low, high) in enumerate(zip(*(bound.tolist() for bound in bounds), strict=True)):
        variable = array[at] = component[at]
        variable.lower, variable.upper = low, high
    return array.reshape(shape)


def constants(values: ArrayLike) -> Terms:
    """An array of plain Python numbers, which Pyomo handles far faster than NumPy's."""
    return np.asarray(values, dtype=float).astype(object)


def scaled(factors: ArrayLike, terms: Terms) -> Terms:
    """Factors times terms, element by element, with broadcasting."""
    return np.asarray(np.frompyfunc(lambda a, b: a * b, 2, 1)(constants(factors), terms))


def total(terms: Terms) -> Term:
    """The sum of all terms."""
    return quicksum(terms.ravel().tolist())


def dot(factors: ArrayLike, terms: Terms) -> Term:
    """The sum of factors times terms, with broadcasting."""
    weights = np.broadcast_to(np.asarray(factors, dtype=float), terms.shape).ravel().tolist()
    return quicksum(a * b for a, b in zip(weights, terms.ravel().tolist(), strict=True) if a)


def require(block: Block, name: str, relations: Iterable[Relation]) -> list[Any]:
    """Add a family of constraints, and return them in order."""
    family = ConstraintList()
    block.add_component(name, family)
    return [family.add(relation) for relation in relations]


class BlockAlgebra:
    """A block, as a device sees it."""

    def __init__(self, block: Block) -> None:
        self.variables, self.require = partial(variables, block), partial(require, block)
        self.linking: dict[str, list[Any]] = {}

    def link(self, table: str, relations: Iterable[Relation]) -> None:
        """Add rows, and keep them for their duals."""
        self.linking[table] = self.require(f"{table}_carry_over", relations)


def products(block: Block, name: str, factor: Term, low: float, binaries: Terms) -> Terms:
    """``factor`` times each binary, for a factor between ``low`` and 1 (McCormick, exact)."""
    if isinstance(factor, float) and factor == 1:
        return binaries
    product = variables(block, name, binaries.shape, upper=1.0)

    def envelope() -> Iterable[Relation]:
        for both, binary in zip(product.flat, binaries.flat, strict=True):
            yield both <= binary
            yield both >= factor + binary - 1
            yield both <= factor - low * (1 - binary)
            if low:
                yield both >= low * binary

    require(block, f"{name}_envelope", envelope())
    return product
