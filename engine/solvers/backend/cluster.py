"""Scenario LPs on a Dask distributed cluster."""

from __future__ import annotations

import threading
import uuid
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

from engine.solvers.backend.connection import Connection, LostClusterError, lost_note
from engine.solvers.backend.live_lp import LiveLp
from engine.solvers.backend.parametric_lp import Answer, Job, ParametricLp
from engine.solvers.backend.workers import Threads, runs_of

_live: dict[tuple[str, int], tuple[threading.Lock, LiveLp]] = {}
"""On a worker: its LPs, by solve and lane."""


def _solve_lane(lp: ParametricLp, lane: tuple[str, int], jobs: Sequence[Job]) -> list[Answer]:
    lock, live = _live.setdefault(lane, (threading.Lock(), LiveLp()))
    with lock:
        return live.solve(lp, jobs)


def _forget(solve: str) -> None:
    for lane in [lane for lane in list(_live) if lane[0] == solve]:
        del _live[lane]


class Cluster:
    """One lane of jobs for each worker thread, sent to the same worker from round to round.

    A task carries all that it needs, and a worker's live LP only makes it quicker. So when a
    worker dies, the scheduler runs its tasks elsewhere and nothing is lost. When the scheduler
    does, ``say`` is told, and that many ``threads`` here take over.
    """

    def __init__(self, address: str, threads: int, say: Callable[[str], None]) -> None:
        self._connection = Connection(address)
        self._solve = uuid.uuid4().hex
        self._address, self._threads, self._say = address, threads, say
        self._here: Threads | None = None

    def solve(
        self, lp: ParametricLp, jobs: Sequence[Job], check: Callable[[], None]
    ) -> list[Answer]:
        """Answer the jobs in order. With no worker, wait for one."""
        if not self._here:
            with suppress(LostClusterError):
                return self._solve_there(lp, jobs, check)
            self._connection.close()
            self._say(lost_note(self._address))
            self._here = Threads(self._threads)
        return self._here.solve(lp, jobs, check)

    def _solve_there(
        self, lp: ParametricLp, jobs: Sequence[Job], check: Callable[[], None]
    ) -> list[Answer]:
        connection = self._connection
        threads = sorted(connection.threads(check).items())
        homes = [worker for worker, count in threads for _ in range(count)] or [""]
        futures = [
            connection.submit(partial(_solve_lane, lp, (self._solve, lane), share), home or None)
            for lane, (home, share) in enumerate(zip(homes, runs_of(jobs, len(homes)), strict=True))
            if share
        ]
        return [answer for future in futures for answer in connection.result(future, check)]

    def close(self) -> None:
        """Free the workers' LPs, and disconnect."""
        if self._here:
            self._here.close()
        else:
            self._connection.tell_workers(partial(_forget, self._solve))
            self._connection.close()
