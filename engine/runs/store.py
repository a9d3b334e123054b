"""The folder that holds every run."""

from __future__ import annotations

import re
import secrets
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from engine.case import Case
from engine.options import Options
from engine.runs.run import Run, RunError

_RUN_ID = re.compile(r"[0-9]{8}-[0-9]{6}-[0-9a-f]{8}")


@dataclass(frozen=True)
class RunStore:
    """Runs by id. An id begins with its time in UTC, so ids sort by age."""

    folder: Path

    def create(self, case: Case, options: Options, *, case_id: str | None = None) -> Run:
        """Store a run, ready to start. `case_id` names the library case that it came from."""
        run_id = f"{datetime.now(UTC):%Y%m%d-%H%M%S}-{secrets.token_hex(4)}"
        return Run.create(self.folder / run_id, case, options, case_id)

    def open(self, run_id: str) -> Run:
        """Return the run with this id; raise RunError if there is none that can be read."""
        if not _RUN_ID.fullmatch(run_id):
            raise RunError(f"{run_id!r} is not a run id")
        return Run.open(self.folder / run_id)

    def stop_if_active(self, run_id: str | None) -> None:
        """Ask the run to stop. One that has ended, or is no longer there, is left alone."""
        with suppress(RunError):
            if run_id and (run := self.open(run_id)).state().active:
                run.request_stop()
