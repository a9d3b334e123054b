"""Scenario LPs on a Dask distributed cluster."""

from __future__ import annotations

import threading
import uuid
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from engine.solvers.backend.parametric_lp import Answer, Job, LiveLp, ParametricLp

_CONNECT_S = 10
_POLL_S = 0.2

_live: dict[tuple[str, int], tuple[threading.Lock, LiveLp]] = {}
"""On a worker: its LPs, by solve and lane."""


def _solve_lane(lp: ParametricLp, lane: tuple[str, int], jobs: list[Job]) -> list[Answer]:
    lock, live = _live.setdefault(lane, (threading.Lock(), LiveLp()))
    with lock:
        return [live.solve(lp, job) for job in jobs]


def _forget(solve: str) -> None:
    for lane in [lane for lane in list(_live) if lane[0] == solve]:
        del _live[lane]


def connect(address: str) -> Any:
    """A client of the scheduler. Raises ValueError, with the cause, if there can be none."""
    try:
        from distributed import Client  # noqa: PLC0415 - an optional extra
    except ImportError as error:
        raise ValueError('a scheduler needs the cluster extra: pip install ".[cluster]"') from error
    try:
        return Client(address, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ValueError(
            f"scheduler is {address!r}, and no Dask scheduler answers there"
        ) from error


class Cluster:
    """One lane of jobs for each worker thread, sent to the same worker from round to round.

    A task carries all that it needs, and a worker's live LP only makes it quicker. So when a
    worker dies, the scheduler runs its tasks elsewhere and nothing is lost.
    """

    def __init__(self, address: str) -> None:
        self._client = connect(address)
        self._solve = uuid.uuid4().hex

    def solve(
        self, lp: ParametricLp, jobs: Sequence[tuple[int, Job]], check: Callable[[], None]
    ) -> list[Answer]:
        """Answer the jobs in order. With no worker, wait for one."""
        threads = sorted(self._client.nthreads().items())
        homes = [[worker] for worker, count in threads for _ in range(count)] or [[]]
        lanes: dict[int, dict[int, Job]] = {}
        for number, job in jobs:
            lanes.setdefault(number % len(homes), {})[number] = job
        with warnings.catch_warnings():
            # Dask would have us scatter the data first, but then it would die with its worker.
            warnings.filterwarnings("ignore", "Sending large graph")
            futures = [
                self._client.submit(
                    partial(_solve_lane, lp, (self._solve, lane), list(share.values())),
                    key=f"dispatch-{uuid.uuid4().hex}",
                    workers=homes[lane] or None,
                    allow_other_workers=bool(homes[lane]),
                )
                for lane, share in lanes.items()
            ]
        answers: dict[int, Answer] = {}
        for share, future in zip(lanes.values(), futures, strict=True):
            answers.update(zip(share, _result(future, check), strict=True))
        return [answers[number] for number, _ in jobs]

    def close(self) -> None:
        """Free the workers' LPs, and disconnect."""
        with suppress(OSError):
            self._client.run(_forget, self._solve, on_error="ignore")
        self._client.close()


def _result(future: Any, check: Callable[[], None]) -> list[Answer]:
    while True:
        check()
        with suppress(TimeoutError):
            return list(future.result(timeout=_POLL_S))
