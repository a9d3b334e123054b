"""Starting jobs in their turn, so that they fit the cores, and ending them."""

from __future__ import annotations

import logging
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from engine.options import Options
from engine.runs.job import Job, RunError
from engine.runs.pool import Pool

MOST_WAITING = 30
_LOOK_EVERY_S = 0.25
_ENDED_EVERY_S = 0.05


class Queue:
    """Short jobs first, then as they came. All that it knows is on disk, and survives a restart."""

    def __init__(self, runs: Path, kinds: Sequence[type[Job]], cores: int) -> None:
        self._runs, self._kinds, self._cores = runs, kinds, cores
        self._watching = self._closed = False
        self._ended: set[Path] = set()
        self._reported: set[Path] = set()
        self.pool = Pool(freed=self.advance)
        self.lock = threading.RLock()
        """While it is held, no job starts."""

    def active(self) -> list[Job]:
        """The jobs that wait or run, in turn. One that has ended is not looked at again."""
        jobs = []
        with self.lock:
            for kind in self._kinds:
                for job in reversed(kind.stored(self._runs, but=self._ended)):
                    if job.state().active:
                        jobs.append(job)
                    else:
                        self._ended.add(job.folder)
        return sorted(jobs, key=lambda job: (not job.short, job.created))

    def waiting(self) -> list[Job]:
        """The jobs that have not started, the next one first."""
        return [job for job in self.active() if job.started() is None]

    def place(self, job: Job) -> int | None:
        """The job's place in the queue, from 1, if it waits."""
        waiting = self.waiting() if job.started() is None else []
        return waiting.index(job) + 1 if job in waiting else None

    def require_room(self) -> None:
        """Raise RunError if the queue is full."""
        if (waiting := len(self.waiting())) >= MOST_WAITING:
            raise RunError(
                f"the queue is full, with {waiting} jobs waiting; "
                "try again when some have finished, or stop some in History"
            )

    def add(self, job: Job) -> None:
        """Take up a job that has just been stored, perhaps in the place of one that had ended."""
        with self.lock:
            self._ended.discard(job.folder)
            self.advance()

    def advance(self) -> None:
        """Start what fits now, and the rest from a thread as cores come free."""
        with self.lock:
            if self._start_what_fits() and not self._watching:
                self._watching = True
                threading.Thread(target=self._watch, name="job queue", daemon=True).start()

    def close(self) -> None:
        """Start nothing more. What waits is left for the next server."""
        with self.lock:
            self._closed = True
            self.pool.close()

    def end(
        self, chosen: Callable[[Job], bool], ask: Callable[[Job], None], grace_s: float
    ) -> None:
        """Ask the chosen jobs to end, and wait for them. Kill those that outlast the grace."""
        until = time.monotonic() + grace_s
        while (jobs := [*filter(chosen, self.active())]) and time.monotonic() < until:
            for job in jobs:
                with suppress(OSError):
                    ask(job)
            time.sleep(_ENDED_EVERY_S)
        for job in jobs:
            job.kill()

    def _watch(self) -> None:
        while True:
            time.sleep(_LOOK_EVERY_S)
            with self.lock:
                if not self._start_what_fits():
                    self._watching = False
                    return

    def _start_what_fits(self) -> bool:
        """Return whether any job still waits.

        A solve spends most of its time on one thread, so a job books one core unless it asks for
        more. For its parallel stretches it gets an equal share of them all.
        """
        active = [] if self._closed else self.active()
        waiting = [job for job in active if job.started() is None]
        held_up = False
        free = self._cores - sum(self._booked(job) for job in active if job not in waiting)
        for job in waiting:
            free -= self._booked(job)
            if free < 0:
                return True
            sharing = sum(other.SHARES_CORES or other is job for other in active)
            share = min(max(self._cores // sharing, 1), Options().workers)
            try:
                job.start(self.pool, job.threads or share)
            except OSError as error:  # its folder cannot be written: it waits, and others pass
                if job.folder not in self._reported:
                    self._reported.add(job.folder)
                    logging.getLogger(__name__).error("%s cannot start: %s", job.folder, error)
                free, held_up = free + self._booked(job), True
        return held_up

    def _booked(self, job: Job) -> int:
        return min(job.threads or 1, self._cores)
