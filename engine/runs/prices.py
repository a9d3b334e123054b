"""A run's marginal values, kept beside its result, and the job that works them out.

They follow from the case and the result, so a file that is missing, damaged or in another format
is simply worked out again.
"""

from __future__ import annotations

import json
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from engine.review.review import Review
from engine.runs import files
from engine.runs.job import ANY_ID, Job, RunError
from engine.runs.queue import Queue
from engine.runs.run import Run
from engine.runs.verdicts import store_verdict, stored_verdict
from engine.studies.marginal_values import MarginalValues, marginal_values_of
from engine.system import System

_FILE, _FOLDER = "worth.json", "prices"


class PricesJob(Job):
    """A run has at most one, in a folder within its own."""

    NOUN, SHARES_CORES = "job", False

    @classmethod
    def create(cls, run: Run) -> PricesJob:
        """Store a new job, and leave it to be started."""
        return cls.write(run.folder / _FOLDER, {"run_id": run.id, "threads": 1}, {})

    @classmethod
    def folders(cls, runs: Path) -> Iterable[Path]:
        """One level below the runs."""
        return runs.glob(f"{ANY_ID}/{_FOLDER}")

    @property
    def short(self) -> bool:
        """It solves one LP for each scenario."""
        return True

    def carry_out(self, _threads: int | None) -> None:
        """Work out and store the values of the run's schedule, and first its verdict for lists."""
        run = Run.open(self.folder.parent)
        case, result = run.case(), run.scheduled()
        if not stored_verdict(run):
            store_verdict(run, result)
        values = marginal_values_of(Review(case, System(case), result), self.check)
        content = json.dumps(values.to_dict(), allow_nan=False)
        files.write_bytes(run.folder / _FILE, content.encode())


def stored_prices(run: Run) -> MarginalValues | None:
    """The run's values, if they are there and can be read."""
    try:
        return MarginalValues.from_dict(files.read_json(run.folder / _FILE))
    except (OSError, ValueError):
        return None


def ask_for_prices(queue: Queue, run: Run) -> MarginalValues | PricesJob:
    """The values of a run that has ended, or else the job that will store them.

    A failure raises RunError once, and asking again after that tries again.
    """
    if values := stored_prices(run):
        return values
    with queue.lock:
        folder, failure = Run.open(run.folder).folder / _FOLDER, None  # unless it has been deleted
        with suppress(RunError):
            job = PricesJob.open(folder)
            if (state := job.state()).active:
                return job
            failure = None if job.interrupted() else state.error
        if values := stored_prices(run):  # the job has finished just now
            return values
        if folder.exists():
            files.remove_folder(folder)
        if failure:
            raise RunError(failure)
        queue.add(job := PricesJob.create(run))
        return job
