"""The master's relaxation with only the rows and the units that are in play.

A row joins when it is broken. A unit that is whole at the start is held to that plan
until the duals say that another would pay. What the held units could still gain is taken off the
value, which is therefore a bound for the whole master.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy.sparse import csr_array

from engine.arrays import Flags, Floats, Ints
from engine.solvers.backend import highs as api
from engine.solvers.backend.compiler import Rows

if TYPE_CHECKING:
    from engine.solvers.master import Master

_BROKEN, _NOTHING = 1e-6, 1e-9
_SHORT_ROW = 4
"""A row with so few entries is stated as soon as it has a column in play."""
_FEWEST_FREED, _SHARE_FREED = 2, 0.3
_DEVEX = 1
_QUICK_ROWS = 15_000
"""A smaller LP is over too soon for a stop to be worth a call at each iteration."""


def negligible(gap: float) -> float:
    """The share of the cost that is not worth any work."""
    return 0.02 * max(gap, 1e-4)


@dataclass(frozen=True, eq=False)
class Solved:
    """With no solution, the bound is ``inf`` if none can exist, and ``-inf`` if that is unknown."""

    bound: float
    solution: Floats | None = None


class WorkingMaster:
    """``sums`` are further rows, whose ranges are given at each solve."""

    def __init__(
        self, master: Master, start: Floats, tolerance: float, sums: csr_array | None = None
    ) -> None:
        """No unit is freed for a gain below the share ``tolerance`` of the cost."""
        self._master, self._units = master, master.first.system.units
        self._tolerance = tolerance
        self._lower, self._upper, self._cost = master.lower, master.upper, master.cost
        self._owner = np.full(master.width, -1)
        for name, unit in self._units.deciders.items():
            self._owner[master.at.decisions[name]] = unit
        plan = start[master.at.on]
        self._held: Flags = np.abs(plan - plan.round()).max(axis=0) < _BROKEN
        in_play = ~np.append(self._held, False)[self._owner]
        self._origin = np.where(in_play, 0.0, start.round())
        """The solver's columns count from this, so that freeing a unit moves no row's bounds."""
        self._highs = api.new_highs(presolve="off", simplex_dual_edge_weight_strategy=_DEVEX)
        self._columns: Ints = np.zeros(0, dtype=np.intp)
        self._stated: Ints = np.zeros(0, dtype=np.intp)
        sums = csr_array((0, master.width)) if sums is None else sums
        free = np.full(sums.shape[0], np.inf)
        self._sums = Rows(sums, -free, free)
        self._take(master.rows)
        self._add_columns(np.flatnonzero(in_play))
        activity = self._matrix @ (start - self._origin)
        tight = (activity < self._least + _BROKEN) | (activity > self._most - _BROKEN)
        self._state(tight & (self._pattern @ in_play > 0))

    def bound_estimates(self) -> None:
        """State every row on a column with no floor, which a start that is no optimum calls for."""
        self._state(self._pattern @ np.isinf(self._lower) > 0)

    def solve(
        self,
        rows: Rows,
        check: Callable[[], None],
        ranges: Floats | None = None,
        cutoff: float = math.inf,
    ) -> Solved:
        """With the master's ``rows`` as they now are. Above ``cutoff``, only a bound is given."""
        if rows is not self._source:
            self._take(rows)
        count, highs, money = len(self._sums), self._highs, self._master.money
        if ranges is not None:
            self._least[:count], self._most[:count] = ranges - self._shift[:count]
        place = np.flatnonzero(self._stated < count)
        api.set_row_bounds(highs, place, *self._range(self._stated[place]))
        fixed = self._cost @ self._origin + self._master.offset
        while True:
            slow = len(self._stated) > _QUICK_ROWS
            check()
            with api.interruptible(highs.cbSimplexInterrupt, check) if slow else nullcontext():
                feasible = api.solve_lp(highs)
            if not feasible:
                if (proof := self._refuted()) is not None:
                    return proof
                continue
            found, step = highs.getSolution(), np.zeros(len(self._cost))
            step[self._columns] = found.col_value
            gains = self._gains(self._cost - self._charged(found.row_dual))
            bound = float(highs.getObjectiveValue() + fixed - gains.sum()) * money
            if bound >= cutoff:
                return Solved(bound)
            activity = self._matrix @ step
            if self._state((activity < self._least - _BROKEN) | (activity > self._most + _BROKEN)):
                continue
            if gains.sum() * money <= self._tolerance * abs(bound):
                return Solved(bound, np.clip(self._origin + step, self._lower, self._upper))
            self._free(gains)

    def _refuted(self) -> Solved | None:
        """Test the dual ray against the held units too. None if some were freed to answer it."""
        _, found, ray = self._highs.getDualRay()
        if not found:
            return Solved(-math.inf)
        ray = ray / np.abs(ray).max()
        prices, (least, most) = -self._charged(ray), self._range(self._stated)
        weights = np.append(ray, prices[self._columns])
        lower, upper = (bound - self._origin for bound in (self._lower, self._upper))
        ends = np.where(
            weights > 0,
            np.append(least, lower[self._columns]),
            np.append(most, upper[self._columns]),
        )
        gains, finite = self._gains(prices), np.isfinite(ends)
        if np.abs(weights[~finite]).max(initial=0) > _NOTHING:
            return Solved(-math.inf)
        if weights[finite] @ ends[finite] - gains.sum() > _BROKEN:
            return Solved(math.inf)
        if not gains.any():
            return Solved(-math.inf)
        self._free(gains)
        return None

    def _gains(self, prices: Floats) -> Floats:
        """The most that each held unit could gain at these prices for its columns."""
        at, units = self._master.at.decisions, self._units
        best = units.cheapest_plan({name: prices[at[name]] for name in units.deciders})
        own = np.bincount(self._owner + 1, prices * self._origin, len(units) + 1)[1:]
        return np.maximum(own - best, 0.0) * self._held

    def _free(self, gains: Floats) -> None:
        gaining = int((gains > 0).sum())
        count = min(max(_FEWEST_FREED, int(_SHARE_FREED * gaining)), gaining)
        freed = np.argsort(-gains, kind="stable")[:count]
        self._held[freed] = False
        self._add_columns(np.flatnonzero(np.isin(self._owner, freed)))

    def _charged(self, duals: Floats) -> Floats:
        every = np.zeros(len(self._least))
        every[self._stated] = duals
        return np.asarray(self._transposed @ every)

    def _range(self, rows: Ints) -> tuple[Floats, Floats]:
        return self._least[rows], self._most[rows]

    def _take(self, rows: Rows) -> None:
        self._source, rows = rows, Rows.stack([self._sums, rows], len(self._cost))
        self._matrix, self._transposed = rows.matrix, rows.matrix.T
        self._pattern = abs(rows.matrix)
        self._shift = rows.matrix @ self._origin
        self._least, self._most = rows.lower - self._shift, rows.upper - self._shift

    def _add_columns(self, columns: Ints) -> None:
        lower, upper = (a[columns] - self._origin[columns] for a in (self._lower, self._upper))
        entries = self._matrix[self._stated][:, columns]
        api.add_columns(self._highs, self._cost[columns], lower, upper, entries)
        self._columns = np.append(self._columns, columns)
        short = np.diff(self._matrix.indptr) <= _SHORT_ROW
        short[: len(self._sums)] = False
        self._state(short & (self._pattern @ np.isin(np.arange(len(self._cost)), columns) > 0))

    def _state(self, rows: Flags) -> bool:
        """Add those of the rows that are not stated yet; False if there is none."""
        rows[self._stated] = False
        if len(new := np.flatnonzero(rows)):
            api.add_rows(self._highs, self._matrix[new][:, self._columns], *self._range(new))
            self._stated = np.append(self._stated, new)
        return bool(len(new))
