"""The dispatch LP, compiled once, with the line limits that have been needed so far."""

from __future__ import annotations

import numpy as np
from pyomo.core import ConcreteModel

from engine.arrays import Floats, Ints
from engine.model.algebra import new_block
from engine.model.cost import dispatch_cost, overload_cost
from engine.model.network import add_line_limits
from engine.model.open_dispatch import add_open_dispatch
from engine.solvers.backend.compiler import Compiled, Compiler, Rows
from engine.solvers.backend.parametric_lp import ParametricLp
from engine.system import System


class DispatchLp:
    """The programme, and where each input, decision and price sits in its vectors."""

    def __init__(self, system: System) -> None:
        self._system = system
        self._pyomo = ConcreteModel()
        self._compiler = Compiler()
        model = self._model = add_open_dispatch(self._pyomo, system)
        self.given = {name: self._compiler.columns(terms) for name, terms in model.given.items()}
        """Where each input sits in a job's vector."""
        self.inputs = len(self._compiler.variables)
        self.made = {
            name: self._compiler.columns(terms) - self.inputs for name, terms in model.made.items()
        }
        """Where each variable sits in an answer's solution."""

        core = self._compiler.compile(self._pyomo, dispatch_cost(system, model))
        self._balance = core.positions(model.balance_rows)
        self._priced_rows = np.append(self._balance, core.positions(model.reserve_rows))
        self._parts: list[Compiled] = [core]
        self._bounds = self._compiler.bounds()
        self.limits: Ints = np.zeros((0, 3), dtype=np.intp)
        """The watched (hour, line, direction), in the order of the programme's last rows."""
        self.lp = self._assemble()

    @property
    def balance_rows(self) -> Ints:
        """The rows whose duals are the energy prices at the reference bus."""
        return self.lp.row_of[self._balance]

    @property
    def limit_rows(self) -> Ints:
        """The row of each watched limit."""
        return self.lp.row_of[len(self._parts[0].rows) :]

    @property
    def least(self) -> Floats:
        """Each variable's own lower bound, which HiGHS holds only to its tolerance."""
        return self._bounds[0][self.inputs :]

    def watch(self, limits: Ints) -> None:
        """Add line limits."""
        system, known = self._system, len(self._compiler.variables)
        block = new_block(self._pyomo, "lines")
        added = add_line_limits(block, system, self._model, system.zone_share[0], limits)
        self._compiler.columns(added.overload)
        self._parts.append(self._compiler.compile(block, overload_cost(system, added.overload)))
        lower, upper = self._compiler.bounds(known)
        self._bounds = np.append(self._bounds[0], lower), np.append(self._bounds[1], upper)
        self.limits = np.vstack([self.limits, limits])
        self.lp = self._assemble()

    def relief_entries(self, zone_share: Floats) -> tuple[Ints, Ints, Floats]:
        """The matrix entries of shed and surplus in the watched rows, for one scenario's shares."""
        hour, line, direction = self.limits.T
        relief = direction * (zone_share[hour] * self._system.grid.zone_factors[:, line].T).sum(1)
        columns = np.append(self.made["shed_mw"][hour], self.made["surplus_mw"][hour])
        return np.tile(self.limit_rows, 2), columns, np.append(relief, -relief)

    def _assemble(self) -> ParametricLp:
        width = len(self._compiler.variables)
        rows = Rows.stack([part.rows for part in self._parts], width)
        cost = np.zeros(width)
        for part in self._parts:
            cost[: len(part.cost)] += part.cost
        kept = np.append(self._priced_rows, np.arange(len(self._parts[0].rows), len(rows)))
        return ParametricLp.build(
            cost,
            rows.matrix,
            (rows.lower, rows.upper),
            self._bounds,
            inputs=self.inputs,
            kept_rows=kept,
        )
