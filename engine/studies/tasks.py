"""Independent pieces of a study: side by side on a Dask cluster, or one after another here."""

from __future__ import annotations

import uuid
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial
from typing import Any, TypeAlias, TypeVar

from engine.options import Options
from engine.solvers.backend.connection import (
    Connection,
    LostClusterError,
    NoSchedulerError,
    lost_note,
)

_Item = TypeVar("_Item")
_Value = TypeVar("_Value")
Task: TypeAlias = Callable[[_Item, Options, Callable[[], bool]], _Value]
"""Takes an item, options with no scheduler, and ``should_stop``."""

_stopped: set[str] = set()
"""On a worker: the studies that have been told to stop."""


class Tasks:
    """Where one study's tasks run. ``say`` is told if the cluster is lost."""

    def __init__(
        self, options: Options, should_stop: Callable[[], bool], say: Callable[[str], None]
    ) -> None:
        self.options = options
        """With no scheduler, once that is lost."""
        self._should_stop, self._say, self._reached = should_stop, say, False

    def map(
        self,
        task: Task[_Item, _Value],
        items: Sequence[_Item],
        here: Task[_Item, _Value] | None = None,
    ) -> Iterator[tuple[int, _Value]]:
        """Each item's place and value, in order. A task's error is raised in its turn.

        After a stop, the tasks under way give what they have, and the others are left out.
        ``here`` stands in for the task on this machine, and need not be fit to send.
        """
        sent: dict[int, Future[list[_Value]]] = {}
        first = 0
        if self.options.scheduler:
            with suppress(LostClusterError), closing(self._connect()) as connection:
                for begun in self._map_there(connection, task, items, sent):
                    yield from ((first, value) for value in begun)
                    first += 1
                return
            self.lose_cluster()
        for at in range(first, len(items)):
            if at in sent and sent[at].done() and not sent[at].exception():
                yield from ((at, value) for value in sent[at].result())
            elif not self._should_stop():
                yield at, (here or task)(items[at], self.options, self._should_stop)

    def lose_cluster(self) -> None:
        """Go on without it, and say so."""
        self._say(lost_note(str(self.options.scheduler)))
        self.options = replace(self.options, scheduler=None)

    def _connect(self) -> Connection:
        """No answer at first is a wrong address, and later a loss."""
        try:
            connection = Connection(str(self.options.scheduler))
        except NoSchedulerError as error:
            if self._reached:
                raise LostClusterError from error
            raise
        self._reached = True
        return connection

    def _map_there(
        self,
        connection: Connection,
        task: Task[_Item, _Value],
        items: Sequence[_Item],
        sent: dict[int, Future[list[_Value]]],
    ) -> Iterator[list[_Value]]:
        """For each item its value, or nothing if a stop came first. ``sent`` keeps those due."""
        study = uuid.uuid4().hex
        options = replace(self.options, scheduler=None, threads=self.options.threads or 1)
        for at, item in enumerate(items):
            if not self._should_stop():
                sent[at] = connection.submit(partial(_on_worker, study, task, item, options))

        def check() -> None:
            if self._should_stop():
                connection.tell_workers(partial(_stop, study))
                if not connection.threads(lambda: None):
                    raise _NoWorkerError

        with suppress(_NoWorkerError):
            for at in list(sent):
                yield connection.result(sent.pop(at), check)


class _NoWorkerError(Exception):
    """There is nobody to stop, and so nothing to wait for."""


def _stop(study: str) -> None:
    _stopped.add(study)


def _on_worker(study: str, task: Task[Any, _Value], item: object, options: Options) -> list[_Value]:
    """A task also stops when nobody waits for it any more, which Dask does not see to."""
    from distributed import get_worker  # noqa: PLC0415 - an optional extra

    worker = get_worker()
    own = worker.state.tasks[worker.get_current_task()]

    def should_stop() -> bool:
        return study in _stopped or own.state == "cancelled"

    return [] if should_stop() else [task(item, options, should_stop)]
