"""The case and the settings in hand, which an address carries from page to page."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import Any

from dashboard.components.settings_form import (
    FIELDS,
    PRODUCTS,
    USUAL_OPTIONS,
    form_values,
    read_form,
)
from dashboard.services import Services
from engine.case import Case, samples
from engine.case.faults import file_error
from engine.options import Options


@dataclass(frozen=True)
class CaseOrigin:
    """A run's case with the run's settings, or else a stored case, or else the default sample."""

    run_id: str | None
    case_id: str | None
    typed: str | None = None
    """The controls of Day ahead that were changed since, as a JSON object."""

    @classmethod
    def of(cls, query: dict[str, str]) -> CaseOrigin:
        """What an address names. A case beside a run was chosen after it, so the case counts."""
        run_id = None if "case" in query else query.get("run")
        return cls(run_id, query.get("case"), query.get("set"))

    @property
    def query(self) -> dict[str, str]:
        """As an address has it."""
        named = {"case": self.case_id, "set": self.typed, "run": self.run_id}
        return {name: value for name, value in named.items() if value}

    def library_id(self, services: Services) -> str | None:
        """The stored case that this is, or that the run came from."""
        if self.run_id:
            return services.runs.open(self.run_id).case_id
        return self.case_id or samples()[0].name

    def case(self, services: Services) -> Case:
        """Raise RunError or CaseError if it is not there, or cannot take what was typed."""
        return self.read(services)[0]

    def read(self, services: Services) -> tuple[Case, Options]:
        """The case and the solver's options, as Solve would take them."""
        case, options = self.stored(services)
        if not (changed := self.changed()):
            return case, options
        values, own = form_values(case, options) | changed, self.library_id(services)
        if "operator" in changed and own and own in services.cases.labels():
            case = services.cases.open(own)  # free of the products of the run's preset
        return read_form(case, values)

    def stored(self, services: Services) -> tuple[Case, Options]:
        """The same, before anything was typed."""
        if self.run_id:
            view = services.view(self.run_id, None)
            return view.case, view.run.options
        return services.cases.open(self.case_id or samples()[0].name), USUAL_OPTIONS

    def changed(self) -> dict[str, Any]:
        """The changed controls' values, by name."""
        try:
            values = json.loads(self.typed or "{}")
        except ValueError:
            values = None
        if isinstance(values, dict) and all(_fits(*control) for control in values.items()):
            return values
        raise file_error("The address", "has settings that cannot be read")


def _fits(name: str, value: object) -> bool:
    if name == PRODUCTS:
        return isinstance(value, list) and all(isinstance(product, str) for product in value)
    return name in FIELDS and isinstance(value, bool if FIELDS[name].kind == "flag" else str)
