"""The new version that the form asks for."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import pandas as pd

from dashboard.components.file_slot import file_bytes
from dashboard.origin import CaseOrigin
from dashboard.services import Services
from engine import scenarios
from engine.case import Case
from engine.case.edits import Version
from engine.case.limits import MOST_UPLOAD_MB
from engine.results.provenance import Provenance
from engine.review.review import Review
from engine.studies.next_day import hand_over

DRAW, OWN = "draw", "own"
SAME_CASE, EXPECTED = "same", "expected"
FITTED = ("spread", "hour_correlation", "farm_correlation")
"""The fields that a history replaces."""
MOST_FILE_MB = MOST_UPLOAD_MB // 2
"""Both files travel in one request."""


@dataclass(frozen=True, eq=False)
class Proposal:
    """A version, the stored case that it comes from, and the forecast at its centre."""

    version: Version
    parent_id: str | None
    forecast_mw: pd.DataFrame
    handed_over: bool


def finished(services: Services, origin: CaseOrigin) -> Review | None:
    """The run that the page came from, if it has ended with a schedule."""
    if not origin.run_id or (run := services.runs.open(origin.run_id)).state().active:
        return None
    view = services.view(run.id, run.result_revision())
    if not (view.result and view.schedule):
        return None
    return Review(view.case, view.system, view.result, Provenance(run.id, run.approval))


def proposal_of(services: Services, form: dict[str, Any]) -> Proposal:
    """Hand over if asked, then make the scenarios. Raises CaseError or RunError."""
    origin = CaseOrigin(**form["origin"])
    start, parent_id = Version(origin.case(services), [], []), origin.library_id(services)
    review = finished(services, origin) if form["hand_over"] else None
    if review:
        to = None if form["to"] == SAME_CASE else services.cases.open(form["to"])
        names = dict(enumerate(review.system.scenario_names))
        scenario = None if form["output"] == EXPECTED else names[int(form["output"])]
        start, parent_id = hand_over(review, to, scenario), form["to"] if to else parent_id
    made, forecast_mw = _scenarios(start.case, form)
    notes = start.consequences + made.consequences
    version = Version(made.case, start.changes + made.changes, notes)
    return Proposal(version, parent_id, forecast_mw, bool(review))


def _scenarios(case: Case, form: dict[str, Any]) -> tuple[Version, pd.DataFrame]:
    typed, forecast = form["typed"], scenarios.own_forecast(case)
    if form["mode"] == OWN:
        keep = scenarios.Recipe.parse({"keep": typed["keep"]}).keep
        made = scenarios.reduced_version(case, keep) if keep else Version(case, [], [])
        return made, forecast.mw
    history = None
    if file := form["history"]:
        history = _history(file["name"], file["content"])
        typed = {name: value for name, value in typed.items() if name not in FITTED}
    if file := form["forecast"]:
        forecast = scenarios.read_forecast(
            case, file["name"], file_bytes(file["name"], file["content"], MOST_FILE_MB)
        )
    recipe = scenarios.Recipe.parse(typed)
    given = forecast if form["forecast"] else None
    guaranteed = case.with_settings(guarantee=True)
    return scenarios.drawn_version(guaranteed, recipe, given, history), forecast.mw


@lru_cache(maxsize=2)
def _history(name: str, content: str | None) -> scenarios.History:
    return scenarios.read_history(name, file_bytes(name, content, MOST_FILE_MB))
