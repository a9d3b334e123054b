"""The folder that holds every run."""

from __future__ import annotations

import builtins
from contextlib import suppress
from pathlib import Path

from engine.case import Case, CaseError, case_bytes
from engine.options import Options
from engine.options import cores as available_cores
from engine.runs import files
from engine.runs.job import Job, RunError, new_id
from engine.runs.prices import PricesJob
from engine.runs.process import GRACE_S
from engine.runs.queue import Queue
from engine.runs.run import Run, fingerprint
from engine.runs.stress import StressTest, stress_folder

KINDS = (Run, PricesJob, StressTest)
"""Each before those that follow from it, so that a look at the queue misses neither."""
_DELETE_GRACE_S = 2.0


class RunStore:
    """Runs by id, in the data folder's `runs`, and the queue of every job on them."""

    def __init__(self, folder: Path, cores: int | None = None) -> None:
        self.folder = folder
        self.queue = Queue(folder, KINDS, cores or available_cores())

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
                self.queue.require_room()
                folder = self.folder / new_id()
                run = Run.create(
                    folder, case, content, options, case_id=case_id, parent_id=parent_id
                )
            if name and not run.name:
                run.describe(name=name)
            self.queue.advance()
        return run

    def create(self, case: Case, options: Options, *, case_id: str | None = None) -> Run:
        """Store a new run, whatever is stored already, and leave it to be started."""
        content = case_bytes(case, "zip")
        return Run.create(self.folder / new_id(), case, content, options, case_id=case_id)

    def open(self, run_id: str) -> Run:
        """Return the run with this id; raise RunError if there is none that can be read."""
        return Run.with_id(self.folder, run_id)

    def list(self) -> builtins.list[Run]:
        """Every run that can be read, newest first."""
        return Run.stored(self.folder)

    def unreadable(self) -> builtins.list[str]:
        """Why each run that the list leaves out cannot be read."""
        faults = []
        for folder in sorted(Run.folders(self.folder)):
            try:
                Run.open(folder)
            except RunError as error:
                if folder.exists():  # not one that was deleted just now
                    faults.append(str(error))
        return faults

    def resume(self) -> None:
        """Take over from the last server, however it ended."""
        for folder in (self.folder, stress_folder(self.folder)):
            files.remove_drafts(folder)
        self.queue.pool.keep()
        self.queue.advance()

    def shut_down(self) -> None:
        """Interrupt the jobs, and wait while they store their best. Queued ones stay queued."""
        self.queue.close()
        self.queue.end(lambda job: job.started() is not None, Job.interrupt, GRACE_S)

    def stop_if_active(self, run_id: str | None) -> None:
        """Ask the run to stop. One that has ended, or is no longer there, is left alone."""
        with suppress(RunError):
            if run_id and (run := self.open(run_id)).state().active:
                run.request_stop()

    def delete(self, run_id: str) -> None:
        """Remove the run for good, ending its jobs. Its stress tests stay on record.

        Raises RunError if it is approved.
        """
        with self.queue.lock:
            run = self.open(run_id)
            if approval := run.approval:
                raise RunError(f"run {run.id} is {approval}; withdraw that before deleting it")
            with suppress(OSError):  # a full disk must not prevent making room
                run.mark_deleted()
            self.queue.end(lambda job: job.run_id == run.id, Job.request_stop, _DELETE_GRACE_S)
            files.remove_folder(run.folder)


def _answers(run: Run) -> bool:
    """A run that was cut short, is about to be, or is damaged deserves another try."""
    status = run.summary().status
    if status in {"queued", "running"}:
        return not run.stop_requested()
    try:
        return status in {"optimal", "infeasible"} and bool(run.case() and run.result())
    except (RunError, CaseError, OSError):
        return False
