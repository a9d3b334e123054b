"""Plunging for schedules and branching for the bound, in turn, for as long as that pays."""

from __future__ import annotations

import math
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from engine.arrays import Floats
from engine.solvers.loop import Benders, Step, Steps
from engine.solvers.search.branch_sums import BranchSums
from engine.solvers.search.dive import rounded, rounded_up
from engine.solvers.search.mending import price_and_mend
from engine.solvers.search.relaxation import solve_relaxation
from engine.solvers.search.tree import Tree
from engine.solvers.working_master import WorkingMaster

_NODES = 15
_NEAR = 0.8
_ROUNDING = 0.3
"""The share of the gap that making a plunge's small decisions whole is taken to add."""
_PROGRESS, _PATIENCE = 0.04, 4
"""A turn must close this share of what is left to close. So many that do not end the search."""
_WAIT_S = 0.01


class TreeSearch:
    """What one tree learns about branching serves the next."""

    def __init__(self, loop: Benders) -> None:
        self._loop = loop
        self._sums = BranchSums(loop.master, loop.tracker.gap)

    def first_schedule(self) -> Steps[None]:
        """Round the relaxation; and unless that is near enough, plunge first."""
        loop, master = self._loop, self._loop.master
        relaxed = yield from solve_relaxation(loop)
        found = [(yield from rounded(loop, relaxed.solution))]
        enough = relaxed.value + _NEAR * loop.tracker.gap * abs(relaxed.value)
        if found[0] is None or (master.value(found[0]) > enough and not loop.tracker.hurried):
            leaf = yield from Tree(loop, relaxed, self._sums).plunge(math.inf)
            if leaf is not None:
                found.append((yield from self._rounded(leaf)))
        solutions = (each for each in found if each is not None)
        yield from price_and_mend(loop, min(solutions, key=master.value, default=None))
        if not loop.tracker.best:
            yield from price_and_mend(loop, (yield from rounded_up(loop, relaxed.solution)))

    def close_gap(self, threads: int) -> Steps[None]:
        """Further threads only branch."""
        loop, tracker = self._loop, self._loop.tracker
        tracker.stage = "closing the gap"
        tree, idle = Tree(loop, (yield from solve_relaxation(loop)), self._sums), 0
        with _branching_beside(loop, tree, threads - 1):
            while idle < _PATIENCE and not tree.spent:
                left = tracker.open_gap - tracker.gap
                yield from tree.prove(_NODES)
                yield from self._try(tree.plunge(self._ceiling(_ROUNDING)))
                if tracker.best:
                    near = tree.near(loop.master.vector(tracker.best))
                    yield from self._try(near.plunge(self._ceiling(_ROUNDING / 2)))
                gained = tracker.open_gap - tracker.gap < (1 - _PROGRESS) * left
                idle = 0 if gained else idle + 1
        yield Step(tree.bound)  # another thread may have raised it since the last step

    def _ceiling(self, share: float) -> float:
        tracker = self._loop.tracker
        return tracker.upper - share * tracker.gap * abs(tracker.lower)

    def _try(self, plunge: Steps[Floats | None]) -> Steps[None]:
        if (leaf := (yield from plunge)) is not None:
            yield from price_and_mend(self._loop, (yield from self._rounded(leaf)))

    def _rounded(self, leaf: Floats) -> Steps[Floats | None]:
        """Where rounding costs too much, later plunges leave less to it."""
        loop, value = self._loop, self._loop.master.value
        solution = yield from rounded(loop, leaf)
        loss = (loop.tracker.upper if solution is None else value(solution)) - value(leaf)
        if loss > _NEAR * loop.tracker.gap * abs(loop.tracker.lower):
            self._sums.refine()
        return solution


@contextmanager
def _branching_beside(loop: Benders, tree: Tree, threads: int) -> Iterator[None]:
    done = threading.Event()

    def work(lp: WorkingMaster) -> None:
        while not (done.is_set() or loop.tracker.gap_closed):
            loop.tracker.check()
            if not tree.branch(lp):
                done.wait(_WAIT_S)

    with ThreadPoolExecutor(max(threads, 1), thread_name_prefix="tree") as pool:
        workers = [pool.submit(work, tree.working_master()) for _ in range(threads)]
        try:
            yield
        finally:
            done.set()
    for worker in workers:
        worker.result()
