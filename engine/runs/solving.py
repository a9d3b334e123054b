"""What a run's worker does. This loads the solvers."""

from __future__ import annotations

import logging
import sys
from dataclasses import asdict, replace
from pathlib import Path

from engine.api import solve
from engine.results.result import Result
from engine.runs.job import CutShort, RunError
from engine.runs.recorder import Recorder
from engine.runs.run import Run
from engine.runs.verification import store_verification

_last: dict[tuple[Path, str | None], Result] = {}
"""The result that this process stored last, by its folder and revision: the likeliest parent."""


def solve_run(run: Run, threads: int | None) -> None:
    """Solve, store and verify. A run that a person stops has finished, with its best schedule."""
    with Recorder(run) as recorder:
        result = solve(
            run.case(),
            **asdict(replace(run.options, threads=threads or run.threads)),
            parent=_parent_result(run),
            on_progress=recorder.on_progress,
            on_schedule=recorder.on_schedule,
            should_stop=run.should_stop,
        )
    run.save_result(result)
    _last.clear()
    _last[run.folder, run.result_revision()] = result
    try:
        store_verification(run)
    except Exception:  # it can be worked out again, so its failure loses nothing
        logging.getLogger(__name__).exception("the result is stored, but its verification failed")
    if result.status == "stopped" and not run.stop_requested():
        raise CutShort


def _parent_result(run: Run) -> Result | None:
    """A head start is welcome but never needed, so a parent that has gone is no failure."""
    if not run.parent_id or run.options.method != "fast":
        return None
    try:
        parent = Run.with_id(run.folder.parent, run.parent_id)
        result = _last.get((parent.folder, parent.result_revision())) or parent.result()
    except RunError as error:
        sys.stdout.write(f"Starting cold: {error}\n")
        return None
    if result:
        sys.stdout.write(f"Starting warm from run {run.parent_id}\n")
    return result
