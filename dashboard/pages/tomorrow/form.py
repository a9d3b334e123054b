"""The three steps, and the values of all their controls."""

from __future__ import annotations

from itertools import islice
from typing import Any

import dash_bootstrap_components as dbc
from dash import ALL, Dash, Input, Output, State, html

from dashboard.components import charts
from dashboard.components.fields import field, field_id
from dashboard.components.notices import icon
from dashboard.origin import CaseOrigin
from dashboard.pages.scenarios.proposal import finished
from dashboard.pages.tomorrow.plan import (
    AGAIN,
    APPROVED,
    DAY,
    NUMBERS,
    OWN,
    RECIPE,
    SAME_LIMITS,
    dated_name,
)
from dashboard.pages.tomorrow.slots import NEW, slot
from dashboard.services import Services
from engine.case.carrying import clock_of
from engine.case.operators import OPERATORS
from engine.importers.user_files.kinds import KINDS
from engine.review.review import Review
from engine.runs import Run, days

_CHOICES = ("task", "system", "preset", "after", "from")
_MOST_RUNS = 8
_HIDDEN = {
    "new": f"system !== '{NEW}'",
    "capacity": f"system !== '{NEW}' || Boolean(farms)",
    "of-a-day": f"task !== '{DAY}'",
    "of-a-new-day": f"task !== '{DAY}'",
    "of-a-system": f"task !== '{DAY}'",
    "of-a-run": f"task === '{DAY}'",
    "of-the-rest": f"task === '{DAY}'",
}
"""When each group of controls does not apply."""


def layout(services: Services, origin: CaseOrigin, query: dict[str, str]) -> list[html.Div]:
    """Raise CaseError or RunError if the origin is not there."""
    review = finished(services, origin)
    steps = range(2, review.case.operating_steps + 1) if review else range(0)
    tasks = {DAY: "Plan a day", AGAIN: "Solve this run again from an hour"}
    task = dbc.RadioItems(
        _options(tasks),
        AGAIN if "from" in query and steps else DAY,
        id="tomorrow-task",
        inline=True,
    )
    kept = " The hours before the one that you choose stay as they were run."
    about: list[Any] = [html.Strong(f"{dated_name(review.case)}."), kept] if review else []
    first = [
        html.Div(task, hidden=not steps),
        html.Div(_system(services, origin), id="tomorrow-of-a-system", className="group"),
        html.P(about, id="tomorrow-of-a-run", hidden=True),
    ]
    inputs = [_step(1, "System", first), _step(2, "Forecasts", [slot("load"), slot("wind")])]
    return [
        html.Div(inputs, className="tomorrow-inputs"),
        html.Div(_step(3, "Check and solve", _check(services, review, steps, query))),
    ]


def values(kind: type[Input] | type[State]) -> dict[str, Any]:
    """The whole form, as `Form` takes it. The files themselves never start a callback."""
    return {
        "origin": State("tomorrow-origin", "data"),
        **{name: kind(f"tomorrow-{name}", "value") for name in (*_CHOICES, "date")},
        "typed": {name: kind(field_id(name), "value") for name in NUMBERS},
        "read": {name: kind(f"tomorrow-{name}-read", "data") for name in KINDS},
        "files": {name: State(f"tomorrow-{name}", "data") for name in KINDS},
        "sheets": {name: State(f"tomorrow-{name}-sheet", "value") for name in KINDS},
        "picks": kind({"pick": ALL}, "value"),
        "pickers": State({"pick": ALL}, "id"),
    }


def register(app: Dash) -> None:
    """Add the callback that hides what does not apply."""
    app.clientside_callback(
        f"(task, system, farms) => [{', '.join(_HIDDEN.values())}]",
        *(Output(f"tomorrow-{group}", "hidden") for group in _HIDDEN),
        Input("tomorrow-task", "value"),
        Input("tomorrow-system", "value"),
        Input("tomorrow-farms", "data"),
    )


def _system(services: Services, origin: CaseOrigin) -> list[html.Div]:
    """It opens on the system of what was on screen, or else on that of the latest dated run."""
    known = days.systems(services.cases)
    if origin.query:
        last = origin.library_id(services)
    else:
        last = next((r.case_id for r in services.runs.list() if days.operating_date(r)), None)
    chosen = days.system_of(services.cases, last)
    systems = {NEW: "A new system, from a unit list", **known}
    presets = {SAME_LIMITS: "None", **{key: each.title for key, each in OPERATORS.items()}}
    choices = [
        _select("system", "System", systems, chosen if chosen in known else NEW),
        _select("preset", "Preset of limits and products", presets, SAME_LIMITS),
    ]
    new = [slot("units"), slot("farms"), html.Div(_field("wind_capacity"), id="tomorrow-capacity")]
    return [
        html.Div(choices, className="tomorrow-fields"),
        html.Div(new, id="tomorrow-new", className="group", hidden=chosen in known),
        slot("history"),
    ]


def _check(
    services: Services, review: Review | None, steps: range, query: dict[str, str]
) -> list[Any]:
    starts = {APPROVED: "The approved run of the day before", OWN: "The system's own state"}
    ended = (r for r in services.runs.list() if days.operating_date(r) and _has_schedule(r))
    starts |= {
        run.id: f"{days.operating_date(run)}: {run.label} ({run.id})"
        for run in islice(ended, _MOST_RUNS)
    }
    hours = {}
    if review:
        starts[str(review.provenance.run_id)] = f"The run that was open: {dated_name(review.case)}"
        hours = {str(step): clock_of(review.case).label(step) for step in steps}
    middle = str(steps[len(steps) // 2]) if steps else None
    hour = query["from"] if query.get("from") in hours else middle
    start = query["run"] if review and query.get("next") == "day" else APPROVED
    date = dbc.Input(id="tomorrow-date", type="date", min="1901-01-01", max="2999-12-31")
    day = [_labelled("Date", date), _select("after", "Start from", starts, start)]
    solve = dbc.Button(
        [icon("play-fill"), "Solve"], id="tomorrow-solve", color="primary", disabled=True
    )
    more = [
        html.Summary("Scenarios and look-ahead"),
        *map(_field, RECIPE),
        html.Div([*map(_field, ("look_ahead", "guarantee"))], id="tomorrow-of-a-new-day"),
    ]
    choices = [
        html.Div(day, id="tomorrow-of-a-day", className="tomorrow-fields"),
        html.Div(_select("from", "From", hours, hour), id="tomorrow-of-the-rest", hidden=True),
        solve,
    ]
    return [
        html.Div(choices, className="tomorrow-go"),
        html.Details(more),
        html.Div(id="tomorrow-summary", role="status"),
        html.Div(charts.plot("tomorrow-chart"), id="tomorrow-day", className="chart", hidden=True),
        html.Div(id="tomorrow-notes"),
    ]


def _has_schedule(run: Run) -> bool:
    return run.summary().cost is not None and not run.state().active


def _step(number: int, title: str, content: list[Any]) -> html.Section:
    heading = html.H2([html.Span(str(number), className="number"), title])
    return html.Section([heading, *content], className="panel tomorrow-step")


def _field(name: str) -> html.Div:
    made: Any = field(NUMBERS[name], NUMBERS[name].default)
    control = made[field_id(name)]
    control.persistence = name != "wind_capacity"
    if NUMBERS[name].kind != "flag":
        control.debounce = 400  # ms: each change makes the day anew
    return made


def _select(name: str, label: str, options: dict[str, str], value: str | None) -> html.Div:
    return _labelled(label, dbc.Select(_options(options), value, id=f"tomorrow-{name}"))


def _labelled(label: str, control: Any) -> html.Div:
    return html.Div([html.Label(label, htmlFor=control.id), control])


def _options(labels: dict[str, str]) -> list[dict[str, str]]:
    return [{"label": label, "value": value} for value, label in labels.items()]
