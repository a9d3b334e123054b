"""A run's marginal values, kept beside its result: `python -m engine.runs.worth FOLDER`.

They follow from the case and the result, so a file that is missing, damaged or in another format
is simply worked out again.
"""

from __future__ import annotations

import json
import os
import subprocess
import sys
import threading
from pathlib import Path

from engine.review.review import Review
from engine.runs import files
from engine.runs.run import Run, RunError
from engine.studies.marginal_values import MarginalValues, marginal_values_of
from engine.system import System

_FILE = "worth.json"
_IMPORT_ROOT = Path(__file__).parents[2]


def store_worth(run: Run) -> None:
    """Work out and store the values of the run's schedule, if it has one. This solves LPs."""
    result = run.result()
    if result and result.schedule:
        case = run.case()
        content = marginal_values_of(Review(case, System(case), result)).to_dict()
        files.write_bytes(run.folder / _FILE, json.dumps(content, allow_nan=False).encode())


def stored_worth(run: Run) -> MarginalValues | None:
    """The run's values, if they are there and can be read."""
    try:
        return MarginalValues.from_dict(files.read_json(run.folder / _FILE))
    except (OSError, ValueError):
        return None


class Appraiser:
    """Gets the values of runs that lack them, one run at a time, each in a process of its own."""

    def __init__(self) -> None:
        self._lock, self._turn = threading.Lock(), threading.Lock()
        self._under_way: set[str] = set()
        self._failures: dict[str, str] = {}

    def worth(self, run: Run) -> MarginalValues | None:
        """The values, or None while they are to come.

        A failure raises RunError once, and asking again after that tries again.
        """
        worker = run.worker()
        coming = run.state().active or bool(worker and worker.is_alive())
        with self._lock:
            if (worth := stored_worth(run)) or coming or run.id in self._under_way:
                return worth
            if cause := self._failures.pop(run.id, None):
                raise RunError(cause)
            self._under_way.add(run.id)
        threading.Thread(target=self._work_out, args=[run], name="worth", daemon=True).start()
        return None

    def _work_out(self, run: Run) -> None:
        search_path = [str(_IMPORT_ROOT), *filter(None, [os.environ.get("PYTHONPATH")])]
        try:
            with self._turn:
                ended = subprocess.run(
                    [sys.executable, "-P", "-m", "engine.runs.tether", __name__, str(run.folder)],
                    env={**os.environ, "PYTHONPATH": os.pathsep.join(search_path)},
                    stdin=subprocess.DEVNULL,
                    capture_output=True,
                    text=True,
                    errors="replace",
                    check=False,
                )
            cause = ended.stderr.strip().rpartition("\n")[2]
        except OSError as error:
            cause = str(error)
        with self._lock:
            self._under_way.remove(run.id)
            if not stored_worth(run):
                self._failures[run.id] = cause or "the process ended without them"


if __name__ == "__main__":
    store_worth(Run.open(Path(sys.argv[1])))
