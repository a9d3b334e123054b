"""Taking a unit out, or forcing it on, for chosen hours."""

from __future__ import annotations

from contextlib import suppress
from typing import Any, TypedDict

import dash_bootstrap_components as dbc
from dash import ALL, ClientsideFunction, Dash, Input, Output, State, dcc, html, no_update

from dashboard.components.notices import icon, notice
from engine.case import Case
from engine.case.edits import status_groups, status_of, status_text
from engine.case.hour_ranges import parse_hours, runs_of

_STATES = [{"label": "Out", "value": "out"}, {"label": "Forced on", "value": "on"}]


class Log(TypedDict):
    """A status as the browser holds it. Only the browser adds to it, so no click is ever lost."""

    last_hour: int
    starts: list[str]
    """The clock time of each hour and of the day's end, if the case has a clock."""
    given: list[tuple[str, int, bool]]
    """The case's own: unit, hour, on."""
    steps: list[tuple[str, bool, str | None]]
    """Unit, on, and the hours as they were typed, or None to remove them all."""


def as_status(log: Log) -> dict[tuple[str, int], bool]:
    """Where the steps lead. One whose hours cannot be read changes nothing."""
    status = {(unit, hour): on for unit, hour, on in log["given"]}
    for unit, on, typed in log["steps"]:
        if typed is None:
            status = {key: was for key, was in status.items() if (key[0], was) != (unit, on)}
        else:
            with suppress(ValueError):
                status |= {(unit, hour): on for hour in parse_hours(typed, log["last_hour"])}
    return status


def layout(case: Case) -> html.Section:
    """A small form, over the list of what is fixed so far."""
    units, last = list(case.units.index), len(case.hours)
    hours = dbc.Input(id="edit-hours", type="text", autocomplete="off")
    help_text = f"From 1 to {last}, as in “3-5, 9” or “all”. Out from hour 1 is a trip."
    clock = case.settings.clock
    starts = [clock.label(hour) for hour in range(1, last + 2)] if clock else []
    if starts:
        help_text += f" Hour 1 starts at {starts[0]}, and hour {last} at {starts[-2]}."
    given = [(unit, hour, on) for (unit, hour), on in status_of(case).items()]
    return html.Section(
        [
            html.H2("Unit out or forced on", className="eyebrow"),
            _row("Unit", dbc.Select(units, units[0], id="edit-unit")),
            _row("Is", dbc.Select(_STATES, "out", id="edit-state")),
            _row("Hours", hours, html.P(help_text, className="help")),
            dbc.Button([icon("plus-lg"), "Add"], id="edit-add", color="light"),
            html.Div(id="edit-hours-fault", role="alert"),
            html.Ul(id="edit-fixes", className="edit-fixes"),
            dcc.Store(
                id="edit-status",
                data=dict(Log(last_hour=last, starts=starts, given=given, steps=[])),
            ),
        ]
    )


def register(app: Dash) -> None:
    """Add the callbacks that log each click, and show the list."""
    app.clientside_callback(
        ClientsideFunction("edit", "logStep"),
        Output("edit-status", "data"),
        Input("edit-add", "n_clicks"),
        Input("edit-hours", "n_submit"),
        Input({"edit-remove": ALL, "on": ALL}, "n_clicks"),
        *(State(f"edit-{name}", "value") for name in ("unit", "state", "hours")),
        State("edit-status", "data"),
        prevent_initial_call=True,
    )

    @app.callback(
        Output("edit-fixes", "children"),
        Output("edit-hours-fault", "children"),
        Output("edit-hours", "value"),
        Input("edit-status", "data"),
    )
    def show(log: Log) -> tuple[list[html.Li], Any, Any]:
        items = [
            _item(*key, hours, log["starts"])
            for key, hours in status_groups(as_status(log)).items()
        ]
        if not log["steps"] or (typed := log["steps"][-1][2]) is None:
            return items, no_update, no_update
        try:
            parse_hours(typed, log["last_hour"])
        except ValueError as error:
            return items, notice("alarm", f"Hours: {error}"), no_update
        return items, None, ""


def _item(unit: str, on: bool, hours: list[int], starts: list[str]) -> html.Li:
    text = status_text(unit, on, hours)
    if starts:
        text += f" ({', '.join(f'{starts[a - 1]}–{starts[b]}' for a, b in runs_of(hours))})"
    label = ["Remove", html.Span(f" {text}", className="visually-hidden")]
    button = dbc.Button(label, id={"edit-remove": unit, "on": on}, color="light")
    return html.Li([html.Span(text), button])


def _row(label: str, control: Any, *more: Any) -> html.Div:
    return html.Div([html.Label(label, htmlFor=control.id), control, *more], className="field wide")
