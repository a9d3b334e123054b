"""HiGHS's branch and bound, on a thread of its own, so that its caller can go step by step."""

from __future__ import annotations

import math
import queue
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np

from engine.arrays import Floats, Ints
from engine.solvers.backend import highs as api
from engine.solvers.errors import SolverError

_STATUS = highspy.HighsModelStatus
_ENDINGS = (_STATUS.kOptimal, _STATUS.kInterrupt, _STATUS.kSolutionLimit, _STATUS.kTimeLimit)
_LOOK_EVERY_S, _LAST_WAIT_S = 0.02, 1.0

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


@dataclass(frozen=True, eq=False)
class News:
    """Where a run stands."""

    bound: float = -math.inf
    """``inf`` if it is proved that there is no solution."""
    solution: Floats | None = None
    value: float = math.inf


class Branching:
    """One run. Iterate over it for each better solution and bound, and then read ``end``.

    Unless the run is ``unwatched``, HiGHS waits while its caller deals with each piece of news,
    which keeps a solve repeatable. When there is none for a while, the caller gets the old bound.
    """

    def __init__(self, highs: api.Highs, pool: ThreadPoolExecutor, *, unwatched: bool) -> None:
        self.bound = -math.inf
        self._highs, self._unwatched, self._stopping = highs, unwatched, False
        self._news: queue.SimpleQueue[News | None] = queue.SimpleQueue()
        self._heard = threading.Semaphore(0)
        self.future = pool.submit(self._run)
        self.future.add_done_callback(lambda _: self._news.put(None))

    def __iter__(self) -> Iterator[News]:
        while True:
            try:
                news = self._news.get(timeout=_LOOK_EVERY_S)
            except queue.Empty:
                yield News(self.bound)
                continue
            if news is None:
                return
            yield news
            self._heard.release()

    @property
    def running(self) -> bool:
        """Whether HiGHS is still at work."""
        return not self.future.done()

    @property
    def end(self) -> News:
        """The last bound, and the best solution."""
        return self.future.result()

    def stop(self) -> None:
        """End the run as soon as HiGHS allows, with what it has found so far."""
        self._stopping = True
        self._heard.release()

    def _tell(self, news: News) -> None:
        if not (self._unwatched or self._stopping):
            self._news.put(news)
            self._heard.acquire()

    def _improved(self, event: Any) -> None:
        found = event.data_out
        self._tell(News(self.bound, np.array(found.mip_solution), found.objective_function_value))

    def _polled(self, event: Any) -> None:
        if self.bound < (bound := event.data_out.mip_dual_bound) < math.inf:
            self.bound = bound
            self._tell(News(bound))
        event.data_in.user_interrupt = self._stopping

    def _run(self) -> News:
        highs = self._highs
        highs.cbMipImprovingSolution.subscribe(self._improved)
        highs.cbMipInterrupt.subscribe(self._polled)
        try:
            api.run(highs)
            return _outcome(highs)
        finally:
            highs.clearCallbacks()
            del self._highs


def _outcome(highs: api.Highs) -> News:
    if api.is_infeasible(highs):
        return News(math.inf)
    if (status := highs.getModelStatus()) not in _ENDINGS:
        raise SolverError(f"HiGHS could not solve a MILP: {highs.modelStatusToString(status)}")
    info = highs.getInfo()
    if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return News(info.mip_dual_bound)
    solution = np.array(highs.getSolution().col_value)
    return News(info.mip_dual_bound, solution, info.objective_function_value)


class Brancher:
    """Starts the runs of one solve, up to two at a time, and ends those that are left."""

    def __init__(self) -> None:
        self._pool = ThreadPoolExecutor(2, thread_name_prefix="branching")
        self._runs: list[Branching] = []
        self.wary = False
        """Whether to do without presolve, the usual source of a false "infeasible"."""

    def start(
        self,
        highs: api.Highs,
        integers: Ints,
        *,
        first: tuple[Ints, Floats] | None = None,
        unwatched: bool = False,
    ) -> Branching:
        """Solve with ``integers`` whole. ``first`` holds some columns, and a solution for them."""
        kinds = np.full(len(integers), highspy.HighsVarType.kInteger.value, dtype=np.uint8)
        highs.changeColsIntegrality(len(integers), integers.astype(np.int32), kinds)
        if self.wary:
            api.set_options(highs, presolve="off")
        if first is not None:
            columns, values = first
            highs.setSolution(len(columns), columns.astype(np.int32), values[columns])
        run = Branching(highs, self._pool, unwatched=unwatched)
        self._runs = [*(other for other in self._runs if other.running), run]
        return run

    def close(self) -> None:
        """Stop every run. One that is deep in HiGHS's heuristics is left to end by itself."""
        for run in self._runs:
            run.stop()
        wait([run.future for run in self._runs], _LAST_WAIT_S)
        self._pool.shutdown(wait=not any(run.running for run in self._runs))
