"""Several stored runs at once, read for comparison and watched until they end."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

from dash import Dash, Input, Output, State, dcc, no_update

from dashboard.components.clock import paused
from dashboard.services import Services
from engine.case import Case, CaseError
from engine.results.diagnosis import Diagnosis
from engine.review.verdict import NO_SCHEDULE, Verdict
from engine.runs import Run, RunError
from engine.runs.verdicts import store_verdict, stored_verdict
from engine.studies.compare.digest import Digest, digest

Standing = list[list[str]]
"""Each run's id and status. It changes only when there is something new to draw."""

ACTIVE = ("queued", "running")
_LOOK_EVERY_MS = 500
_WORDS = {
    "queued": "Waiting its turn",
    "running": "Solving…",
    "optimal": "Solved",
    "time_limit": "Time limit reached",
    "stopped": "Stopped early",
    "failed": "Failed",
    "interrupted": "Interrupted",
}


@dataclass(frozen=True, eq=False)
class Entry:
    """A run, with its outcome once it has ended with a schedule."""

    run: Run
    case: Case
    status: str
    outcome: Digest | None
    notes: tuple[str, ...]
    diagnosis: Diagnosis | None = None
    verdict: Verdict | None = None

    @property
    def words(self) -> str:
        """Where it stands."""
        if not self.outcome and self.status in NO_SCHEDULE:
            return NO_SCHEDULE[self.status].claim
        return _WORDS[self.status]


def read_entries(services: Services, standing: Standing) -> list[Entry | str]:
    """Each run, or the reason that it cannot be read."""
    entries: list[Entry | str] = []
    for run_id, status in standing:
        try:
            entries.append(_entry(services, services.runs.open(run_id), status))
        except (RunError, CaseError, OSError) as error:
            entries.append(str(error))
    return entries


def split_ids(text: str) -> list[str]:
    """The run ids in an address, once each."""
    return [*dict.fromkeys(filter(None, map(str.strip, text.split(","))))]


def watcher(page: str) -> list[dcc.Store | dcc.Interval]:
    """What `watch` needs on the page."""
    return [
        dcc.Store(id=f"{page}-standing"),
        dcc.Interval(id=f"{page}-clock", interval=_LOOK_EVERY_MS, disabled=True),
    ]


def watch(app: Dash, services: Services, page: str) -> None:
    """Keep PAGE-standing true to the runs in PAGE-runs."""

    @app.callback(
        Output(f"{page}-standing", "data"),
        Output(f"{page}-clock", "disabled"),
        Input(f"{page}-runs", "data"),
        Input(f"{page}-clock", "n_intervals"),
        State(f"{page}-standing", "data"),
        running=paused(f"{page}-clock"),
    )
    def look(run_ids: list[str], _ticks: int, before: Standing | None) -> tuple[object, bool]:
        now = [[run_id, _status(services, run_id)] for run_id in run_ids]
        return no_update if now == before else now, not is_active(now)


def is_active(standing: Standing) -> bool:
    """Whether more is still to come."""
    return any(status in ACTIVE for _, status in standing)


def _status(services: Services, run_id: str) -> str:
    try:
        run = services.runs.open(run_id)
    except RunError:
        return "missing"
    status = run.summary().status
    return "running" if status == "queued" and run.started() else status


@lru_cache(maxsize=48)
def _entry(services: Services, run: Run, status: str) -> Entry:
    view = services.view(run.id, None if status in ACTIVE else run.result_revision())
    if result := view.result:
        status = status if status in {"failed", "interrupted"} else result.status
    elif status not in {*ACTIVE, "interrupted"}:
        status = "failed"
    notes, diagnosis = (result.notes, result.diagnosis) if result else ((), None)
    answer = (stored_verdict(run) or store_verdict(run, result)) if result else None
    return Entry(run, view.case, status, digest(view.system, result), notes, diagnosis, answer)
