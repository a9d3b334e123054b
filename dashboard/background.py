"""Dash's background callbacks, made fit for many pages at once and for a full disk."""

from __future__ import annotations

import errno
import os
import signal
import sqlite3
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import diskcache
import multiprocess  # type: ignore[import-untyped]
from dash import DiskcacheManager

from engine.runs.process import owner

CANNOT_WRITE = "the data folder cannot be written to; if its disk is full, free some space"

_MOST_JOBS = 64
_LOOK_EVERY_S = 0.2
_CACHE_FAULTS = (sqlite3.Error, diskcache.Timeout, OSError)


class BackgroundJobs(DiskcacheManager):
    """A bounded number of processes, none of which outlives the server.

    One lock keeps a fork from copying SQLite in the middle of another thread's query. Jobs are
    ended through `multiprocess`, which otherwise keeps two pipes open for each one for good.
    """

    def __init__(self, folder: Path) -> None:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        folder.chmod(0o700)  # the messages are pickled
        try:
            super().__init__(diskcache.Cache(folder))
        except sqlite3.Error as error:
            raise OSError(errno.EIO, str(error), str(folder)) from error
        self._lock = threading.RLock()
        self._jobs: dict[int, Any] = {}
        self._request = threading.local()

    def call_job_fn(self, key: str, job_fn: Any, args: Any, context: Any) -> int:
        """Start a job. If there are too many the oldest goes, and its page, if open, asks again."""
        with self._lock:
            self._jobs = {pid: job for pid, job in self._jobs.items() if job.is_alive()}
            if len(self._jobs) >= _MOST_JOBS:
                self.terminate_job(next(iter(self._jobs)))
            pid = int(super().call_job_fn(key, partial(_while_server_lives, job_fn), args, context))
            self._jobs.update({j.pid: j for j in multiprocess.active_children() if j.pid == pid})
            return pid

    def terminate_job(self, job: int | str | None) -> None:
        """End the job, if it is one of this server's."""
        with self._lock:
            if process := self._jobs.pop(int(job or 0), None):
                process.kill()
                process.join()

    def close(self) -> None:
        """End every job, and close the cache."""
        with self._lock:
            for job in list(self._jobs):
                self.terminate_job(job)
            self.handle.close()

    def get_result(self, key: str, job: int | str | None) -> Any:
        """The job's answer, if it has come, or why none can come."""
        with self._lock:
            process = self._jobs.get(int(job or 0))
            self._request.running = running = bool(process and process.is_alive())
            try:
                result = super().get_result(key, job)
                if result is self.UNDEFINED and not running:
                    self.handle.set("writable", time.time())
            except _CACHE_FAULTS:
                self.terminate_job(job)
                return {"background_callback_error": {"msg": CANNOT_WRITE, "tb": ""}}
            return result

    def job_running(self, _job: int | str) -> bool:
        """As it was before its result was looked for, or one that came in between would be lost."""
        return bool(getattr(self._request, "running", False))

    def get_progress(self, key: str) -> Any:
        """The job's latest report, if there is a new one."""
        return self._ask(partial(super().get_progress, key), None)

    def get_updated_props(self, key: str) -> Any:
        """What the job has set on the page."""
        return self._ask(partial(super().get_updated_props, key), {})

    def get_or_create_signing_secret(self, generate: Callable[[], bytes]) -> Any:
        """The stored secret, or on a full disk a new one."""
        return self._ask(partial(super().get_or_create_signing_secret, generate), generate())

    def _ask(self, question: Callable[[], Any], otherwise: Any) -> Any:
        with self._lock, suppress(*_CACHE_FAULTS):
            return question()
        return otherwise


def _while_server_lives(job: Callable[..., None], *arguments: Any, **keywords: Any) -> None:
    """A forked job holds the server's port open, so it must go when the server does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_leave_with_server, daemon=True).start()
    with suppress(*_CACHE_FAULTS):  # the server meets the same fault, and tells the page
        job(*arguments, **keywords)


def _leave_with_server() -> None:
    server = owner()
    while server.is_alive():
        time.sleep(_LOOK_EVERY_S)
    os._exit(0)
