"""A model's variables by number. Each family becomes a Pyomo variable when it is first needed."""

from __future__ import annotations

from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from pyomo.core import Block, Integers, Reals, Var

from engine.arrays import Floats, Ints


@dataclass(eq=False)
class _Family:
    pool: Pool
    block: Block
    name: str
    first: int
    lower: Floats
    upper: Floats
    integer: bool

    @cached_property
    def members(self) -> list[Any]:
        component = Var(range(len(self.lower)), domain=Integers if self.integer else Reals)
        self.block.add_component(self.name, component)
        component.family = self
        members = list(component.values())
        for each, low, high in zip(members, self.lower.tolist(), self.upper.tolist(), strict=True):
            each.lower, each.upper = low, high
        return members


class Pool:
    """Gives out the numbers of one model's variables and rows."""

    def __init__(self) -> None:
        self._families: list[_Family] = []
        self._firsts: list[int] = []
        self.variables = self.rows = 0
        """How many of each there are."""

    @staticmethod
    def of(block: Block) -> Pool:
        """That of the block's model."""
        model = block.model()
        if not hasattr(model, "pool"):
            model.pool = Pool()
        return model.pool

    @staticmethod
    def find(variable: Any) -> tuple[Pool, int]:
        """A Pyomo variable's pool, and its number there."""
        family = variable.parent_component().family
        return family.pool, family.first + variable.index()

    def add(self, block: Block, name: str, lower: Floats, upper: Floats, *, integer: bool) -> Ints:
        """The numbers of a new family of variables."""
        first = self.variables
        self._families.append(_Family(self, block, name, first, lower, upper, integer))
        self._firsts.append(first)
        self.variables += len(lower)
        return np.arange(first, self.variables)

    def variable(self, number: int) -> Any:
        """Pyomo's variable of this number."""
        family = self._families[bisect_right(self._firsts, number) - 1]
        return family.members[number - family.first]

    def bounds(self, numbers: Ints) -> tuple[Floats, Floats]:
        """The lower and upper bounds of some variables, of which there is at least one."""
        families = self._families[bisect_right(self._firsts, numbers.min()) - 1 :]
        at = numbers - families[0].first
        return (
            np.concatenate([family.lower for family in families])[at],
            np.concatenate([family.upper for family in families])[at],
        )
