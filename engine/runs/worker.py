"""The process that solves one run: `python -m engine.runs.worker FOLDER`."""

from __future__ import annotations

import os
import sys
import traceback
from dataclasses import asdict
from pathlib import Path

from engine.api import solve
from engine.runs.process import ProcessId
from engine.runs.recorder import Recorder
from engine.runs.run import Run, RunState


def work(run: Run) -> None:
    """Solve the run, and leave it finished or failed."""
    try:
        run.save_worker(ProcessId.of(os.getpid()))
        run.save_state(RunState("running"))
        with Recorder(run) as recorder:
            result = solve(
                run.case(),
                **asdict(run.options),
                on_progress=recorder.on_progress,
                on_schedule=recorder.on_schedule,
                should_stop=run.stop_requested,
            )
        run.save_result(result)
    except Exception as error:  # noqa: BLE001 - whatever the cause, the run must record it
        traceback.print_exc()
        run.save_state(RunState("failed", str(error) or type(error).__name__))
    else:
        run.save_state(RunState("finished"))


if __name__ == "__main__":
    work(Run.open(Path(sys.argv[1])))
