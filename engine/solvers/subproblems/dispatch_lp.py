"""The dispatch LP, compiled once, with the line limits and rules that have been needed so far."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np
from pyomo.core import ConcreteModel

from engine.arrays import Floats, Ints
from engine.model.algebra import new_block
from engine.model.cost import dispatch_cost
from engine.model.open_dispatch import add_open_dispatch
from engine.model.watched import WatchedRows
from engine.solvers.backend.compiler import Compiled, Compiler, Rows
from engine.solvers.backend.parametric_lp import ParametricLp
from engine.solvers.scale.money import ordinary_price
from engine.system import System
from engine.system.rules import Key

_LENIENT = 300.0


class DispatchLp:
    """The programme, and where each input, variable and price sits in its vectors."""

    def __init__(self, system: System) -> None:
        self._system = system
        self._pyomo = ConcreteModel()
        self._compiler = Compiler()
        model = add_open_dispatch(self._pyomo, system)
        self.given = {name: self._compiler.columns(terms) for name, terms in model.given.items()}
        """Where each input sits in a job's vector."""
        self.inputs = len(self._compiler.variables)
        self.made = {
            name: self._compiler.columns(terms) - self.inputs for name, terms in model.made.items()
        }
        """Where each variable sits in an answer's solution."""

        core = self._compiler.compile(self._pyomo, dispatch_cost(system, model))
        self._priced = {name: core.positions(rows) for name, rows in model.priced_rows.items()}
        self.linked = [each for each in system.devices if len(self._priced.get(each.table, ()))]
        """The devices with rows that link the hours."""
        self._priced |= {"lines": np.zeros(0, np.intp), "rules": np.zeros(0, np.intp)}
        self._parts: list[Compiled] = [core]
        self._bounds = self._compiler.bounds()
        self._watched = WatchedRows(system, model, system.zone_share[0])
        self.limits: Ints = np.zeros((0, 4), dtype=np.intp)
        self.rules: tuple[Key, ...] = ()
        self._zone_factors: Floats = np.zeros((0, system.zone_share.shape[2]))

    def rows(self, name: str) -> Ints:
        """Where the duals sit of the balance, a device's carry-over, the lines or the rules."""
        return self.lp.row_of[self._priced[name]]

    @property
    def imbalance(self) -> Ints:
        """Where shedding and surplus sit. If they are forbidden, a lenient job pays dearly."""
        return np.append(self.made["shed_mw"], self.made["surplus_mw"])

    @property
    def least(self) -> Floats:
        """Each variable's own lower bound, which HiGHS holds only to its tolerance."""
        return self._bounds[0][self.inputs :]

    def overloads_mw(self, solution: Floats, *, after_outage: bool) -> Floats:
        """From solutions by group: the overloads of one kind, summed by hour."""
        found = self._watched.lines.overloads.items()
        own = {at: each for at, each in found if (at[2] == 0) == after_outage}
        hour = np.array([at[0] for at in own], dtype=np.intp)
        columns = self._compiler.columns(list(own.values())) - self.inputs
        return solution[:, columns] @ (hour[:, None] == np.arange(self._system.hours))

    def watch(self, limits: Ints, rules: list[Key]) -> None:
        """Add line limits and rules that are not watched yet."""
        grid, watched, known = self._system.grid, self._watched, len(self._compiler.variables)
        self.limits, self.rules = np.vstack([self.limits, limits]), (*self.rules, *rules)
        if not watched.lacks(self.limits, self.rules):
            return
        block, first = new_block(self._pyomo, "watched"), sum(len(p.rows) for p in self._parts)
        cost = watched.catch_up(block, self.limits, self.rules)
        self._compiler.columns(list(watched.lines.overloads.values()))
        self._parts.append(part := self._compiler.compile(block, cost))
        for name, rows in (("lines", watched.line_rows), ("rules", watched.rule_rows)):
            old = self._priced[name]
            self._priced[name] = np.append(old, first + part.positions(rows[len(old) :]))
        lower, upper = self._compiler.bounds(known)
        self._bounds = np.append(self._bounds[0], lower), np.append(self._bounds[1], upper)
        terms = grid.terms(limits)
        by_zone = terms.weights @ grid.by_zone(terms.factors)
        self._zone_factors = np.vstack([self._zone_factors, by_zone])
        vars(self).pop("lp", None)

    def relief_entries(self, zone_share: Floats) -> tuple[Ints, Ints, Floats]:
        """The matrix entries of shed and surplus in the line rows, for one scenario's shares."""
        hour = self.limits[:, 0]
        relief = (zone_share[hour] * self._zone_factors).sum(axis=1)
        columns = np.append(self.made["shed_mw"][hour], self.made["surplus_mw"][hour])
        return np.tile(self.rows("lines"), 2), columns, np.append(relief, -relief)

    @cached_property
    def lp(self) -> ParametricLp:
        """As it stands."""
        width = len(self._compiler.variables)
        rows = Rows.stack([part.rows for part in self._parts], width)
        cost = np.zeros(width)
        for part in self._parts:
            cost[: len(part.cost)] += part.cost
        if math.isinf(self._system.settings.shed_cost):
            cost[self.inputs + self.imbalance] = _LENIENT * ordinary_price(self._system)
        return ParametricLp.build(
            cost,
            rows.matrix,
            (rows.lower, rows.upper),
            self._bounds,
            inputs=self.inputs,
            kept_rows=np.concatenate(list(self._priced.values())),
        )
