"""What every page works with: the stored cases and runs."""

from __future__ import annotations

import threading
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path

from engine.analysis.flows import FlowInterval, flow_intervals
from engine.case import Case
from engine.result import Result, Schedule
from engine.runs import CaseLibrary, Run, RunStore
from engine.study import Study


@dataclass(frozen=True, eq=False)
class RunView:
    """A run read into memory, with its result if it has one yet."""

    run: Run
    case: Case
    study: Study
    result: Result | None

    @property
    def schedule(self) -> Schedule | None:
        """The best schedule, if one has been found."""
        return self.result.schedule if self.result else None

    @cached_property
    def flows(self) -> list[FlowInterval]:
        """The flow intervals of the schedule."""
        return flow_intervals(self.case, self.study, self.schedule) if self.schedule else []


class Services:
    """The data folder. The browser holds only the ids of what is in it."""

    def __init__(self, data_dir: Path) -> None:
        self.cases = CaseLibrary(data_dir / "cases")
        self.runs = RunStore(data_dir / "runs")
        self._reading = threading.Lock()
        self._inputs = lru_cache(maxsize=4)(_read_inputs)
        self._views = lru_cache(maxsize=4)(self._read_view)

    def view(self, run_id: str, revision: str | None) -> RunView:
        """The run as of a result revision. The callbacks that ask together share one reading."""
        with self._reading:
            return self._views(run_id, revision)

    def _read_view(self, run_id: str, revision: str | None) -> RunView:
        run = self.runs.open(run_id)
        return RunView(run, *self._inputs(run), run.result() if revision else None)


def _read_inputs(run: Run) -> tuple[Case, Study]:
    case = run.case()
    return case, Study(case)
