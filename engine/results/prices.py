"""The prices of one round. A result keeps them, so that a what-if can rebuild its cuts."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from engine.arrays import Floats, Ints

INTACT = -1
"""In place of an outage."""


@dataclass(frozen=True, eq=False)
class Prices:
    """Duals by group of scenarios and hour, per MW and step.

    Any prices give a valid bound on any schedule, under any settings.
    """

    energy: Floats
    """At the reference bus."""
    reserve: Floats
    limits: Ints
    """The watched line limits, as rows of (hour, line, direction, the line that is out)."""
    congestion: Floats
    """Groups by ``limits``; zero or more."""
    rules: Mapping[Any, Floats] = field(default_factory=dict)
    """By the key of each watched rule, and then by group; zero or more."""
    carried: Mapping[str, Floats] = field(default_factory=dict)
    """For each device that links the hours: the value of what each member carries over."""

    @classmethod
    def flat(cls, energy: float, hours: int) -> Prices:
        """One price for energy all day, and none for anything else."""
        ones = np.ones((1, hours))
        return cls(energy * ones, 0 * ones, np.zeros((0, 4), dtype=np.intp), np.zeros((1, 0)))

    def portable(self) -> Prices:
        """Those that mean the same in a like case: of energy, reserve and the intact network."""
        intact = self.limits[:, 3] == INTACT
        return Prices(self.energy, self.reserve, self.limits[intact], self.congestion[:, intact])
