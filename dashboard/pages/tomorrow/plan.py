"""The day that the form asks for."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from typing import Any

from dashboard.components.settings_form import USUAL_OPTIONS
from dashboard.origin import CaseOrigin
from dashboard.pages.tomorrow import slots
from dashboard.services import Services
from engine.case import SETTINGS, Case, CaseError
from engine.case.edits import Version
from engine.case.faults import file_error
from engine.importers.user_files import plant
from engine.importers.user_files.forecast import TimedForecast
from engine.importers.user_files.history import past_wind, with_history
from engine.importers.user_files.roles import Picked, parts_of
from engine.importers.user_files.times import Times
from engine.options import Options
from engine.review.wording import date_text
from engine.runs import Run, days
from engine.scenarios import FIELDS, Recipe
from engine.studies.days import making
from engine.studies.days.making import LOOK_AHEAD, WIND_CAPACITY, Forecasts, typed

DAY, AGAIN = "day", "again"
APPROVED, OWN, SAME_LIMITS = "approved", "own", "same"
RECIPE = ("count", "spread")
NUMBERS = {
    WIND_CAPACITY.name: WIND_CAPACITY,
    LOOK_AHEAD.name: LOOK_AHEAD,
    **{name: FIELDS[name] for name in RECIPE},
    "guarantee": replace(SETTINGS["guarantee"], default=True),
}
"""The controls that are described as settings are."""
_NOT_FOLLOWED = ("name", "step_minutes", "start", "clock_changes", "look_ahead_steps", "scenarios")


@dataclass(frozen=True, eq=False)
class Plan:
    """A day's case, and what it is to be stored under."""

    version: Version
    parent_id: str | None
    system: Case | None = None
    """The system, if it has gained past errors and so is a new version of that parent."""
    options: Options = USUAL_OPTIONS


@dataclass(frozen=True, eq=False)
class Form:
    """What `form.values` gives. Whatever reads a file may raise CaseError."""

    services: Services
    values: dict[str, Any]

    @property
    def origin(self) -> CaseOrigin:
        """What was in hand when the page was opened."""
        return CaseOrigin(**self.values["origin"])

    @property
    def again(self) -> bool:
        """Whether a run is to be solved again."""
        return bool(self.values["task"] == AGAIN)

    @property
    def is_new(self) -> bool:
        """Whether the system comes from a unit list."""
        return not self.again and self.values["system"] == slots.NEW

    def lacking(self) -> list[str]:
        """The files without which there is nothing to make yet."""
        files = self.values["files"]
        if self.is_new:
            needed = {"units": "a unit list", "load": "a load forecast"}
            needed |= {"wind": "a wind forecast"} if files["farms"] or not files["load"] else {}
            return [name for kind, name in needed.items() if not files[kind]]
        given = self.again or files["load"] or files["wind"]
        return [] if given else ["a load forecast", "a wind forecast"]

    def likely_date(self) -> date:
        """The date as typed if the forecasts hold it; else the likeliest one that they hold."""
        held: set[date] | None = None
        for kind in ("load", "wind"):
            with suppress(CaseError):
                if (found := self._picked(kind)) and (dates := set(Times.of(found).dates)):
                    held = (held or dates) & dates or held
        wanted = []
        with suppress(CaseError):
            wanted.append(self._date())
        runs = [r for r in self.services.runs.list() if r.approval or r.id == self.origin.run_id]
        after = [day + timedelta(1) for run in runs if (day := days.operating_date(run))]
        tomorrow = date.today() + timedelta(1)  # noqa: DTZ011 - the desk's own date
        if not held:
            return next(iter(wanted), tomorrow)
        wanted += [*sorted(after, reverse=True), tomorrow]
        return next((day for day in wanted if day in held), min(held))

    def plan(self) -> Plan:
        """Raises CaseError or RunError."""
        return self._rest_of_day() if self.again else self._day()

    def _rest_of_day(self) -> Plan:
        run = self.services.runs.open(str(self.origin.run_id))
        earlier, (in_hand, options) = days.review_of_run(run), self.origin.read(self.services)
        step, forecasts = int(self.values["from"]), self._forecasts(earlier.case)
        version = making.rest_of_day(earlier, step, forecasts)
        version = replace(version, case=_with_settings_of(version.case, in_hand))
        return Plan(version, run.case_id, options=options)

    def _day(self) -> Plan:
        values, runs, day = self.values, self.services.runs, self._date()
        system_id, notes, changed = None if self.is_new else values["system"], list[str](), None
        if self.is_new and (units := self._picked("units")):
            system, notes = plant.new_system(units, self._picked("farms"))
        else:
            system = self.services.cases.open(values["system"])
        if history := self._picked("history"):
            rows, note = past_wind(history)
            system = changed = with_history(system, rows)
            notes.append(note)
        earlier = None
        if values["after"] == APPROVED:
            earlier = days.approved_before(runs, system, day)
        elif values["after"] != OWN:
            earlier = runs.open(values["after"])
        options = USUAL_OPTIONS
        if like := self._followed(earlier):
            case, options = like.read(self.services)
            system = _with_settings_of(system, case)
            whose = "chosen on Day ahead" if like.typed else f"of run {like.run_id}"
            notes.append(f"The settings are those {whose}.")
        if values["preset"] != SAME_LIMITS:
            system = system.with_preset(values["preset"])
        version = making.make_day(
            system.with_settings(guarantee=values["typed"]["guarantee"]),
            self._forecasts(system),
            day,
            days.review_of_run(earlier) if earlier else None,
            typed(LOOK_AHEAD, values["typed"][LOOK_AHEAD.name]),
        )
        version = replace(version, consequences=[*notes, *version.consequences])
        return Plan(version, system_id, changed if system_id else None, options)

    def _followed(self, earlier: Run | None) -> CaseOrigin | None:
        """Whose settings to take: those in hand, or the earlier run's, if of this system."""
        for origin in (self.origin, CaseOrigin(earlier.id if earlier else None, None)):
            system_id = days.system_of(self.services.cases, origin.library_id(self.services))
            if (origin.run_id or origin.typed) and system_id == self.values["system"]:
                return origin
        return None

    def _date(self) -> date:
        with suppress(ValueError):
            if 1900 < (day := date.fromisoformat(self.values["date"] or "")).year < 3000:
                return day
        raise file_error("Date", "choose the day to plan")

    def _forecasts(self, system: Case) -> Forecasts:
        found = (self._picked(kind, parts_of(system)) for kind in ("load", "wind"))
        load, wind = (TimedForecast.of(each) if each else None for each in found)
        texts = self.values["typed"]
        asked = self.is_new and not self.values["files"]["farms"]
        capacity_mw = typed(WIND_CAPACITY, texts[WIND_CAPACITY.name]) if asked else None
        return Forecasts(load, wind, Recipe.parse({n: texts[n] for n in RECIPE}), capacity_mw)

    def _picked(self, kind: str, parts: list[str] | None = None) -> Picked | None:
        if not (file := self.values["files"][kind]):
            return None
        return slots.picked(kind, file, self.values["sheets"][kind], self._choices, parts or ())

    @cached_property
    def _choices(self) -> dict[str, str]:
        keys = (picker["pick"] for picker in self.values["pickers"])
        return dict(zip(keys, self.values["picks"], strict=True))


def dated_name(case: Case) -> str:
    """Its name, after its date if it has one."""
    return " · ".join(filter(None, [date_text(case.settings), case.name]))


def _with_settings_of(system: Case, other: Case) -> Case:
    values = other.settings.to_dict()
    return system.with_settings(**{n: v for n, v in values.items() if n not in _NOT_FOLLOWED})
