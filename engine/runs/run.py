"""One run's folder: what was asked, how far it has come, and what came out.

`run.json` is written last and never changes, so a folder that has one is complete. Once the worker
has started, it alone writes the state, the progress log and the result.
"""

from __future__ import annotations

import json
import time
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal

from engine import result_file
from engine.case import Case, case_bytes, read_files
from engine.options import Options
from engine.progress import Progress
from engine.result import Result
from engine.runs import files
from engine.runs.process import ProcessId, start_worker

FORMAT_VERSION = 1
_START_GRACE_S = 30

Phase = Literal["queued", "running", "finished", "failed", "interrupted"]


class RunError(Exception):
    """A run does not exist, or cannot be read."""


@dataclass(frozen=True)
class RunState:
    """Where a run stands. `error` says why it failed or was interrupted."""

    phase: Phase
    error: str | None = None

    @property
    def active(self) -> bool:
        """Whether more is still to come."""
        return self.phase in {"queued", "running"}


@dataclass(frozen=True)
class Run:
    """A stored run. Get one from a `RunStore`."""

    folder: Path
    created: datetime
    case_id: str | None
    case_name: str
    options: Options

    @classmethod
    def create(cls, folder: Path, case: Case, options: Options, case_id: str | None) -> Run:
        """Write a new run into `folder`."""
        folder.mkdir(parents=True)
        run = cls(folder, datetime.now(UTC), case_id, case.name, options)
        files.write_bytes(folder / "case.zip", case_bytes(case, "zip"))
        run.save_state(RunState("queued"))
        request = {
            "format_version": FORMAT_VERSION,
            "created": run.created.isoformat(),
            "case_id": case_id,
            "case_name": case.name,
            "options": asdict(options),
        }
        files.write_json(folder / "run.json", request)
        return run

    @classmethod
    def open(cls, folder: Path) -> Run:
        """Read the run in `folder`; raise RunError with the cause if that cannot be done."""
        try:
            request = files.read_json(folder / "run.json")
            if (version := request["format_version"]) > FORMAT_VERSION:
                raise RunError(
                    f"run {folder.name} is in format version {version}, and this release reads "
                    f"up to {FORMAT_VERSION}: upgrade Inertia Desk"
                )
            created = datetime.fromisoformat(request["created"])
            options = Options(**request["options"])
            return cls(folder, created, request["case_id"], request["case_name"], options)
        except FileNotFoundError as error:
            raise RunError(f"there is no run {folder.name}") from error
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise RunError(f"run {folder.name}: run.json cannot be read ({error})") from error

    @property
    def id(self) -> str:
        """The name by which the store knows the run."""
        return self.folder.name

    def case(self) -> Case:
        """The case as solved, with the run's settings."""
        return read_files({"case.zip": files.read_bytes(self.folder / "case.zip")})

    def start(self) -> None:
        """Start the worker, unless someone already has."""
        try:
            (self.folder / "started").touch(exist_ok=False)
            worker = start_worker(self.folder.resolve(), self.folder / "worker.log")
        except FileExistsError:
            return
        except OSError as error:
            self.save_state(RunState("failed", f"the solver could not be started ({error})"))
        else:
            self.save_worker(worker)

    def request_stop(self) -> None:
        """Ask the worker to finish with the best schedule that it has."""
        (self.folder / "stop").touch()

    def stop_requested(self) -> bool:
        """Whether anyone has asked for a stop."""
        return (self.folder / "stop").exists()

    def state(self) -> RunState:
        """Where the run stands. One whose worker has died is interrupted."""
        lost = self._worker_lost()  # asked first: a worker saves its last state, then exits
        state = RunState(**files.read_json(self.folder / "state.json"))
        if state.active and lost:
            return RunState("interrupted", "the solver's process ended before it had finished")
        return state

    def progress(self) -> list[Progress]:
        """The bounds as they were reported, oldest first."""
        path = self.folder / "progress.jsonl"
        lines = files.read_bytes(path).split(b"\n")[:-1] if path.exists() else []
        return [Progress(**json.loads(line)) for line in lines]

    def result(self) -> Result | None:
        """The final result, or until then the best so far, if there is one."""
        path = self.folder / "result.json"
        try:
            return result_file.from_json(files.read_bytes(path)) if path.exists() else None
        except (OSError, ValueError) as error:
            raise RunError(f"run {self.id}: {error}") from error

    def result_revision(self) -> str | None:
        """A token that changes whenever the result does, and costs nothing to read."""
        try:
            stat = (self.folder / "result.json").stat()
        except FileNotFoundError:
            return None
        return f"{stat.st_mtime_ns}-{stat.st_size}"

    def worker(self) -> ProcessId | None:
        """The process that solves, or solved, the run."""
        path = self.folder / "worker.json"
        return ProcessId(**files.read_json(path)) if path.exists() else None

    def save_worker(self, worker: ProcessId) -> None:
        """Record which process to watch."""
        files.write_json(self.folder / "worker.json", asdict(worker))

    def save_state(self, state: RunState) -> None:
        """Record a change of phase."""
        files.write_json(self.folder / "state.json", asdict(state))

    def save_progress(self, progress: Progress) -> None:
        """Add a line to the log. Readers pass over a line that has no end yet."""
        with (self.folder / "progress.jsonl").open("ab") as log:
            log.write(json.dumps(asdict(progress)).encode() + b"\n")

    def save_result(self, result: Result) -> None:
        """Replace the stored result."""
        files.write_bytes(self.folder / "result.json", result_file.to_json(result).encode())

    def _worker_lost(self) -> bool:
        if worker := self.worker():
            return not worker.is_alive()
        claim = self.folder / "started"
        return claim.exists() and time.time() - claim.stat().st_mtime > _START_GRACE_S
