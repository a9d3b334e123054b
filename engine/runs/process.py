"""Starting a worker process, and telling later whether it still lives."""

from __future__ import annotations

import os
import subprocess
import sys
import threading
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

_DETACH = Path(__file__).with_name("detach.py")
_IMPORT_ROOT = Path(__file__).parents[2]
_CLOCK_SLACK_S = 2.0

# A fork by another thread would inherit the go-between's pipes, and we would wait until it ended.
_STARTING = threading.Lock()
if sys.platform != "win32":
    os.register_at_fork(
        before=_STARTING.acquire,
        after_in_parent=_STARTING.release,
        after_in_child=_STARTING.release,
    )


@dataclass(frozen=True)
class ProcessId:
    """A process id with its start time, since the system hands old ids out again."""

    pid: int
    started: float

    @classmethod
    def of(cls, pid: int) -> ProcessId:
        """Identify the process that has this id now."""
        try:
            return cls(pid, psutil.Process(pid).create_time())
        except psutil.NoSuchProcess:
            return cls(pid, 0.0)

    def is_alive(self) -> bool:
        """Whether the same process is still running."""
        try:
            process = psutil.Process(self.pid)
            same = abs(process.create_time() - self.started) < _CLOCK_SLACK_S
            return bool(same and process.status() != psutil.STATUS_ZOMBIE)
        except psutil.Error:
            return False

    def kill(self) -> None:
        """End the process at once, if it is still the same one."""
        with suppress(psutil.NoSuchProcess):
            if self.is_alive():
                psutil.Process(self.pid).kill()


def start_worker(folder: Path, log_file: Path, threads: int) -> ProcessId:
    """Solve the run in `folder` in a fresh interpreter that outlives the caller.

    A fresh one, because HiGHS hangs in a process forked from one that has used it.
    """
    search_path = [str(_IMPORT_ROOT), *filter(None, [os.environ.get("PYTHONPATH")])]
    worker = [sys.executable, "-P", "-m", "engine.runs.worker", str(folder), str(threads)]
    with _STARTING:
        detached = subprocess.run(
            [sys.executable, "-I", "-S", str(_DETACH), str(log_file), *worker],
            env={**os.environ, "PYTHONPATH": os.pathsep.join(search_path)},
            capture_output=True,
            text=True,
            check=False,
        )
    if detached.returncode != 0:
        raise OSError(detached.stderr.strip().rpartition("\n")[2])
    return ProcessId.of(int(detached.stdout))
