"""Work that waits its turn, and is then carried out by a worker: another process.

All that is known of a job is in its folder, so any process can follow it or stop it. Once the
worker has started, it alone writes the state. Empty files carry the rest: `started` takes the job
out of the queue, `stop` is a person's request to end, and `interrupt` is the server's.
"""

from __future__ import annotations

import secrets
import time
from abc import ABC, abstractmethod
from collections.abc import Container, Iterable
from contextlib import suppress
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any, ClassVar, Literal, Self, get_args

from engine.case import CaseError
from engine.runs import files
from engine.runs.pool import Pool
from engine.runs.process import ProcessId

FORMAT_VERSION = 1
ANY_ID = f"{'[0-9]' * 8}-{'[0-9]' * 6}-{'[0-9a-f]' * 8}"
_START_GRACE_S = 30

Phase = Literal["queued", "running", "finished", "stopped", "failed", "interrupted"]


def new_id() -> str:
    """An id begins with its time in UTC, so ids sort by age."""
    return f"{datetime.now(UTC):%Y%m%d-%H%M%S}-{secrets.token_hex(4)}"


class RunError(Exception):
    """A run, or a job on one, does not exist, cannot be read, or cannot be queued."""


class CutShort(Exception):  # noqa: N818 - a request, not a fault
    """A job was asked to end, and did so before it had finished."""


@dataclass(frozen=True)
class JobState:
    """Where a job stands. `error` says why it ended without finishing."""

    phase: Phase
    error: str | None = None

    @property
    def active(self) -> bool:
        """Whether more is still to come."""
        return self.phase in {"queued", "running"}


STOPPED = JobState("stopped", "it was stopped")


@dataclass(frozen=True)
class Job(ABC):
    """A kind of job gives `NOUN`, `folders` and `carry_out`, and joins `store.KINDS`."""

    folder: Path
    created: datetime
    run_id: str
    """The run that it solves or examines."""
    threads: int | None
    """As many as it asks for. With None it books one core, and gets a share of them all."""

    NOUN: ClassVar[str]
    REQUEST: ClassVar[str] = "request.json"
    """The file that holds the fields. It never changes."""
    AGAIN: ClassVar[str] = ""
    """How to try again after an interruption, as the end of a sentence."""
    SHARES_CORES: ClassVar[bool] = True
    """Whether it lasts long enough to cut the share of the jobs that start beside it."""

    @classmethod
    @abstractmethod
    def folders(cls, runs: Path) -> Iterable[Path]:
        """Where the jobs of this kind are, given the folder of the runs."""

    @abstractmethod
    def carry_out(self, threads: int | None) -> None:
        """In the worker: do the work and store it. Heed `should_stop`, or call `check`."""

    @classmethod
    def write(cls, folder: Path, fields: dict[str, Any], contents: dict[str, bytes]) -> Self:
        """Write a new job into `folder` in one step, and leave it to be started."""
        head = {"format_version": FORMAT_VERSION, "created": datetime.now(UTC).isoformat()}
        own = {cls.REQUEST: head | fields, "state.json": asdict(JobState("queued"))}
        files.write_folder(folder, contents | {name: files.as_json(own[name]) for name in own})
        return cls.open(folder)

    @classmethod
    def open(cls, folder: Path) -> Self:
        """Read the job in `folder`; raise RunError with the cause if that cannot be done."""
        name = f"{cls.NOUN} {folder.name}"
        try:
            request = files.read_json(folder / cls.REQUEST)
            if (version := request["format_version"]) > FORMAT_VERSION:
                raise RunError(
                    f"{name} is in format version {version}, and this release reads up to "
                    f"{FORMAT_VERSION}: upgrade Inertia Desk"
                )
            created = datetime.fromisoformat(request["created"]).astimezone(UTC)
            fields = cls._fields(folder, request) | {"folder": folder, "created": created}
            return cls(**files.known(cls, fields))
        except FileNotFoundError as error:
            gone = f"{name}: {cls.REQUEST} is missing" if folder.exists() else f"there is no {name}"
            raise RunError(gone) from error
        except (*files.UNREADABLE, CaseError) as error:
            raise RunError(f"{name}: {cls.REQUEST} cannot be read ({error})") from error

    @classmethod
    def with_id(cls, parent: Path, job_id: str) -> Self:
        """Open the job with an id that came from outside, and so might be a path."""
        if not (isinstance(job_id, str) and fnmatchcase(job_id, ANY_ID)):
            raise RunError(f"{job_id!r} is not a {cls.NOUN} id")
        return cls.open(parent / job_id)

    @classmethod
    def stored(cls, runs: Path, but: Container[Path] = ()) -> list[Self]:
        """The jobs of this kind that can be read, newest first."""
        jobs = []
        for folder in cls.folders(runs):
            with suppress(RunError):
                if folder not in but:
                    jobs.append(cls.open(folder))
        return sorted(jobs, key=lambda job: (job.created, job.id), reverse=True)

    @property
    def id(self) -> str:
        """The name of its folder."""
        return self.folder.name

    @property
    def short(self) -> bool:
        """Whether it may go ahead of the solves that wait."""
        return False

    def claim(self) -> bool:
        """Take the job out of the queue. Of all who try, in any process, one succeeds."""
        try:
            (self.folder / "started").touch(exist_ok=False)
        except FileExistsError:
            return False
        return True

    def start(self, pool: Pool, threads: int) -> None:
        """Hand the job to a worker, unless someone already has."""
        if not self.claim():
            return
        kind = f"{type(self).__module__}:{type(self).__name__}"
        try:
            worker = pool.give(kind, self.folder.resolve(), threads)
        except OSError as error:
            cause = f"the solver could not be started ({files.explain(error)})"
            self.save_state(JobState("failed", cause))
        else:
            with suppress(OSError):  # the worker records itself too, or else says why it cannot
                self.save_worker(worker)

    def started(self) -> float | None:
        """When the job left the queue, in seconds since the epoch."""
        try:
            return (self.folder / "started").stat().st_mtime
        except OSError:
            return None

    def request_stop(self) -> None:
        """Ask the worker to store what it has and end, or leave the queue."""
        (self.folder / "stop").touch()
        if self.state().active and self.claim():
            self.save_state(self._stopped_in_queue())

    def stop_requested(self) -> bool:
        """Whether anyone has asked for a stop."""
        return (self.folder / "stop").exists()

    def interrupt(self) -> None:
        """Tell the worker that its server is going, so it must store what it has and end."""
        (self.folder / "interrupt").touch()

    def interrupted(self) -> bool:
        """Whether the server went while the job was under way."""
        return (self.folder / "interrupt").exists()

    def kill(self) -> None:
        """End its worker at once, unless that has gone on to other work.

        A worker saves its last state, and then takes no more work if it finds the job interrupted.
        So one whose job is still active after this mark can have no other.
        """
        with suppress(OSError):
            self.interrupt()
        if self.state().active and (worker := self.worker()):
            worker.kill()

    def should_stop(self) -> bool:
        """Whether the worker has been asked to end, by a person or by the server."""
        return self.stop_requested() or self.interrupted()

    def check(self) -> None:
        """Raise CutShort if the worker has been asked to end."""
        if self.should_stop():
            raise CutShort

    def interruption(self, when: str) -> JobState:
        """The state of a job that was cut off, through no fault of its own."""
        return JobState("interrupted", f"it was interrupted when {when}{self.AGAIN}")

    def state(self) -> JobState:
        """Where the job stands. One whose worker has died is interrupted."""
        try:
            lost = self._worker_lost()  # asked first: a worker saves its last state, then exits
            state = self._stored_state()
        except files.UNREADABLE as error:
            cause = f"its state cannot be read ({error})"
            return JobState("failed", cause if self.folder.exists() else "the run was deleted")
        if state.phase not in get_args(Phase):
            return JobState("failed", "its state cannot be read (the phase is unknown)")
        return self.interruption("the solver's process ended") if state.active and lost else state

    def save_state(self, state: JobState) -> None:
        """Record a change of phase, even on a full disk."""
        try:
            files.write_json(self.folder / "state.json", asdict(state))
        except OSError as error:
            if not files.is_disk_full(error):
                raise
            files.overwrite_json(self.folder / "state.json", asdict(state))

    def worker(self) -> ProcessId | None:
        """The process that carries, or carried, it out."""
        stored = self._optional("worker.json")
        pid, started = stored.get("pid"), stored.get("started")
        if isinstance(pid, int) and pid > 0 and isinstance(started, int | float):
            return ProcessId(pid, started)
        return None

    def save_worker(self, worker: ProcessId) -> None:
        """Record which process to watch."""
        files.write_json(self.folder / "worker.json", asdict(worker))

    @classmethod
    def _fields(cls, _folder: Path, request: dict[str, Any]) -> dict[str, Any]:
        return {"threads": None} | request

    def _stored_state(self) -> JobState:
        return JobState(**files.known(JobState, files.read_json(self.folder / "state.json")))

    def _stopped_in_queue(self) -> JobState:
        return STOPPED

    def _optional(self, name: str) -> dict[str, Any]:
        try:
            return files.read_json(self.folder / name)
        except (OSError, ValueError):
            return {}

    def _worker_lost(self) -> bool:
        if worker := self.worker():
            return not worker.is_alive()
        started = self.started()
        return started is not None and time.time() - started > _START_GRACE_S
