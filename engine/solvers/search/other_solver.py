"""The extensive form outside HiGHS: on another of Pyomo's solvers, or as an MPS file."""

from __future__ import annotations

import io
import logging
import math
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn

import numpy as np
from pyomo.common.log import LoggingIntercept
from pyomo.environ import SolverFactory, TerminationCondition

from engine.model.extensive import whole_model
from engine.solvers.errors import HaltError, SolverError
from engine.solvers.loop import Benders, Step, Steps
from engine.solvers.tracker import Tracker
from engine.system import System


@dataclass(frozen=True)
class _Dialect:
    """What a solver calls its options. Pyomo's own time limit is ignored by some, or kills them."""

    gap: str
    seconds: str
    threads: str | None = None
    always: tuple[tuple[str, str], ...] = ()

    def options(self, gap: float, seconds: int | None, threads: int | None) -> dict[str, object]:
        """Those that are set."""
        pairs = [(self.gap, gap), (self.seconds, seconds), (self.threads, threads), *self.always]
        return {name: value for name, value in pairs if name and value is not None}


_DIALECTS = {
    "cbc": _Dialect("ratioGap", "sec", always=(("timeMode", "elapsed"),)),
    "cplex": _Dialect("mip_tolerances_mipgap", "timelimit", "threads"),
    "glpk": _Dialect("mipgap", "tmlim"),
    "gurobi": _Dialect("MIPGap", "TimeLimit", "Threads"),
    "highs": _Dialect("mip_rel_gap", "time_limit", "threads"),
    "scip": _Dialect("limits/gap", "limits/time"),
    "xpress": _Dialect("miprelstop", "timelimit", "threads"),
}
_GRACE_S = 10.0
"""How long the schedule that comes back may be priced, though it is time to stop."""
_FOREVER_S = 2e6
"""glpk counts milliseconds in 32 bits."""
_PRINTED, _DECIMALS, _NO_BOUND = 1e-6, 1e-3, 1e19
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

    def __init__(self, name: str, threads: int | None) -> None:
        self._name, self._solver, self._threads = name, installed_solver(name), threads
        self._dialect = next((each for key, each in _DIALECTS.items() if key in name), None)
        self._returned = -math.inf

    def __call__(self, loop: Benders) -> Steps[None]:
        """Go on for as long as each solve gives a new schedule."""

        def check() -> None:
            if time.monotonic() > self._returned + _GRACE_S:
                loop.tracker.check()

        loop.pricer.check = check
        while (yield from self._solve(loop)):
            pass
        loop.tracker.notes.append(f"{self._name} could prove no more about this schedule.")

    def _solve(self, loop: Benders) -> Steps[bool]:
        """Solve the MILP, and price its schedule to find the limits that it still lacks."""
        master, tracker = loop.master, loop.tracker
        tracker.stage = f"solving with {self._name}"
        tracker.check()
        gap, model = tracker.gap / 2, master.pyomo_model()
        model.cost.expr /= master.money
        outcome = self._run(model, gap, tracker)
        ending = outcome.solver.termination_condition
        if ending in _INFEASIBLE:
            yield Step(math.inf)
            return False
        if not len(outcome.solution) or ending == TerminationCondition.intermediateNonInteger:
            yield Step(_stated_bound(outcome, math.inf) * master.money)
            if ending == TerminationCondition.maxTimeLimit:
                raise HaltError("time_limit")
            self._fail(tracker, f"ended with no schedule: {ending}")
        with LoggingIntercept(module="pyomo", level=logging.ERROR):
            model.solutions.load_from(outcome)
        values = np.array([v.value for v in master.compiler.variables], dtype=float)
        schedule = master.schedule(np.where(np.isnan(values), master.lower, values))
        value = float(model.cost())
        bound = _stated_bound(outcome, value)
        # glpk says "feasible" both at its gap and at its time limit.
        in_time = ending == TerminationCondition.feasible and tracker.seconds_left > 0
        if self._dialect and (ending == TerminationCondition.optimal or in_time):
            bound = max(bound, value - gap * abs(value))
        fresh = schedule.key not in loop.tried
        yield Step(bound * master.money, schedule if fresh else None)
        if ending == TerminationCondition.maxTimeLimit:
            raise HaltError("time_limit")
        return fresh

    def _run(self, model: Any, gap: float, tracker: Tracker) -> Any:
        """Pyomo's results. The thread is new, so that HiGHS has no pool of another size on it."""
        seconds = math.ceil(tracker.seconds_left) if tracker.seconds_left < _FOREVER_S else None
        asked: dict[str, object] = {"timelimit": seconds} if seconds else {}
        if self._dialect:
            asked = {"options": self._dialect.options(gap, seconds, self._threads)}
        log = io.StringIO()
        try:
            with LoggingIntercept(log, "pyomo", logging.ERROR), ThreadPoolExecutor(1) as pool:
                return pool.submit(
                    self._solver.solve, model, load_solutions=False, **asked
                ).result()
        except Exception as error:  # noqa: BLE001 - each interface has its own kinds
            said = " ".join(filter(None, [str(error), *log.getvalue().strip().splitlines()[-2:]]))
            self._fail(tracker, f"failed: {said or repr(error)}")
        finally:
            self._returned = time.monotonic()

    def _fail(self, tracker: Tracker, how: str) -> NoReturn:
        """An error, unless there is a schedule to keep or it was time to stop: then a note."""
        tracker.notes.append(f"The solver {self._name} {how}")
        tracker.check()
        raise HaltError("stopped") if tracker.best else SolverError(f"solver {self._name} {how}")


def _stated_bound(outcome: Any, value: float) -> float:
    """The solver's bound, less its rounding. Some give their schedule's value, which is none."""
    stated = outcome.problem.lower_bound
    if not isinstance(stated, int | float) or not abs(stated) < _NO_BOUND:
        return -math.inf
    rounding = _PRINTED * abs(stated) + _DECIMALS
    return stated - rounding if stated + rounding < value else -math.inf
