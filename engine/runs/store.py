"""The folder that holds every run."""

from __future__ import annotations

import builtins
import re
import secrets
import time
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from engine.case import Case, CaseError, case_bytes
from engine.options import Options
from engine.options import cores as available_cores
from engine.runs import files
from engine.runs.process import GRACE_S
from engine.runs.queue import Queue
from engine.runs.request import fingerprint
from engine.runs.run import Run, RunError

MOST_WAITING = 30
_RUN_ID = re.compile(r"[0-9]{8}-[0-9]{6}-[0-9a-f]{8}")


class RunStore:
    """Runs by id. An id begins with its time in UTC, so ids sort by age."""

    def __init__(self, folder: Path, cores: int | None = None) -> None:
        self.folder = folder
        self.queue = Queue(self._active, cores or available_cores())
        self._ended: set[str] = set()

    def submit(
        self,
        case: Case,
        options: Options,
        *,
        case_id: str | None = None,
        parent_id: str | None = None,
        name: str | None = None,
    ) -> Run:
        """Return the run that answers this question, or is about to; else queue a new one.

        `case_id` names the library case that it came from, and `parent_id` the run to start warm
        from. A stored run keeps its own name. Raises RunError if the queue is full.
        """
        content = case_bytes(case, "zip")
        asked = fingerprint(content, options)
        with self.queue.lock:
            same = (run for run in self.list() if run.fingerprint == asked and _answers(run))
            if not (run := next(same, None)):
                self._require_room()
                run = Run.create(
                    self._new_folder(), case, content, options, case_id=case_id, parent_id=parent_id
                )
            if name and not run.name:
                run.describe(name=name)
            self.queue.advance()
        return run

    def create(self, case: Case, options: Options, *, case_id: str | None = None) -> Run:
        """Store a new run, whatever is stored already, and leave it to be started."""
        content = case_bytes(case, "zip")
        return Run.create(self._new_folder(), case, content, options, case_id=case_id)

    def open(self, run_id: str) -> Run:
        """Return the run with this id; raise RunError if there is none that can be read."""
        if not (isinstance(run_id, str) and _RUN_ID.fullmatch(run_id)):
            raise RunError(f"{run_id!r} is not a run id")
        return Run.open(self.folder / run_id)

    def list(self) -> builtins.list[Run]:
        """Every run that can be read, newest first."""
        return self._open_all(self._names())[::-1]

    def unreadable(self) -> builtins.list[str]:
        """Why each run that the list leaves out cannot be read."""
        faults = []
        for name in sorted(filter(_RUN_ID.fullmatch, self._names())):
            try:
                self.open(name)
            except RunError as error:
                if name in self._names():  # not one that was deleted just now
                    faults.append(str(error))
        return faults

    def resume(self) -> None:
        """Take over from the last server, however it ended."""
        files.remove_drafts(self.folder)
        self.queue.advance()

    def shut_down(self) -> None:
        """Interrupt the solves, and wait while they store their best. Queued runs stay queued."""
        self.queue.close()
        workers = [worker for run in self._active() if (worker := run.worker())]
        for worker in workers:
            worker.dismiss()
        until = time.monotonic() + GRACE_S
        while any(worker.is_alive() for worker in workers) and time.monotonic() < until:
            time.sleep(0.05)
        for worker in workers:
            worker.kill()

    def stop_if_active(self, run_id: str | None) -> None:
        """Ask the run to stop. One that has ended, or is no longer there, is left alone."""
        with suppress(RunError):
            if run_id and (run := self.open(run_id)).state().active:
                run.request_stop()

    def delete(self, run_id: str) -> None:
        """Remove the run for good, ending its solve if need be."""
        with self.queue.lock:
            run = self.open(run_id)
            if run.state().active and (worker := run.worker()):
                worker.kill()
            files.remove_folder(run.folder)

    def _require_room(self) -> None:
        if (waiting := len(self.queue.waiting())) >= MOST_WAITING:
            raise RunError(
                f"the queue is full, with {waiting} runs waiting; "
                "try again when some have finished, or stop some in History"
            )

    def _active(self) -> builtins.list[Run]:
        """Oldest first. A run that has ended never resumes, so it is not looked at again."""
        runs = self._open_all(self._names() - self._ended)
        self._ended.update([run.id for run in runs if not run.state().active])
        return [run for run in runs if run.id not in self._ended]

    def _names(self) -> set[str]:
        return {path.name for path in self.folder.glob("*")}

    def _open_all(self, names: set[str]) -> builtins.list[Run]:
        runs = []
        for name in names:
            with suppress(RunError):
                runs.append(self.open(name))
        return sorted(runs, key=lambda run: (run.created, run.id))

    def _new_folder(self) -> Path:
        return self.folder / f"{datetime.now(UTC):%Y%m%d-%H%M%S}-{secrets.token_hex(4)}"


def _answers(run: Run) -> bool:
    """A run that was cut short, is about to be, or is damaged deserves another try."""
    status = run.summary().status
    if status in {"queued", "running"}:
        return not run.stop_requested()
    try:
        return status in {"optimal", "infeasible"} and bool(run.case() and run.result())
    except (RunError, CaseError, OSError):
        return False
