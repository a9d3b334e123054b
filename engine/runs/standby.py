"""A worker that takes job after job from a `Pool`: `python -m engine.runs.standby [--ready]`."""

from __future__ import annotations

import gc
import json
import os
import pkgutil
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path

import psutil

from engine.runs.worker import TERMINATED, work
from engine.runtime import tune

_READY = ("engine.runs.solving", "engine.scenarios.fresh_wind")
_MOST_GROWTH = 500e6
"""In bytes. A worker that holds more than this beyond its imports makes way for a new one."""


def main(*, ready: bool) -> None:
    """Serve until told to end, or until the server's end closes the pipe."""
    tune()
    pool = os.dup(1)
    os.dup2(2, 1)
    for module in _READY if ready else ():
        with suppress(Exception):  # the job will meet the same fault, and record it
            import_module(module)
    gc.freeze()
    process = psutil.Process()
    most = process.memory_info().rss + _MOST_GROWTH
    while process.memory_info().rss < most:
        with suppress(OSError):  # an order may wait, from a server that has gone since
            os.write(pool, b"\n")
        gc.collect()
        if not ((order := sys.stdin.readline().strip()) and _obey(*json.loads(order))):
            return


def _obey(kind: str, folder: str, threads: int) -> bool:
    """Return whether to take more work."""
    with _logging_to(Path(folder, "worker.log")):
        # A service manager may send this to all of the server's processes at once.
        signal.signal(signal.SIGTERM, lambda *_: TERMINATED.set())
        sound = work(pkgutil.resolve_name(kind).open(Path(folder)), threads)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
    return sound and not TERMINATED.is_set()


@contextmanager
def _logging_to(path: Path) -> Iterator[None]:
    """Send all output there, the solver's too. After an error it stays, for the traceback."""
    between_jobs = os.dup(2)
    with suppress(OSError), path.open("ab") as log:
        _redirect(log.fileno())
    yield
    _redirect(between_jobs)
    os.close(between_jobs)


def _redirect(descriptor: int) -> None:
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError):
            stream.flush()
        os.dup2(descriptor, stream.fileno())


if __name__ == "__main__":
    main(ready="--ready" in sys.argv)
