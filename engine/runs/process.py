"""Starting a process that belongs to the server, and telling later whether it still lives."""

from __future__ import annotations

import os
import subprocess
import sys
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

from engine.runtime import environment

_IMPORT_ROOT = Path(__file__).parents[2]
_CLOCK_SLACK_S = 2.0
_OWNER = "INERTIA_DESK_OWNER"

GRACE_S = 10.0
"""How long a worker has to store what it has, once its server is going."""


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


def owner() -> ProcessId:
    """The server that this process works for, or else this process."""
    pid, _, started = os.environ.get(_OWNER, "").partition(" ")
    return ProcessId(int(pid), float(started)) if started else ProcessId.of(os.getpid())


def launch(module: str, arguments: list[str]) -> subprocess.Popen[bytes]:
    """Run a module in a fresh interpreter, on pipes, and out of reach of this terminal's Ctrl-C.

    A fresh one, because HiGHS hangs in a process forked from one that has used it.
    """
    search_path = [str(_IMPORT_ROOT), *filter(None, [os.environ.get("PYTHONPATH")])]
    server = owner()
    added = {
        "PYTHONPATH": os.pathsep.join(search_path),
        "PYTHONIOENCODING": "utf-8:backslashreplace",  # on Windows a pipe would take no λ
        _OWNER: f"{server.pid} {server.started}",
    }
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP
    return subprocess.Popen(
        [sys.executable, "-P", "-m", module, *arguments],
        env=environment() | added,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        start_new_session=True,
        creationflags=flags,
    )
