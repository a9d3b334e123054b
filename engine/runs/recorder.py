"""Storing a solve as it goes, without holding the solver up."""

from __future__ import annotations

import logging
import threading
from contextlib import suppress
from typing import Self

from engine.results.progress import Progress
from engine.results.result import Result
from engine.runs.run import Run

_PROGRESS_EVERY_S = 0.25
_SCHEDULE_EVERY_S = 3.0


class Recorder:
    """Takes the solver's reports at any rate, and stores the latest on threads of its own."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._progress: Progress | None = None
        self._schedule: Result | None = None
        self._closed = threading.Event()
        self._threads = [
            threading.Thread(target=self._store_progress),
            threading.Thread(target=self._store_schedules),
        ]

    def on_progress(self, progress: Progress) -> None:
        """Note the latest bounds."""
        self._progress = progress

    def on_schedule(self, result: Result) -> None:
        """Note a better schedule."""
        self._schedule = result

    def __enter__(self) -> Self:
        for thread in self._threads:
            thread.start()
        return self

    def __exit__(self, error_type: type[BaseException] | None, *_: object) -> None:
        """Finish writing, so that nothing older can replace the final result."""
        self._closed.set()
        for thread in self._threads:
            thread.join()
        if error_type and self._schedule:
            self._run.save_result(self._schedule)

    def _store_progress(self) -> None:
        stored, closed = None, False
        while not closed:
            closed = self._closed.wait(_PROGRESS_EVERY_S)
            if (latest := self._progress) and latest is not stored:
                with suppress(OSError):  # the solve is worth more than its log
                    self._run.save_progress(latest)
                stored = latest

    def _store_schedules(self) -> None:
        stored = None
        self._closed.wait(_SCHEDULE_EVERY_S)  # a quick solve stores only its answer
        while not self._closed.wait(_PROGRESS_EVERY_S):
            if (latest := self._schedule) and latest is not stored:
                try:
                    self._run.save_result(latest)
                    stored = latest
                except OSError:
                    logging.getLogger(__name__).exception("the best schedule could not be stored")
                self._closed.wait(_SCHEDULE_EVERY_S)
