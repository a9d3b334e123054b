"""The process that solves one run: `python -m engine.runs.worker FOLDER THREADS`."""

from __future__ import annotations

import logging
import os
import sys
from collections.abc import Callable
from dataclasses import asdict, replace
from pathlib import Path

from engine.api import solve
from engine.results.result import Result
from engine.runs import files
from engine.runs.process import DISMISSED, ProcessId
from engine.runs.recorder import Recorder
from engine.runs.run import Run, RunError, RunState
from engine.runs.store import RunStore
from engine.runs.verification import store_verification
from engine.runs.worth import store_worth


def work(run: Run, threads: int | None = None) -> None:
    """Solve the run, and leave it finished, interrupted or failed."""
    try:
        run.save_worker(ProcessId.of(os.getpid()))
        run.save_state(RunState("running"))
        with Recorder(run) as recorder:
            result = solve(
                run.case(),
                **asdict(replace(run.options, threads=threads or run.options.threads)),
                parent=_parent_result(run),
                on_progress=recorder.on_progress,
                on_schedule=recorder.on_schedule,
                should_stop=lambda: DISMISSED.is_set() or run.stop_requested(),
            )
        run.save_result(result)
    except Exception as error:  # whatever the cause, the run must record it
        logging.getLogger(__name__).exception("the solve failed")
        run.save_state(RunState("failed", files.explain(error)))
        return
    _add(store_verification, run)
    if result.status == "stopped" and not run.stop_requested():
        run.save_state(RunState.interrupted("the server stopped"))
    else:
        run.save_state(RunState("finished"))
    if not DISMISSED.is_set():
        _add(store_worth, run)


def _add(store: Callable[[Run], object], run: Run) -> None:
    """What follows from a result can be worked out again, so its failure loses nothing."""
    try:
        store(run)
    except Exception:
        logging.getLogger(__name__).exception("the result is stored, but an addition to it failed")


def _parent_result(run: Run) -> Result | None:
    """A head start is welcome but never needed, so a parent that has gone is no failure."""
    if not run.parent_id or run.options.method != "fast":
        return None
    try:
        result = RunStore(run.folder.parent).open(run.parent_id).result()
    except RunError as error:
        sys.stdout.write(f"Starting cold: {error}\n")
        return None
    if result:
        sys.stdout.write(f"Starting warm from run {run.parent_id}\n")
    return result


if __name__ == "__main__":
    work(Run.open(Path(sys.argv[1])), int(sys.argv[2]))
