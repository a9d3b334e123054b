"""Stress tests kept on disk, each carried out by a process of its own.

`request.json` never changes. The worker alone writes `progress.json`, and last of all `end.json`.
"""

from __future__ import annotations

import re
import secrets
import shutil
import threading
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, Literal

from engine.runs import files
from engine.runs.process import ProcessId, start_module
from engine.runs.run import Run, RunError
from engine.runs.store import RunStore
from engine.studies.stress.assessment import (
    FORMAT_VERSION,
    Step,
    StressReport,
    check_version,
    steps_from,
)
from engine.studies.stress.scenario_sets import COUNT, SEED, ScenarioSource

MOST_AT_ONCE = 2
_ID = re.compile(r"[0-9]{8}-[0-9]{6}-[0-9a-f]{8}")
_UNREADABLE = (OSError, ValueError, KeyError, TypeError)
_ADMITTING = threading.Lock()


def new_id() -> str:
    """An id in the form of a run's."""
    return f"{datetime.now(UTC):%Y%m%d-%H%M%S}-{secrets.token_hex(4)}"


@dataclass(frozen=True)
class StressState:
    """Where a test stands. `text` is the stage while it runs, or why it has no outcome."""

    phase: Literal["running", "finished", "stopped", "failed"]
    text: str = ""
    steps: list[Step] = field(default_factory=list)
    outcome: StressReport | None = None
    tuned_run_id: str | None = None


@dataclass(frozen=True)
class StressTest:
    """A stored test. Get one from a `StressStore`."""

    folder: Path
    created: datetime
    run_id: str
    count: int
    seed: int
    file_name: str | None
    tune: bool

    @classmethod
    def open(cls, folder: Path) -> StressTest:
        """Read the test in `folder`; raise RunError with the cause if that cannot be done."""
        try:
            asked = files.read_json(folder / "request.json")
            check_version(asked)
            names = ("run_id", "count", "seed", "file_name", "tune")
            return cls(folder, datetime.fromisoformat(asked["created"]), *(asked[n] for n in names))
        except FileNotFoundError as error:
            raise RunError(f"there is no stress test {folder.name}") from error
        except _UNREADABLE as error:
            raise RunError(f"stress test {folder.name} cannot be read ({error})") from error

    @property
    def id(self) -> str:
        """The name by which the store knows the test."""
        return self.folder.name

    def source(self) -> ScenarioSource:
        """Where its scenarios come from."""
        if self.file_name is None:
            return ScenarioSource(self.count, self.seed)
        return ScenarioSource(
            self.count, self.seed, (self.file_name, (self.folder / "wind").read_bytes())
        )

    def worker(self) -> ProcessId | None:
        """The process that carries, or carried, it out."""
        path = self.folder / "worker.json"
        return ProcessId(**files.read_json(path)) if path.exists() else None

    def state(self) -> StressState:
        """Where the test stands. One whose worker has died has failed."""
        try:
            worker = self.worker()
            alive = worker and worker.is_alive()  # asked first: a worker writes its end, then exits
            progress, end = self._optional("progress.json"), self._optional("end.json")
            steps = steps_from(progress.get("steps", []))
            if end:
                outcome = StressReport.from_dict(end["outcome"]) if end.get("outcome") else None
                text, tuned = end.get("text", ""), end.get("tuned_run_id")
                return StressState(end["phase"], text, steps, outcome, tuned)
        except _UNREADABLE as error:
            return StressState("failed", f"its files cannot be read ({error})")
        if not alive:
            return StressState("failed", "its process ended before it had finished", steps)
        stage = "Stopping" if self.stop_requested() else progress.get("stage", "Starting")
        return StressState("running", stage, steps)

    def request_stop(self) -> None:
        """Ask the worker to give up."""
        (self.folder / "stop").touch()

    def stop_requested(self) -> bool:
        """Whether anyone has asked for a stop."""
        return (self.folder / "stop").exists()

    def save_progress(self, stage: str, steps: list[Step]) -> None:
        """Record what is being done."""
        content = {"stage": stage, "steps": [asdict(step) for step in steps]}
        files.write_json(self.folder / "progress.json", content)

    def save_end(self, phase: str, **more: object) -> None:
        """Record how it ended: with a `text`, or an `outcome` and perhaps a `tuned_run_id`."""
        files.write_json(self.folder / "end.json", {"phase": phase, **more})

    def _optional(self, name: str) -> dict[str, Any]:
        path = self.folder / name
        return files.read_json(path) if path.exists() else {}


class StressStore:
    """The stress tests of a store's runs, in a folder beside it."""

    def __init__(self, runs: RunStore) -> None:
        self._runs, self.folder = runs, runs.folder.with_name("stress")

    def open(self, test_id: str) -> StressTest:
        """Return the test with this id; raise RunError if there is none that can be read."""
        if not isinstance(test_id, str) or not _ID.fullmatch(test_id):
            raise RunError(f"{test_id!r} is not the id of a stress test")
        return StressTest.open(self.folder / test_id)

    def of_run(self, run_id: str) -> list[StressTest]:
        """The tests of one run, newest first."""
        return [test for test in self._all() if test.run_id == run_id]

    def start(self, run_id: str, source: ScenarioSource, *, tune: bool = False) -> StressTest:
        """Begin a test. Raises RunError if it cannot begin now, and ValueError for a bad count."""
        run = self._runs.open(run_id)
        COUNT.parse(source.count)
        SEED.parse(source.seed)
        if run.state().active:
            raise RunError("the run is still being solved; test it when it has ended")
        if run.summary().cost is None:
            raise RunError("the run has no schedule to test")
        with _ADMITTING:
            unended = (test for test in self._all() if not (test.folder / "end.json").exists())
            if sum(test.state().phase == "running" for test in unended) >= MOST_AT_ONCE:
                raise RunError(
                    f"{MOST_AT_ONCE} stress tests are running already; try again when one has ended"
                )
            folder = self.folder / new_id()
            try:
                _write_request(folder, run, source, tune)
                self._start_worker(folder)
            except OSError:
                shutil.rmtree(folder, ignore_errors=True)
                raise
        return StressTest.open(folder)

    def _all(self) -> list[StressTest]:
        tests = []
        for path in self.folder.glob("*"):
            with suppress(RunError):
                tests.append(self.open(path.name))
        return sorted(tests, key=lambda test: test.created, reverse=True)

    def _start_worker(self, folder: Path) -> None:
        arguments = [str(folder.resolve()), str(self._runs.folder.resolve())]
        worker = start_module("engine.runs.stress_worker", arguments, folder / "worker.log")
        try:
            files.write_json(folder / "worker.json", asdict(worker))
        except OSError:
            worker.kill()
            raise


def _write_request(folder: Path, run: Run, source: ScenarioSource, tune: bool) -> None:
    folder.mkdir(parents=True)
    if source.upload:
        files.write_bytes(folder / "wind", source.upload[1])
    request = {
        "format_version": FORMAT_VERSION,
        "created": datetime.now(UTC).isoformat(),
        "run_id": run.id,
        "count": source.count,
        "seed": source.seed,
        "file_name": source.upload[0] if source.upload else None,
        "tune": tune,
    }
    files.write_json(folder / "request.json", request)
