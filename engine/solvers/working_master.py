"""The master's relaxation over whole plans of the units, with only the rows that are in play.

Each unit takes a mix of the plans that it has been given (Dantzig and Wolfe), so its own rows need
not be stated. A plan joins when the duals say that it would pay, and a row when it is broken. What
further plans could still gain is taken off the value, which is therefore a bound for all schedules.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy.sparse import csr_array, vstack

from engine.arrays import Flags, Floats, Ints
from engine.devices.unit_plans import Paths, UnitPlans
from engine.solvers.backend import highs as api
from engine.solvers.backend.compiler import Rows

if TYPE_CHECKING:
    from engine.solvers.master import Master

_BROKEN, _NOTHING = 1e-6, 1e-9
_LEVELS = (0.01, 0.25, 0.75, 0.99)
"""The first plans run a unit wherever the start runs it by more than one of these."""
_WORTH_JOINING = 0.01
"""As a share of the largest gain."""
_TIDY_EVERY, _IDLE = 20, 40
"""In solves."""
_DEVEX, _CHOOSE = 1, 0
"""HiGHS then takes the primal simplex after new plans, and the dual after new rows or ranges."""


def negligible(gap: float) -> float:
    """The share of the cost that is not worth any work."""
    return 0.02 * max(gap, 1e-4)


@dataclass(frozen=True, eq=False)
class Solved:
    """With no solution, the bound is ``inf`` if none can exist, and ``-inf`` if that is unknown."""

    bound: float
    solution: Floats | None = None


class WorkingMaster:
    """The solver's first rows keep each unit's mix to one. Its last columns are the plans."""

    def __init__(
        self,
        master: Master,
        start: Floats,
        tolerance: float,
        sums: csr_array | None = None,
        lower: Floats | None = None,
    ) -> None:
        """No plan joins for gains below the share ``tolerance`` of the cost.

        ``sums`` are further rows, whose ranges come with each solve. ``lower`` raises the master's
        own lower bounds.
        """
        self._master, units = master, master.first.system.units
        self._tolerance, self._cost, self._count = tolerance, master.cost, len(units)
        self._lower, self._upper = master.lower if lower is None else lower, master.upper
        self._at = {name: master.at.decisions[name] for name in units.deciders}
        self._plans = UnitPlans(units, self._lower[master.at.on] > 0)
        self._planned: Flags = units.remembers
        """A unit whose hours do not depend on each other keeps its own columns."""
        self._owner = np.full(master.width, -1)
        for name, unit in units.deciders.items():
            self._owner[self._at[name]] = np.where(self._planned[unit], unit, -1)
        in_play = (self._lower < 0) | (self._upper > 0)
        others = self._others = np.flatnonzero((self._owner < 0) & in_play)
        self._origin = self._vector(self._plans.nearest(start[master.at.on], 1 / 2))
        """A plan of each unit, from which the solver's columns count."""
        self._moves = csr_array((0, master.width))
        """What each of the solver's columns adds to the master's."""
        self._stated: Ints = np.zeros(0, dtype=np.intp)
        self._solves, self._row_used, self._column_used = 0, self._stated, self._stated
        """For each stated row and each column, the last solve in which it mattered."""
        sums = csr_array((0, master.width)) if sums is None else sums
        free = np.full(sums.shape[0], np.inf)
        self._sums = Rows(sums, -free, free)
        self._take(master.rows)

        self._highs, one = api.new_highs(presolve="off"), np.ones(self._count)
        api.set_options(
            self._highs, simplex_dual_edge_weight_strategy=_DEVEX, simplex_strategy=_CHOOSE
        )
        api.add_rows(self._highs, csr_array((self._count, 0)), -np.inf * one, one)
        entries = (np.ones(len(others)), others, np.arange(len(others) + 1))
        itself = csr_array(entries, (len(others), master.width))
        self._add_columns(itself, self._owner[others], self._lower[others], self._upper[others])
        for level in _LEVELS:
            self._add_plans(self._plans.nearest(start[master.at.on], level), one > 0)
        activity, pattern = self._matrix @ (start - self._origin), abs(self._matrix)
        tight = (activity < self._least + _BROKEN) | (activity > self._most - _BROKEN)
        self._state(tight & (pattern @ (self._owner < 0) > 0))

    def bound_estimates(self) -> None:
        """State every row on a column with no floor, which a start that is no optimum calls for."""
        self._state(abs(self._matrix) @ np.isinf(self._lower) > 0)

    def solve(
        self,
        rows: Rows,
        check: Callable[[], None],
        ranges: Floats | None = None,
        cutoff: float = math.inf,
    ) -> Solved:
        """With the master's ``rows`` as they now are. Above ``cutoff``, only a bound is given."""
        self._prepare(rows, ranges)
        highs, money, bound = self._highs, self._master.money, -math.inf
        fixed = self._cost @ self._origin + self._master.offset
        while True:
            if not api.solve_lp(highs, check):
                if (proof := self._refuted()) is not None:
                    return proof
                continue
            found, value = highs.getSolution(), float(highs.getObjectiveValue() + fixed) * money
            values, duals = np.array(found.col_value), np.array(found.row_dual)
            self._column_used[values != 0] = self._solves
            self._row_used[duals[self._count :] != 0] = self._solves
            step = values @ self._moves
            activity = self._matrix @ step
            more = self._state(
                (activity < self._least - _BROKEN) | (activity > self._most + _BROKEN)
            )
            if more and value < cutoff:
                continue
            gains, paths = self._gains(self._cost, duals)
            if (bound := max(bound, value - gains.sum() * money)) >= cutoff:
                return Solved(bound)
            if value - bound > self._tolerance * abs(value) and gains.max() > _BROKEN:
                self._add_plans(paths.on(), gains > _WORTH_JOINING * gains.max())
            elif not more:
                return Solved(bound, np.clip(self._origin + step, self._lower, self._upper))

    def _prepare(self, rows: Rows, ranges: Floats | None) -> None:
        if rows is not self._source:
            self._take(rows)
        self._solves += 1
        if self._solves % _TIDY_EVERY == 0:
            self._tidy()
        if ranges is not None:
            count = len(self._sums)
            self._least[:count], self._most[:count] = ranges - self._shift[:count]
            place = np.flatnonzero(self._stated < count)
            api.set_row_bounds(self._highs, self._count + place, *self._range(self._stated[place]))

    def _refuted(self) -> Solved | None:
        """Test the dual ray against every plan. None if some have joined to answer it."""
        _, found, ray = self._highs.getDualRay()
        if not found:
            return Solved(-math.inf)
        ray, others = ray / np.abs(ray).max(), self._others
        weights = np.append(ray[self._count :], -self._charged(ray)[others])
        least, most = self._range(self._stated)
        ends = np.where(
            weights > 0, np.append(least, self._lower[others]), np.append(most, self._upper[others])
        )
        finite, (gains, paths) = np.isfinite(ends), self._gains(0.0, ray)
        if np.abs(weights[~finite]).max(initial=0) > _NOTHING:
            return Solved(-math.inf)
        if weights[finite] @ ends[finite] + ray[: self._count].sum() - gains.sum() > _BROKEN:
            return Solved(math.inf)
        if gains.max() <= _BROKEN:
            return Solved(-math.inf)
        self._add_plans(paths.on(), gains > _WORTH_JOINING * gains.max())
        return None

    def _gains(self, cost: Floats | float, duals: Floats) -> tuple[Floats, Paths]:
        """The most that each unit could gain at these duals, and by which plan."""
        prices = cost - self._charged(duals)
        paths = self._plans.cheapest({name: prices[at] for name, at in self._at.items()})
        origin = np.bincount(self._owner + 1, prices * self._origin, self._count + 1)[1:]
        return np.maximum(origin + duals[: self._count] - paths.cost, 0.0) * self._planned, paths

    def _charged(self, duals: Floats) -> Floats:
        duals, every = duals[self._count :], np.zeros(len(self._least))
        every[self._stated[: len(duals)]] = duals
        return np.asarray(self._transposed @ every)

    def _vector(self, on: Floats) -> Floats:
        vector = np.zeros(len(self._cost))
        for name, values in self._plans.units.decisions(on).items():
            vector[self._at[name]] = values
        return vector * (self._owner >= 0)

    def _range(self, rows: Ints) -> tuple[Floats, Floats]:
        return self._least[rows], self._most[rows]

    def _take(self, rows: Rows) -> None:
        self._source, rows = rows, Rows.stack([self._sums, rows], len(self._cost))
        self._matrix, self._transposed = rows.matrix, rows.matrix.T
        self._shift = rows.matrix @ self._origin
        self._least, self._most = rows.lower - self._shift, rows.upper - self._shift

    def _add_plans(self, on: Floats, wanted: Flags) -> None:
        move = self._vector(on) - self._origin
        column = np.flatnonzero((move != 0) & wanted[self._owner])
        units, place = np.unique(self._owner[column], return_inverse=True)
        moves = csr_array((move[column], (place, column)), (len(units), len(move)))
        self._add_columns(moves, units, np.zeros(len(units)), np.full(len(units), np.inf))

    def _add_columns(self, moves: csr_array, unit: Ints, lower: Floats, upper: Floats) -> None:
        plan = np.flatnonzero(unit >= 0)
        shares = csr_array((np.ones(len(plan)), (unit[plan], plan)), (self._count, len(unit)))
        entries = vstack([shares, self._matrix[self._stated] @ moves.T])
        api.add_columns(self._highs, moves @ self._cost, lower, upper, entries)
        self._moves = vstack([self._moves, moves], format="csr")
        self._column_used = np.append(self._column_used, np.full(len(unit), self._solves))

    def _state(self, rows: Flags) -> bool:
        """Add those of the rows that are not stated yet; False if there is none."""
        rows[self._stated] = False
        if len(new := np.flatnonzero(rows)):
            api.add_rows(self._highs, self._matrix[new] @ self._moves.T, *self._range(new))
            self._stated = np.append(self._stated, new)
            self._row_used = np.append(self._row_used, np.full(len(new), self._solves))
        return bool(len(new))

    def _tidy(self) -> None:
        """Drop the rows and plans that have long been idle, as far as the basis allows."""
        basic, long_ago = api.basic_variables(self._highs), self._solves - _IDLE
        rows = np.intersect1d(np.flatnonzero(self._row_used < long_ago), -1 - basic - self._count)
        columns = np.setdiff1d(np.flatnonzero(self._column_used < long_ago), basic)
        columns = columns[columns >= len(self._others)]
        api.delete_rows(self._highs, self._count + rows)
        api.delete_columns(self._highs, columns)
        self._stated = np.delete(self._stated, rows)
        self._row_used = np.delete(self._row_used, rows)
        self._moves = self._moves[np.delete(np.arange(len(self._column_used)), columns)]
        self._column_used = np.delete(self._column_used, columns)
