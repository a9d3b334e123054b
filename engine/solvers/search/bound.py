"""Branch and bound for the lower bound alone, which can run beside the search for schedules."""

from __future__ import annotations

import threading
from concurrent.futures import Future, ThreadPoolExecutor

from engine.arrays import Ints
from engine.solvers.backend.milp import NO_HEURISTICS, EnoughError, run_milp
from engine.solvers.loop import Benders


class BoundSearch:
    """Solves a copy of the master with only some columns whole: a relaxation, so a true bound."""

    def __init__(self, loop: Benders, integers: Ints) -> None:
        self._tracker, self._money, self._integers = loop.tracker, loop.master.money, integers
        self._highs = loop.master.copy(mip_rel_gap=loop.tracker.gap / 2, **NO_HEURISTICS)
        self._abandoned = threading.Event()
        self._pool = ThreadPoolExecutor(1, thread_name_prefix="bound")
        self._future: Future[None] | None = None

    @property
    def running(self) -> bool:
        """Whether it is at work on a thread of its own."""
        return self._future is not None and not self._future.done()

    def start(self) -> None:
        """Begin on another thread."""
        self._future = self._pool.submit(self._run)

    def finish(self) -> None:
        """Wait for the end, or if it was never started, do the work now."""
        (self._future or self._pool.submit(self._run)).result()
        self._tracker.raise_bound()

    def close(self) -> None:
        """Give up whatever is left."""
        self._abandoned.set()
        self._pool.shutdown()

    def _run(self) -> None:
        end = run_milp(
            self._highs, self._integers, on_solution=lambda *_: None, on_bound=self._poll
        )
        if not end.infeasible:
            self._tracker.note_bound(end.bound * self._money)

    def _poll(self, bound: float) -> None:
        tracker = self._tracker
        tracker.note_bound(bound * self._money)
        if self._abandoned.is_set() or tracker.lower >= tracker.target:
            raise EnoughError
        tracker.check()
        if self._future is None:
            tracker.raise_bound()
