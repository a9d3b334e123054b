"""Where the scenario LPs run."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import chain, pairwise
from typing import Protocol

from engine.solvers.backend.live_lp import LiveLp
from engine.solvers.backend.parametric_lp import Answer, Job, ParametricLp


class Workers(Protocol):
    """Solves batches of jobs, and keeps the LPs alive between batches."""

    def solve(
        self, lp: ParametricLp, jobs: Sequence[Job], check: Callable[[], None]
    ) -> list[Answer]:
        """Answer the jobs in order. Each worker takes a run of them; ``check`` may raise."""

    def close(self) -> None:
        """Let go of the workers."""


def runs_of(jobs: Sequence[Job], count: int) -> list[Sequence[Job]]:
    """So many runs of about one length, of which some may be empty."""
    ends = [math.ceil(n * len(jobs) / count) for n in range(count + 1)]
    return [jobs[first:last] for first, last in pairwise(ends)]


class Threads:
    """One live LP for each thread. HiGHS releases the interpreter lock while it works."""

    def __init__(self, count: int) -> None:
        self._lps = [LiveLp() for _ in range(count)]
        self._pool = ThreadPoolExecutor(count, thread_name_prefix="pricing")

    def solve(
        self, lp: ParametricLp, jobs: Sequence[Job], check: Callable[[], None]
    ) -> list[Answer]:
        """Answer the jobs in order. A fixed share for each thread keeps a solve repeatable."""
        runs = runs_of(jobs, len(self._lps))
        return [*chain(*self._pool.map(lambda at, run: at.solve(lp, run, check), self._lps, runs))]

    def close(self) -> None:
        """Wait for the threads to end."""
        self._pool.shutdown()
