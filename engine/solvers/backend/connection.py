"""A connection to a Dask scheduler that notices when it is lost, and never holds up a stop."""

from __future__ import annotations

import threading
import time
import uuid
import warnings
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, wait
from contextlib import suppress
from functools import partial
from itertools import count
from typing import Any, TypeVar

_CONNECT_S = 10
_SILENCE_S = 30.0
"""A scheduler that takes longer than this to answer is lost."""
_PARTING_S = 1.0
_POLL_S = 0.2
_Value = TypeVar("_Value")


class LostClusterError(Exception):
    """The scheduler is gone, or has given up on a task."""


class NoSchedulerError(ValueError):
    """Nothing answers at the address."""


def lost_note(address: str) -> str:
    """What the user is told."""
    return f"The Dask cluster at {address} was lost, so the work went on with threads here."


class Connection:
    """A wait calls ``check``, which may raise. It raises LostClusterError if there is no hope."""

    def __init__(self, address: str) -> None:
        """Raises ValueError, with the cause, if there can be no connection."""
        try:
            from distributed import Client, KilledWorker  # noqa: PLC0415 - an optional extra
        except ImportError as error:
            cause = 'a scheduler needs the cluster extra: pip install ".[cluster]"'
            raise ValueError(cause) from error
        try:
            self._client: Any = Client(address, timeout=_CONNECT_S, set_as_default=False)
        except (OSError, ValueError) as error:
            cause = f"scheduler is {address!r}, and no Dask scheduler answers there"
            raise NoSchedulerError(cause) from error
        self._sent = count()
        self._losses = (CancelledError, KilledWorker, OSError)

    def threads(self, check: Callable[[], None]) -> dict[str, int]:
        """How many each worker has."""
        return dict(self._answer(self._client.nthreads, check, _SILENCE_S))

    def submit(self, task: Callable[[], _Value], worker: str | None = None) -> Future[_Value]:
        """Start a task, on that worker if it can be. Its value is brought here once it has one."""
        with warnings.catch_warnings():
            # Dask would have us scatter the data first, but then it would die with its worker.
            warnings.filterwarnings("ignore", "Sending large graph")
            try:
                there = self._client.submit(
                    task,
                    key=f"inertia-desk-{uuid.uuid4().hex}",
                    workers=worker and [worker],
                    allow_other_workers=bool(worker),
                    priority=-next(self._sent),
                )
            except Exception as error:
                self._raise_if_lost(error)
                raise
        return _aside(there.result)

    def result(self, future: Future[_Value], check: Callable[[], None]) -> _Value:
        """What the task returns or raises. With no worker, wait for one."""
        if not future.done():
            check()  # quick tasks may never keep us waiting for a whole poll
        while not wait([future], _POLL_S).done:
            self.threads(check)
        return self._value(future)

    def tell_workers(self, call: Callable[[], None]) -> None:
        """Run something on each worker that can be reached."""
        with suppress(LostClusterError):
            everywhere = partial(self._client.run, call, on_error="ignore")
            self._answer(everywhere, lambda: None, _PARTING_S)

    def close(self) -> None:
        """Disconnect, which cancels the tasks that are left."""
        wait([_aside(self._client.close)], _PARTING_S)

    def _answer(
        self, ask: Callable[[], _Value], check: Callable[[], None], patience_s: float
    ) -> _Value:
        check()
        asked, deadline = _aside(ask), time.monotonic() + patience_s
        while not wait([asked], _POLL_S).done:
            check()
            if self._client.status != "running" or time.monotonic() > deadline:
                raise LostClusterError
        return self._value(asked)

    def _value(self, done: Future[_Value]) -> _Value:
        if error := done.exception():
            self._raise_if_lost(error)
        return done.result()

    def _raise_if_lost(self, error: BaseException) -> None:
        if isinstance(error, self._losses) or self._client.status != "running":
            raise LostClusterError from error


def _aside(call: Callable[[], _Value]) -> Future[_Value]:
    """Make a call that may never return, on a thread that need not be waited for."""
    future: Future[_Value] = Future()

    def work() -> None:
        try:
            future.set_result(call())
        except BaseException as error:  # noqa: BLE001 - the future raises it
            future.set_exception(error)

    threading.Thread(target=work, daemon=True).start()
    return future
