"""Starting runs in their turn, so that they fit the cores."""

from __future__ import annotations

import logging
import threading
import time
from collections.abc import Callable

from engine.options import Options
from engine.runs.run import Run

_LOOK_EVERY_S = 0.25


class Queue:
    """First come, first served. All that it knows is on disk, so a restart loses nothing."""

    def __init__(self, active: Callable[[], list[Run]], cores: int) -> None:
        self._active, self._cores = active, cores
        self._watching = self._closed = False
        self._reported: set[str] = set()
        self.lock = threading.RLock()
        """While it is held, no run starts."""

    def waiting(self) -> list[Run]:
        """The runs that have not started, the next one first."""
        return [run for run in self._active() if run.started() is None]

    def advance(self) -> None:
        """Start what fits now, and the rest from a thread as cores come free."""
        with self.lock:
            if self._start_what_fits() and not self._watching:
                self._watching = True
                threading.Thread(target=self._watch, name="run queue", daemon=True).start()

    def close(self) -> None:
        """Start nothing more. What waits is left for the next server."""
        with self.lock:
            self._closed = True

    def _watch(self) -> None:
        while True:
            time.sleep(_LOOK_EVERY_S)
            with self.lock:
                if not self._start_what_fits():
                    self._watching = False
                    return

    def _start_what_fits(self) -> bool:
        """Return whether any run still waits.

        A solve spends most of its time on one thread, so it books one core unless it asks for
        more. For its parallel stretches it gets an equal share of them all.
        """
        active = [] if self._closed else self._active()
        waiting = [run for run in active if run.started() is None]
        held_up = False
        free = self._cores - sum(self._booked(run) for run in active if run not in waiting)
        for run in waiting:
            free -= self._booked(run)
            if free < 0:
                return True
            share = min(max(self._cores // len(active), 1), Options().workers)
            try:
                run.start(run.options.threads or share)
            except OSError as error:  # its folder cannot be written: it waits, and others pass
                if run.id not in self._reported:
                    self._reported.add(run.id)
                    logging.getLogger(__name__).error("run %s cannot start: %s", run.id, error)
                free, held_up = free + self._booked(run), True
        return held_up

    def _booked(self, run: Run) -> int:
        return min(run.options.threads or 1, self._cores)
