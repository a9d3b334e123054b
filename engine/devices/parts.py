"""The terms in which a device describes itself."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Protocol, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from engine.arrays import Floats, Ints, Relation, Terms, earlier
from engine.case import Case, Settings

Decisions: TypeAlias = Mapping[str, Floats]
"""What is decided a day ahead, by name: arrays of hours by members, from 0 to 1."""


class Algebra(Protocol):
    """Where a device states its part of a model. Given this, it need not import Pyomo."""

    def variables(
        self,
        name: str,
        shape: tuple[int, ...],
        *,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = np.inf,
        integer: bool = False,
    ) -> Terms:
        """An array of new variables."""

    def require(self, name: str, relations: Relation | Iterable[Relation]) -> range:
        """Add a family of rows."""

    def link(self, table: str, relations: Relation | Iterable[Relation]) -> None:
        """Add a device's rows that link the hours. Their duals go to its ``carried_values``."""


@dataclass(frozen=True)
class Switch:
    """A device's on/off decision for each member and hour. Its inertia counts only while on."""

    decision: str
    entry: str
    """The name of its table in a result."""
    states: tuple[str, str]
    """Off and on, in a table."""
    changes: tuple[str, str]
    """Switching on and switching off, in the report."""
    legend: str
    """On, in a chart."""


@dataclass(frozen=True, eq=False)
class Input:
    """What a dispatch takes as given: data by scenario, hour and member, a decision, or both.

    Both are multiplied, and their product must be a cap: more of it may only help.
    """

    data: Floats | None = None
    decision: str | None = None


@dataclass(frozen=True, eq=False)
class Port:
    """Where a series of the dispatch enters the network: ``sign`` times its MW at each bus."""

    series: str
    bus: Ints
    least_mw: Floats
    """With the sign, under any schedule: hours by members, or by scenario first."""
    most_mw: Floats
    sign: Floats | float = 1.0
    role: ArrayLike = ""
    """In the non-synchronous share, for all or each: converter, import, demand or none."""


@dataclass(frozen=True, eq=False)
class Charge:
    """A price per step on a decision, a variable or an input, for a part of the cost."""

    part: str
    quantity: str
    price: Floats | float
    less: tuple[str, ...] = ()
    """Only what these leave of the quantity is charged."""


@dataclass(frozen=True, eq=False)
class Piece:
    """Values, with hours and members last, times a decision if one is named.

    Pieces add up to whatever is linear in the day-ahead decisions: a capacity, or a bound on cost.
    """

    values: Floats
    decision: str | None = None
    lag: int = 0
    """The decision is that of so many hours earlier, or if negative, later."""

    def aligned(self, hours: int) -> tuple[slice, slice]:
        """The hours whose decision lies within the day, and the hours of those decisions."""
        back, ahead = min(max(self.lag, 0), hours), min(max(-self.lag, 0), hours)
        return slice(back, hours - ahead), slice(ahead, hours - back)

    def factor(self, decisions: Mapping[str, Terms]) -> Terms:
        """What multiplies the values, by hour and member."""
        if self.decision is None:
            return np.ones(self.values.shape[-2:])
        return earlier(decisions[self.decision], self.lag)


@dataclass(frozen=True, eq=False)
class Room:
    """A limit on each member's holdings: weighted by product, they add up to at most the pieces."""

    pieces: tuple[Piece, ...]
    weights: Floats | float = 1.0


@dataclass(frozen=True, eq=False)
class Market:
    """Prices per MW and step, by group of scenarios and hour first."""

    price: Mapping[str, Floats]
    """What a MW of each port's series is paid, by member."""
    response: Mapping[str, Floats]
    """For each device's table: what a MW held is paid, by member and product."""
    carried: Mapping[str, Floats]
    """For each device that links the hours: the value of what it carries over, if it has one."""
    data: Mapping[str, Floats]
    """Each group's mean of each input's data."""


def hourly(case: Case, table: str, column: str, names: pd.Index, usual: Floats) -> Floats:
    """Hours by names: the usual values, but where a table by name and hour gives others."""
    values, rows = np.zeros((len(case.hours), 1)) + usual, case.table(table)
    if not len(rows):
        return values
    given = rows[column].dropna()
    name, hour = (given.index.get_level_values(level) for level in (0, 1))
    values[hour.to_numpy(dtype=int) - 1, names.get_indexer(name)] = given.to_numpy(dtype=float)
    return values


def penalty(settings: Settings, price_per_mwh: float) -> float:
    """A penalty per MW and step. What is forbidden stays at zero, and so costs nothing."""
    return 0.0 if math.isinf(price_per_mwh) else price_per_mwh * (settings.step_minutes / 60)
