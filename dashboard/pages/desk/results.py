"""Showing a run: the verdict and what needs attention, then each section of the review."""

from __future__ import annotations

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, html

from dashboard.components import charts
from dashboard.components.fields import field_id
from dashboard.components.notices import notice
from dashboard.components.settings_form import FIELDS, changes, form_values
from dashboard.components.summary import attention, invitation, verdict_banner
from dashboard.components.tiles import tiles
from dashboard.following import Shown
from dashboard.pages.desk.opening import Opening
from dashboard.pages.desk.review import (
    approval,
    detail,
    diagnosis,
    downloads,
    hour,
    one_area,
    overview,
    prices,
    tables,
    verification,
)
from dashboard.pages.desk.review.parts import outputs, place
from dashboard.pages.desk.review.shown import screen, view_of
from dashboard.services import RunView, Services
from engine.case import Case
from engine.review.margins import opening_hour
from engine.review.wording import hour_name
from engine.runs import JobState, Run

_BELOW = (detail, prices, tables, verification)
"""The sections under the overview. Parts of class `needs-schedule` hide while there is none."""
_SUMMARY = (
    "verdict.children",
    "findings.children",
    "diagnosis.children",
    "tiles.children",
    "review.className",
    "day.data",
    *(f"{picker}.options" for picker in ("hour", "flow", "scenario", "event")),
    "hand-over.href",
    "to-stress.href",
    *approval.PARTS,
)
"""One callback fills these, since the browser's work grows with the number of replies."""


def layout() -> list[Any]:
    """The answer first, and the detail below it."""
    briefing = [html.Div(id="findings", tabIndex=0), downloads.buttons()]
    parts = [
        html.Div(invitation(), id="verdict", role="status"),
        *diagnosis.layout(),
        *overview.layout(
            html.Div(briefing, className="briefing"), html.Div(id="tiles", className="tiles")
        ),
        *(part for section in _BELOW for part in section.layout()),
    ]
    return [html.Div(parts, id="review", className="review")]


def fill(page: html.Div, services: Services, opened: Opening, shown: Shown) -> None:
    """Put in what is in view as a run's page opens, so that it need not be asked for."""
    run = services.runs.open(shown["run_id"])
    values = form_values(opened.case, opened.options) | opened.typed
    parts = {
        **dict(zip(_SUMMARY, _summary(services, shown), strict=True)),
        **dict(zip(overview.GLANCE, overview.glance(services, shown), strict=True)),
        "out-of-date.children": _out_of_date(run, run.case(), opened.known_as, values),
        "run-shown.data": shown,
    }
    for part, value in parts.items():
        element, prop = place(part)
        setattr(page[element], prop, value)


def register(app: Dash, services: Services) -> None:
    """Add the callbacks that draw whichever run is in `run-shown`."""
    for part in (diagnosis, overview, *_BELOW, downloads, one_area):
        part.register(app, services)
    hour.register(app)

    @app.callback(
        outputs(_SUMMARY),
        Input("run-shown", "data"),
        prevent_initial_call=True,
    )
    def summarise(shown: Shown) -> tuple[Any, ...]:
        return _summary(services, shown)

    for picker in ("hour", "flow", "scenario", "event"):
        app.clientside_callback(
            ClientsideFunction("review", "keepChoice"),
            Input(picker, "options"),
            State(picker, "value"),
            State(picker, "id"),
            State("day", "data"),
            prevent_initial_call=True,
        )
    app.clientside_callback(
        ClientsideFunction("review", "watchPanels"),
        Input("glance-drawn", "data"),
        prevent_initial_call=True,
    )

    @app.callback(
        output=Output("out-of-date", "children"),
        inputs={
            "shown": Input("run-shown", "data"),
            "case_id": Input("case-id", "data"),
            "values": {name: Input(field_id(name), "value") for name in FIELDS},
        },
        prevent_initial_call=True,
    )
    def mark_out_of_date(shown: Shown | None, case_id: str, values: dict[str, object]) -> Any:
        view = view_of(services, shown)
        return _out_of_date(view.run, view.case, case_id, values) if view else None


def _summary(services: Services, shown: Shown) -> tuple[Any, ...]:
    run, state = Run.with_id(services.runs.folder, shown["run_id"]), JobState(**shown["state"])
    answer = screen(services, shown, "summary", lambda view: _answer(view, state))
    return (*answer, *downloads.links(run, state), *approval.standing(run, state))


def _answer(view: RunView, state: JobState) -> tuple[Any, ...]:
    return (
        verdict_banner(view, state),
        attention(view, state),
        diagnosis.explanation(view),
        tiles(view.system, view.schedule) if view.schedule else None,
        _review_class(view, state),
        _day(view),
        charts.hour_choices(view.system, view.schedule),
        charts.flow_choices(view.flows),
        charts.scenario_choices(view.system, view.schedule),
        charts.event_choices(view.system, view.schedule),
    )


def _review_class(view: RunView, state: JobState) -> str:
    """Says which of the optional parts there is something to show in."""
    has = {
        "scheduled": view.schedule,
        "no-schedule": not (view.schedule or state.active),
        "several-areas": not view.system.has_one_frequency,
        "products": len(view.system.products) > 1,
        "stores": view.system.stores,
        "outages": view.system.settings.secure_line_outages,
    }
    return " ".join(["review", *(name for name, there in has.items() if there)])


def _day(view: RunView) -> dict[str, object] | None:
    """What the browser needs to move the selected hour by itself."""
    if not view.schedule:
        return None
    return {
        "hours": view.system.hours,
        "tightest": opening_hour(view.system, view.schedule),
        "names": [
            hour_name(t + 1, view.system.settings, capital=True) for t in range(view.system.hours)
        ],
    }


def _out_of_date(
    run: Run, case: Case, case_id: str | None, values: dict[str, object]
) -> html.Div | None:
    if case_id != run.case_id:
        reason = "belongs to another case"
    elif changed := changes(case, run.options, values):
        reason = f"was made with {'; '.join(changed)}"
    else:
        return None
    return notice("caution", f"Out of date: this result {reason}. Solve again to update it.")
