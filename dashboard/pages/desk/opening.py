"""What the page opens on, from its address: a run, a case and settings, or the default sample."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from dashboard.components.settings_form import form_values
from dashboard.origin import CaseOrigin
from dashboard.services import Services
from engine.case import Case, CaseError
from engine.options import Options
from engine.runs import Run, RunError


@dataclass(frozen=True)
class Opening:
    """The picker's choice, the controls' values, and the run to show."""

    case_id: str
    known_as: str | None
    """The id by which the run knows that case, if it is the run's."""
    case: Case
    options: Options
    run: Run | None
    """The run that the address names."""
    typed: dict[str, Any] = field(default_factory=dict)
    """Controls that were changed and not yet solved, just as they were typed."""
    fault: str | None = None
    """Why the address could not be followed."""


def opening(services: Services, query: dict[str, str]) -> Opening:
    """Follow the address, or else open the default sample and say why."""
    try:
        return _follow(services, query)
    except (RunError, CaseError, OSError) as error:
        return replace(_follow(services, {}), fault=str(error))


def case_values(services: Services, case_id: str) -> dict[str, Any]:
    """For the browser, which tells by it what has been typed since the case was chosen."""
    return {"case_id": case_id, "values": form_values(services.cases.open(case_id))}


def run_values(run: Run, case: Case) -> dict[str, Any]:
    """The same for a run, given its case."""
    return {"run_id": run.id, "case_id": run.case_id, "values": form_values(case, run.options)}


def _follow(services: Services, query: dict[str, str]) -> Opening:
    origin, run = CaseOrigin.of(query), None
    if "run" in query:
        revision = (run := services.runs.open(query["run"])).result_revision()
        if not services.screens.recall(run, revision, "summary"):
            services.view(run.id, revision)  # so that any damage is met here
    case, options = origin.stored(services)
    case_id = known_as = origin.library_id(services)
    if not case_id or (origin.run_id and case_id not in services.cases.labels()):
        case_id = services.cases.add(case)  # a run from another data folder carries its own case
    with suppress(CaseError):  # what was mistyped goes back in its box, and Solve names it
        case, options = origin.read(services)
    return Opening(case_id, known_as, case, options, run, origin.changed())
