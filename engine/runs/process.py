"""Starting a process that belongs to the server, and telling later whether it still lives."""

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
_OWNER = "INERTIA_DESK_OWNER"

DISMISSED = threading.Event()
"""Set in a process of `start_module` once it must store what it has and end."""
GRACE_S = 10.0
"""How long it has for that."""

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

    def dismiss(self) -> None:
        """Ask the process to store what it has and end. Windows has no signal for asking."""
        with suppress(psutil.Error):
            if sys.platform != "win32" and self.is_alive():
                psutil.Process(self.pid).terminate()

    def kill(self) -> None:
        """End the process at once, if it is still the same one."""
        with suppress(psutil.NoSuchProcess):
            if self.is_alive():
                psutil.Process(self.pid).kill()


def become_owner() -> None:
    """Make this process the server: the owner of all that it or its callbacks start."""
    os.environ[_OWNER] = _as_text(ProcessId.of(os.getpid()))


def owner() -> ProcessId:
    """The server that this process works for, or else this process."""
    pid, _, started = os.environ.get(_OWNER, "").partition(" ")
    return ProcessId(int(pid), float(started)) if started else ProcessId.of(os.getpid())


def _as_text(process: ProcessId) -> str:
    return f"{process.pid} {process.started}"


def start_worker(folder: Path, log_file: Path, threads: int) -> ProcessId:
    """Solve the run in `folder` in a process of its own."""
    return start_module("engine.runs.worker", [str(folder), str(threads)], log_file)


def start_module(module: str, arguments: list[str], log_file: Path) -> ProcessId:
    """Run a module in a fresh interpreter that outlives a callback, but not its owner.

    A fresh one, because HiGHS hangs in a process forked from one that has used it.
    """
    search_path = [str(_IMPORT_ROOT), *filter(None, [os.environ.get("PYTHONPATH")])]
    command = [sys.executable, "-P", "-m", "engine.runs.tether", module, *arguments]
    added = {"PYTHONPATH": os.pathsep.join(search_path), _OWNER: _as_text(owner())}
    with _STARTING:
        detached = subprocess.run(
            [sys.executable, "-I", "-S", str(_DETACH), str(log_file), *command],
            env={**os.environ, **added},
            capture_output=True,
            text=True,
            check=False,
        )
    if detached.returncode != 0:
        raise OSError(detached.stderr.strip().rpartition("\n")[2])
    return ProcessId.of(int(detached.stdout))
