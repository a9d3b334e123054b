"""What is being edited."""

from __future__ import annotations

from dataclasses import dataclass

from dashboard.services import Services
from engine.case import Case, samples


@dataclass(frozen=True)
class CaseOrigin:
    """A run's case with the run's settings, or else a stored case, or else the default sample."""

    run_id: str | None
    case_id: str | None

    def library_id(self, services: Services) -> str | None:
        """The stored case that this is, or that the run came from."""
        if self.run_id:
            return services.runs.open(self.run_id).case_id
        return self.case_id or samples()[0].name

    def case(self, services: Services) -> Case:
        """Raise RunError or CaseError if it is not there."""
        if self.run_id:
            return services.view(self.run_id, None).case
        return services.cases.open(self.case_id or samples()[0].name)
