"""Where the scenario LPs run."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Protocol

from engine.solvers.backend.parametric_lp import Answer, Bases, Job, LiveLp, ParametricLp


class Workers(Protocol):
    """Solves batches of jobs, and keeps the LPs alive between batches."""

    bases: Bases
    """Those that are held in this process."""

    def solve(
        self, lp: ParametricLp, jobs: Sequence[tuple[int, Job]], check: Callable[[], None]
    ) -> list[Answer]:
        """Answer the jobs in order. A job's number picks its worker; ``check`` may raise."""

    def close(self) -> None:
        """Let go of the workers."""


class Threads:
    """One live LP for each thread. HiGHS releases the interpreter lock while it works."""

    def __init__(self, count: int) -> None:
        self.bases: Bases = {}
        self._lps = [LiveLp(self.bases) for _ in range(count)]
        self._pool = ThreadPoolExecutor(count, thread_name_prefix="pricing")

    def solve(
        self, lp: ParametricLp, jobs: Sequence[tuple[int, Job]], check: Callable[[], None]
    ) -> list[Answer]:
        """Answer the jobs in order. A fixed share for each thread keeps a solve repeatable."""
        answers: dict[int, Answer] = {}

        def work(thread: int) -> None:
            for number, job in jobs:
                if number % len(self._lps) == thread:
                    check()
                    answers[number] = self._lps[thread].solve(lp, job)

        list(self._pool.map(work, range(len(self._lps))))
        return [answers[number] for number, _ in jobs]

    def close(self) -> None:
        """Wait for the threads to end."""
        self._pool.shutdown()
