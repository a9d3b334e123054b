"""What every page works with: the stored cases and runs."""

from __future__ import annotations

import threading
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Generic, TypeVar

from dashboard.screens import Screens
from engine.case import Case
from engine.results.result import Result, Schedule
from engine.review.flows import FlowInterval, flow_intervals
from engine.review.verdict import verdict
from engine.runs import CaseLibrary, Run, RunError, RunStore
from engine.system import System

T = TypeVar("T")

_RUNS_IN_MEMORY = 12


@dataclass(frozen=True, eq=False)
class RunView:
    """A run read into memory, with its result if it has one yet."""

    run: Run
    case: Case
    system: System
    result: Result | None

    @property
    def schedule(self) -> Schedule | None:
        """The best schedule, if one has been found."""
        return self.result.schedule if self.result else None

    @cached_property
    def flows(self) -> list[FlowInterval]:
        """The flow intervals of the schedule."""
        return flow_intervals(self.case, self.system, self.schedule) if self.schedule else []


class _Reading(Generic[T]):
    """Something read once, by whoever asks first. Only those who want the same thing wait."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._read: list[T] = []

    def get(self, read: Callable[[], T]) -> T:
        with self._lock:
            if not self._read:
                self._read.append(read())
            return self._read[0]


class _Cache(Generic[T]):
    """The readings last asked for."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._readings: Callable[[Hashable], _Reading[T]] = lru_cache(_RUNS_IN_MEMORY)(
            lambda _key: _Reading()
        )

    def get(self, key: Hashable, read: Callable[[], T]) -> T:
        with self._lock:
            reading = self._readings(key)
        return reading.get(read)


class Services:
    """The data folder. The browser holds only the ids of what is in it."""

    def __init__(self, data_dir: Path) -> None:
        self.cases = CaseLibrary(data_dir / "cases")
        self.runs = RunStore(data_dir / "runs")
        self.screens = Screens(data_dir / "screens")
        self._inputs: _Cache[tuple[Case, System]] = _Cache()
        self._views: _Cache[RunView] = _Cache()

    def view(self, run_id: str, revision: str | None) -> RunView:
        """The run as of a result revision. The callbacks that ask together share one reading."""
        return self._views.get((run_id, revision), lambda: self._read_view(run_id, revision))

    def read_ahead(self, run_id: str) -> None:
        """Work out what a page is about to ask of the run. It will meet any fault, and tell it."""
        with suppress(RunError, OSError, LookupError, ValueError):
            view = self.view(run_id, self.runs.open(run_id).result_revision())
            if view.result:
                verdict(view.system, view.result)
                _ = view.flows

    def _read_view(self, run_id: str, revision: str | None) -> RunView:
        run = self.runs.open(run_id)
        case, system = self._inputs.get(run_id, lambda: _read_inputs(run))
        return RunView(run, case, system, run.result() if revision else None)


def _read_inputs(run: Run) -> tuple[Case, System]:
    case = run.case()
    return case, System(case)
