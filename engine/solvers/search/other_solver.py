"""The extensive form outside HiGHS: on another of Pyomo's solvers, or as an MPS file."""

from __future__ import annotations

import logging
import math
from pathlib import Path
from typing import Any

import numpy as np
from pyomo.common.log import LoggingIntercept
from pyomo.environ import SolverFactory, TerminationCondition

from engine.model.extensive import whole_model
from engine.solvers.errors import SolverError
from engine.solvers.loop import Benders, Step, Steps
from engine.system import System

_GAP_OPTIONS = {
    "cbc": "ratioGap",
    "cplex": "mip_tolerances_mipgap",
    "glpk": "mipgap",
    "gurobi": "MIPGap",
    "highs": "mip_rel_gap",
    "scip": "limits/gap",
    "xpress": "miprelstop",
}
_INFEASIBLE = (TerminationCondition.infeasible, TerminationCondition.infeasibleOrUnbounded)


def write_mps(system: System, path: Path, *, compact_nadir: bool) -> None:
    """Write the extensive form, with every line limit that could bind."""
    model = whole_model(system, compact_nadir=compact_nadir)
    options = {"symbolic_solver_labels": True, "skip_objective_sense": True}
    model.write(str(path), format="mps", io_options=options)


def installed_solver(name: str) -> Any:
    """Pyomo's solver of this name. Raises ValueError if it cannot be run here."""
    with LoggingIntercept(module="pyomo", level=logging.CRITICAL):
        solver = SolverFactory(name) if name in SolverFactory else None
        if solver is None or not solver.available(exception_flag=False):
            raise ValueError(
                f"solver is {name!r}, which Pyomo cannot find; install it, or leave the option out"
            )
    return solver


class OtherSolverSearch:
    """Sends the master's Pyomo model to another solver. A stop takes effect between its runs."""

    def __init__(self, name: str) -> None:
        self._name, self._solver = name, installed_solver(name)
        self._gap_option = next((v for key, v in _GAP_OPTIONS.items() if key in name), None)

    def __call__(self, loop: Benders) -> Steps[None]:
        """Go on for as long as each solve gives a new schedule."""
        while (yield from self._solve(loop)):
            pass
        loop.tracker.notes.append(f"{self._name} could prove no more about this schedule.")

    def _solve(self, loop: Benders) -> Steps[bool]:
        """Solve the MILP, and price its schedule to find the limits that it still lacks."""
        master, tracker = loop.master, loop.tracker
        tracker.stage = f"solving with {self._name}"
        tracker.check()
        gap, seconds = tracker.gap / 2, tracker.seconds_left
        model = master.pyomo_model()
        outcome = self._solver.solve(
            model,
            load_solutions=False,
            options={self._gap_option: gap} if self._gap_option else {},
            **({"timelimit": math.ceil(seconds)} if math.isfinite(seconds) else {}),
        )
        ending = outcome.solver.termination_condition
        if ending in _INFEASIBLE:
            yield Step(math.inf)
        if not len(outcome.solution):
            tracker.check()
            raise SolverError(f"{self._name} ended with no schedule: {ending}")
        with LoggingIntercept(module="pyomo", level=logging.ERROR):
            model.solutions.load_from(outcome)
        values = np.array([v.value for v in master.compiler.variables], dtype=float)
        schedule = master.schedule(np.where(np.isnan(values), master.lower, values))
        if ending in (TerminationCondition.optimal, TerminationCondition.feasible):
            # Some interfaces report the schedule's cost as the bound. Trust only the gap asked for.
            proved = ending == TerminationCondition.optimal or tracker.seconds_left > 0
            if proved and self._gap_option:
                yield Step(model.cost() - gap * abs(model.cost()))
        if fresh := schedule.key not in loop.tried:
            yield Step(candidate=schedule)
        return fresh
