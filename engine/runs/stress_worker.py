"""The process of one stress test: `python -m engine.runs.stress_worker FOLDER RUNS`."""

from __future__ import annotations

import sys
import traceback
from pathlib import Path

from engine.api import solve
from engine.case import Case, case_bytes
from engine.results.result import Result
from engine.runs import files
from engine.runs.process import DISMISSED
from engine.runs.run import Run, RunError, RunState
from engine.runs.store import RunStore
from engine.runs.stress import StressTest, new_id
from engine.studies.stress.tester import Stopped, Tester


def work(test: StressTest, runs: RunStore) -> None:
    """Carry the test out, and record how it ended."""
    try:
        test.save_end("finished", **_carry_out(test, runs))
    except Stopped:
        why = "it was stopped" if test.stop_requested() else "the server was shut down"
        test.save_end("stopped", text=why)
    except Exception as error:  # noqa: BLE001 - whatever the cause, the test must record it
        traceback.print_exc()
        test.save_end("failed", text=files.explain(error))


def _carry_out(test: StressTest, runs: RunStore) -> dict[str, object]:
    run = runs.open(test.run_id)
    if not (result := run.result()):
        raise RunError("the run has no schedule to test")
    trial = Tester(
        test.source(),
        run.options,
        lambda: test.stop_requested() or DISMISSED.is_set(),
        test.save_progress,
    )
    if not test.tune:
        return {"outcome": trial.test(run.case(), result).to_dict()}
    outcome, case, tuned = trial.tune(run.case(), result, solve)
    stored = _store(test, run, case, tuned) if outcome.chosen else None
    return {"outcome": outcome.to_dict(), "tuned_run_id": stored}


def _store(test: StressTest, parent: Run, case: Case, result: Result) -> str:
    """The run is completed aside and then moved in, so that the queue never sees it waiting."""
    content = case_bytes(case, "zip")
    run = Run.create(
        test.folder / new_id(), case, content, parent.options, case_id=None, parent_id=parent.id
    )
    (run.folder / "started").touch()
    for progress in result.history:
        run.save_progress(progress)
    run.save_result(result)
    run.save_state(RunState("finished"))
    run.describe(name=f"Tuned: {run.label}", note=f"From a stress test of {parent.label}.")
    run.folder.rename(parent.folder.with_name(run.id))
    return run.id


if __name__ == "__main__":
    work(StressTest.open(Path(sys.argv[1])), RunStore(Path(sys.argv[2])))
