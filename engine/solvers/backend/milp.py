"""One run of HiGHS's branch and bound, which reports as it goes."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np

from engine.arrays import Floats, Ints
from engine.solvers.backend import highs as api
from engine.solvers.errors import SolverError

_STATUS = highspy.HighsModelStatus
_ENDINGS = (_STATUS.kOptimal, _STATUS.kInterrupt, _STATUS.kSolutionLimit, _STATUS.kTimeLimit)

NO_HEURISTICS = {
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_effort": 0.0,
    "mip_find_analytic_centre": False,
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 1,
}
"""Options for a run that spends all its time on branching."""


class EnoughError(Exception):
    """Ends a run early, with what it has found so far."""


@dataclass(frozen=True)
class MilpEnd:
    """How a run ended."""

    bound: float
    """``inf`` if there is no solution."""
    solution: Floats | None
    value: float

    @property
    def infeasible(self) -> bool:
        """Whether it is proved that there is no solution."""
        return self.bound == math.inf


def run_milp(
    highs: api.Highs,
    integers: Ints,
    *,
    on_solution: Callable[[Floats, float], None],
    on_bound: Callable[[float], None],
    start: tuple[Ints, Floats] | None = None,
) -> MilpEnd:
    """Solve with ``integers`` whole.

    ``on_solution`` gets each better solution with its value, and ``on_bound`` the lower bound, at
    short intervals. Either may raise EnoughError to end the run, or any other to abandon it.
    ``start`` holds some columns, and a solution to take them from.
    """
    kinds = np.full(len(integers), highspy.HighsVarType.kInteger.value, dtype=np.uint8)
    highs.changeColsIntegrality(len(integers), integers.astype(np.int32), kinds)
    if start is not None:
        columns, values = start
        highs.setSolution(len(columns), columns.astype(np.int32), values[columns])

    def improved(event: Any) -> None:
        found = event.data_out
        if not raised:
            with api.held_back(raised):
                on_solution(np.array(found.mip_solution), found.objective_function_value)

    def polled(event: Any) -> None:
        on_bound(event.data_out.mip_dual_bound)

    highs.cbMipImprovingSolution.subscribe(improved)
    with suppress(EnoughError), api.interruptible(highs.cbMipInterrupt, polled) as raised:
        highs.run()
    if api.is_infeasible(highs):
        return MilpEnd(math.inf, None, math.inf)
    if (status := highs.getModelStatus()) not in _ENDINGS:
        raise SolverError(f"HiGHS could not solve a MILP: {highs.modelStatusToString(status)}")
    info = highs.getInfo()
    if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return MilpEnd(info.mip_dual_bound, None, math.inf)
    solution = np.array(highs.getSolution().col_value)
    return MilpEnd(info.mip_dual_bound, solution, info.objective_function_value)
