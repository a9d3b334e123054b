"""The workers of a queue. A server keeps some alive, so that a job finds the solvers loaded.

A worker writes a line whenever it is free, and then reads one: an order, or nothing to end it.
All else goes through the job's folder, so a worker that dies takes nothing with it.
"""

from __future__ import annotations

import json
import logging
import subprocess
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from engine.runs.process import ProcessId, launch

KEPT = 2
"""One for the next what-if, while the other works out the prices of the last."""

_Worker = subprocess.Popen[bytes]


class Pool:
    """Gives each job to a free worker, or else to a new one. `freed` is called as each job ends."""

    def __init__(self, freed: Callable[[], None]) -> None:
        self._freed = freed
        self._lock = threading.RLock()
        self._kept = 0
        self._living: set[_Worker] = set()
        self._free: list[_Worker] = []
        """The next to be used comes last: it has the latest case and result in memory."""

    def keep(self) -> None:
        """From now on, have workers ready."""
        with self._lock:
            self._kept = KEPT
            self._replenish()

    def give(self, kind: str, folder: Path, threads: int) -> ProcessId:
        """Hand over a job, whose kind is `MODULE:CLASS`; raise OSError if no worker can start."""
        order = json.dumps([kind, str(folder), threads])
        with self._lock:
            while self._free:
                with suppress(OSError):  # it has died just now
                    return _tell(self._free.pop(), order)
            return _tell(self._launch(), order)

    def close(self) -> None:
        """End the free workers now, and the others when their jobs end."""
        with self._lock:
            self._kept = 0
            while self._free:
                worker = self._free.pop()
                worker.kill()
                worker.wait()

    def _launch(self) -> _Worker:
        worker = launch("engine.runs.standby", ["--ready"] if self._kept else [])
        self._living.add(worker)
        threading.Thread(target=self._listen, args=[worker], name="worker", daemon=True).start()
        return worker

    def _replenish(self) -> None:
        """Start one. It starts the next when it is ready, so they take one core between them."""
        if len(self._living) < self._kept:
            try:
                self._free.insert(0, self._launch())
            except OSError as error:  # the next job tries again, and tells the page
                logging.getLogger(__name__).error("a worker cannot start: %s", error)

    def _listen(self, worker: _Worker) -> None:
        assert worker.stdout
        with suppress(OSError), worker:
            if was_ready := bool(worker.stdout.readline()):
                with self._lock:
                    self._replenish()
            for _ in worker.stdout:
                self._take_back(worker)
                self._freed()
            with self._lock:
                self._living.discard(worker)
                if worker in self._free:
                    self._free.remove(worker)
                if was_ready:  # or one that cannot load would be replaced without end
                    self._replenish()
        self._freed()

    def _take_back(self, worker: _Worker) -> None:
        with self._lock:
            self._free.append(worker)
            if len(self._free) > self._kept:
                self._living.discard(spare := self._free.pop(0))
                with suppress(OSError):
                    _tell(spare, "")


def _tell(worker: _Worker, line: str) -> ProcessId:
    assert worker.stdin
    worker.stdin.write(f"{line}\n".encode())
    worker.stdin.flush()
    return ProcessId.of(worker.pid)
