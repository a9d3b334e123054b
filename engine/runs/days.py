"""The days of a system in the data folder: its cases, and yesterday's approved run."""

from __future__ import annotations

from contextlib import suppress
from datetime import date, timedelta

from engine.case import Case, CaseError
from engine.results.provenance import Provenance
from engine.review.review import Review
from engine.review.wording import date_text
from engine.runs.job import RunError
from engine.runs.library import CaseLibrary
from engine.runs.run import Run
from engine.runs.store import RunStore
from engine.studies.days.making import REST_OF_DAY
from engine.system import System

_A_DAY = "for "
"""How the note of a day's case begins."""


def add_day(cases: CaseLibrary, day: Case, system_id: str | None) -> str:
    """Keep a day under its system. A new system's first day stands for that system."""
    note = _A_DAY + (date_text(day.settings) or "the rest of the day")
    return cases.add(day, parent_id=system_id, note=note if system_id else None)


def systems(cases: CaseLibrary) -> dict[str, str]:
    """The labels, by id, of the cases that are not just another day of one."""
    days = _parents_of_days(cases)
    return {key: label for key, label in cases.labels().items() if key not in days}


def system_of(cases: CaseLibrary, case_id: str | None) -> str | None:
    """The case that a day was made from, or else the case itself."""
    days = _parents_of_days(cases)
    while case_id in days:
        case_id = days.pop(case_id)
    return case_id


def _parents_of_days(cases: CaseLibrary) -> dict[str, str | None]:
    """An edited day is a system in its turn, unless it is only the rest of one."""
    return {
        day.id: day.parent_id
        for day in cases.list()
        if (day.note or "").startswith(_A_DAY) or (day.parent_id and REST_OF_DAY.search(day.name))
    }


def operating_date(run: Run) -> date | None:
    """That of its first step."""
    return run.settings.clock.date if run.settings and run.settings.clock else None


def approved_before(runs: RunStore, system: Case, day: date) -> Run | None:
    """The run of the day before that was approved last, of those that have most of these units."""
    before = (run for run in runs.list() if operating_date(run) == day - timedelta(1))
    signed = [(approval.at, run.created, run) for run in before if (approval := run.approval)]
    for *_, run in sorted(signed, key=lambda entry: entry[:2], reverse=True):
        with suppress(CaseError, OSError):
            ours, theirs = set(system.units.index), set(run.case().units.index)
            if 2 * len(ours & theirs) > len(ours | theirs):
                return run
    return None


def review_of_run(run: Run) -> Review:
    """Raise RunError unless the run has ended with a schedule."""
    if run.state().active:
        raise RunError(f"run {run.id} has not ended yet")
    case = run.case()
    return Review(case, System(case), run.scheduled(), Provenance(run.id, run.approval))
