"""One run's folder: what was asked, how far it has come, and what came out.

The folder appears in one step, and its `run.json` never changes. Once the worker has started, it
alone writes the state, the progress log and the result.
"""

from __future__ import annotations

import json
import time
from contextlib import suppress
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, Literal, get_args

from engine import result_file
from engine.case import Case, CaseError, Settings, read_files
from engine.options import Options
from engine.results.progress import Progress
from engine.results.result import Result
from engine.runs import files
from engine.runs.process import ProcessId, start_worker
from engine.runs.request import FORMAT_VERSION, fingerprint, known
from engine.runs.summary import RunSummary, main_settings

MOST_NAME, MOST_NOTE = 120, 2000
_START_GRACE_S = 30

Phase = Literal["queued", "running", "finished", "failed", "interrupted"]


class RunError(Exception):
    """A run does not exist, cannot be read, or cannot be queued."""


@dataclass(frozen=True)
class RunState:
    """Where a run stands. `error` says why it failed or was interrupted."""

    phase: Phase
    error: str | None = None

    @classmethod
    def interrupted(cls, when: str) -> RunState:
        """The state of a run that was cut off, through no fault of its own."""
        return cls("interrupted", f"it was interrupted when {when}; Solve runs it again")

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
    settings: Settings | None = None
    parent_id: str | None = None
    """The run whose result gives this one a head start."""
    fingerprint: str | None = None

    @classmethod
    def create(
        cls,
        folder: Path,
        case: Case,
        case_zip: bytes,
        options: Options,
        *,
        case_id: str | None,
        parent_id: str | None = None,
    ) -> Run:
        """Write a new run into `folder`."""
        request = {
            "format_version": FORMAT_VERSION,
            "created": datetime.now(UTC).isoformat(),
            "case_id": case_id,
            "case_name": case.name,
            "options": asdict(options),
            "settings": case.settings.to_dict(),
            "parent_id": parent_id,
            "fingerprint": fingerprint(case_zip, options),
        }
        contents = {
            "case.zip": case_zip,
            "state.json": files.as_json(asdict(RunState("queued"))),
            "run.json": files.as_json(request),
        }
        files.write_folder(folder, contents)
        return cls.open(folder)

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
            settings = request.get("settings")
            return cls(
                folder,
                datetime.fromisoformat(request["created"]).astimezone(UTC),
                None if request["case_id"] is None else str(request["case_id"]),
                str(request["case_name"]),
                Options(**known(Options, request["options"])),
                Settings.from_dict(known(Settings, settings)) if settings else None,
                request.get("parent_id"),
                request.get("fingerprint"),
            )
        except FileNotFoundError as error:
            if folder.exists():
                raise RunError(f"run {folder.name}: run.json is missing") from error
            raise RunError(f"there is no run {folder.name}") from error
        except (OSError, ValueError, KeyError, TypeError, CaseError) as error:
            raise RunError(f"run {folder.name}: run.json cannot be read ({error})") from error

    @property
    def id(self) -> str:
        """The name by which the store knows the run."""
        return self.folder.name

    @property
    def name(self) -> str:
        """What someone has called the run, if anything."""
        return str(self._optional("about.json").get("name") or "")

    @property
    def note(self) -> str:
        """What someone has written about the run, if anything."""
        return str(self._optional("about.json").get("note") or "")

    @property
    def label(self) -> str:
        """The name, or else the case and the main settings."""
        settings = main_settings(self.settings) if self.settings else []
        return self.name or " · ".join(filter(None, [self.case_name, *settings]))

    def describe(self, *, name: str | None = None, note: str | None = None) -> None:
        """Change the name, the note or both. An empty text removes one."""
        about = self._optional("about.json")
        for key, text, most in (("name", name, MOST_NAME), ("note", note, MOST_NOTE)):
            if text is not None:
                about[key] = text.strip()[:most]
        files.write_json(self.folder / "about.json", about)

    def summary(self) -> RunSummary:
        """The run in a line. This never reads the result itself."""
        phase = self.state().phase
        stored = self._optional("summary.json")
        status = str(stored.get("status", phase)) if phase == "finished" else phase
        cost, gap, seconds = (
            figure if isinstance(figure, int | float) else None
            for figure in map(stored.get, ("cost", "gap", "seconds"))
        )
        return RunSummary(status, self.settings, cost, gap, seconds)

    def case(self) -> Case:
        """The case as solved, with the run's settings."""
        return read_files({"case.zip": files.read_bytes(self.folder / "case.zip")})

    def start(self, threads: int | None = None) -> None:
        """Start the worker, unless someone already has."""
        if not self._claim():
            return
        try:
            log = self.folder / "worker.log"
            worker = start_worker(self.folder.resolve(), log, threads or self.options.workers)
        except OSError as error:
            cause = f"the solver could not be started ({files.explain(error)})"
            self.save_state(RunState("failed", cause))
        else:
            with suppress(OSError):  # the worker records itself too, or else says why it cannot
                self.save_worker(worker)

    def started(self) -> float | None:
        """When the run left the queue, in seconds since the epoch."""
        try:
            return (self.folder / "started").stat().st_mtime
        except OSError:
            return None

    def request_stop(self) -> None:
        """Ask the worker to finish with the best schedule that it has, or leave the queue."""
        (self.folder / "stop").touch()
        if self._claim():
            settings = self.settings or self.case().settings
            try:
                self.save_result(Result("stopped", self.options.method, settings, 0.0, None, None))
            except OSError as error:
                self.save_state(RunState("failed", files.explain(error)))
            else:
                self.save_state(RunState("finished"))

    def stop_requested(self) -> bool:
        """Whether anyone has asked for a stop."""
        return (self.folder / "stop").exists()

    def state(self) -> RunState:
        """Where the run stands. One whose worker has died is interrupted."""
        try:
            lost = self._worker_lost()  # asked first: a worker saves its last state, then exits
            state = RunState(**known(RunState, files.read_json(self.folder / "state.json")))
        except (OSError, ValueError, TypeError) as error:
            cause = f"its state cannot be read ({error})"
            return RunState("failed", cause if self.folder.exists() else "the run was deleted")
        if state.phase not in get_args(Phase):
            return RunState("failed", "its state cannot be read (the phase is unknown)")
        if state.active and lost:
            return RunState.interrupted("the solver's process ended")
        return state

    def progress(self) -> list[Progress]:
        """The bounds as they were reported, oldest first. What cannot be read is passed over."""
        steps = []
        with suppress(OSError):
            for line in files.read_bytes(self.folder / "progress.jsonl").split(b"\n")[:-1]:
                with suppress(ValueError, TypeError):
                    steps.append(Progress(**known(Progress, json.loads(line))))
        return steps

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
        except OSError:
            return None
        return f"{stat.st_mtime_ns}-{stat.st_size}"

    def worker(self) -> ProcessId | None:
        """The process that solves, or solved, the run."""
        stored = self._optional("worker.json")
        pid, started = stored.get("pid"), stored.get("started")
        if isinstance(pid, int) and pid > 0 and isinstance(started, int | float):
            return ProcessId(pid, started)
        return None

    def save_worker(self, worker: ProcessId) -> None:
        """Record which process to watch."""
        files.write_json(self.folder / "worker.json", asdict(worker))

    def save_state(self, state: RunState) -> None:
        """Record a change of phase, even on a full disk."""
        try:
            files.write_json(self.folder / "state.json", asdict(state))
        except OSError as error:
            if not files.is_disk_full(error):
                raise
            files.overwrite_json(self.folder / "state.json", asdict(state))

    def save_progress(self, progress: Progress) -> None:
        """Add a line to the log. Readers pass over a line that has no end yet."""
        files.append_line(self.folder / "progress.jsonl", json.dumps(asdict(progress)).encode())

    def save_result(self, result: Result) -> None:
        """Replace the stored result and its summary."""
        files.write_bytes(self.folder / "result.json", result_file.to_json(result).encode())
        summary = {
            "status": result.status,
            "cost": result.cost.total if result.cost else None,
            "gap": result.gap,
            "seconds": result.seconds,
        }
        files.write_json(self.folder / "summary.json", summary)

    def _claim(self) -> bool:
        """Take the run out of the queue. Of all who try, in any process, one succeeds."""
        try:
            (self.folder / "started").touch(exist_ok=False)
        except FileExistsError:
            return False
        return True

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
