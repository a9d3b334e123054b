"""What the page opens on, from its address: `?run=ID`, `?case=ID`, or the default sample."""

from __future__ import annotations

from dataclasses import dataclass, replace

from dashboard.components.settings_form import USUAL_OPTIONS
from dashboard.services import RunView, Services
from engine.case import Case, CaseError, samples
from engine.options import Options
from engine.runs import Run, RunError


@dataclass(frozen=True)
class Opening:
    """The picker's choice, the controls' values, and the run to show."""

    case_id: str
    case: Case
    options: Options = USUAL_OPTIONS
    view: RunView | None = None
    fault: str | None = None
    """Why the address could not be followed."""

    @property
    def run(self) -> Run | None:
        """The run that the address names."""
        return self.view.run if self.view else None


def opening(services: Services, query: dict[str, str]) -> Opening:
    """Follow the address, or else open the default sample and say why."""
    try:
        if "run" in query:
            return _on_run(services, services.runs.open(query["run"]))
        if "case" in query:
            return Opening(query["case"], services.cases.open(query["case"]))
    except (RunError, CaseError, OSError) as error:
        return replace(opening(services, {}), fault=str(error))
    default = samples()[0].name
    return Opening(default, services.cases.open(default))


def _on_run(services: Services, run: Run) -> Opening:
    """A run carries its own case, so one copied from another data folder opens too."""
    view = services.view(run.id, run.result_revision())
    listed = run.case_id if run.case_id in services.cases.labels() else None
    return Opening(listed or services.cases.add(view.case), view.case, run.options, view)
