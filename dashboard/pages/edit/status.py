"""Taking a unit out, or forcing it on, for chosen hours."""

from __future__ import annotations

from typing import Any

import dash_bootstrap_components as dbc
from dash import ALL, Dash, Input, Output, State, ctx, dcc, html, no_update
from dash.exceptions import PreventUpdate

from dashboard.components.notices import icon, notice
from engine.case import Case
from engine.case.edits import Status, status_groups, status_of, status_text
from engine.case.hour_ranges import parse_hours

Entries = list[tuple[str, int, bool]]
"""A status as the browser holds it: unit, hour, on."""

_STATES = [{"label": "Out", "value": "out"}, {"label": "Forced on", "value": "on"}]


def as_status(entries: Entries) -> dict[tuple[str, int], bool]:
    """Read the browser's entries."""
    return {(unit, hour): on for unit, hour, on in entries}


def layout(case: Case) -> html.Section:
    """A small form, over the list of what is fixed so far."""
    units, last = list(case.units.index), len(case.hours)
    hours = dbc.Input(id="edit-hours", type="text", autocomplete="off")
    help_text = f"From 1 to {last}, as in “3-5, 9” or “all”. Out from hour 1 is a trip."
    return html.Section(
        [
            html.H2("Unit out or forced on", className="eyebrow"),
            _row("Unit", dbc.Select(units, units[0], id="edit-unit")),
            _row("Is", dbc.Select(_STATES, "out", id="edit-state")),
            _row("Hours", hours, html.P(help_text, className="help")),
            dbc.Button([icon("plus-lg"), "Add"], id="edit-add", color="light"),
            html.Div(id="edit-hours-fault", role="alert"),
            html.Ul(id="edit-fixes", className="edit-fixes"),
            dcc.Store(id="edit-status", data=_entries(status_of(case))),
            dcc.Store(id="edit-last-hour", data=last),
        ]
    )


def register(app: Dash) -> None:
    """Add the callbacks that add to the list, show it and take from it."""

    @app.callback(
        output=[
            Output("edit-status", "data"),
            Output("edit-hours-fault", "children"),
            Output("edit-hours", "value"),
        ],
        inputs={"_asks": [Input("edit-add", "n_clicks"), Input("edit-hours", "n_submit")]},
        state={
            "form": [State(f"edit-{name}", "value") for name in ("unit", "state", "hours")],
            "last": State("edit-last-hour", "data"),
            "entries": State("edit-status", "data"),
        },
        prevent_initial_call=True,
    )
    def add(_asks: list[int], form: list[str], last: int, entries: Entries) -> tuple[Any, ...]:
        unit, state, typed = form
        try:
            hours = parse_hours(typed or "", last)
        except ValueError as error:
            return no_update, notice("alarm", f"Hours: {error}"), no_update
        added = {(unit, hour): state == "on" for hour in hours}
        return _entries(as_status(entries) | added), None, ""

    @app.callback(Output("edit-fixes", "children"), Input("edit-status", "data"))
    def show(entries: Entries) -> list[html.Li]:
        items = []
        for place, ((unit, on), hours) in enumerate(status_groups(as_status(entries)).items()):
            text = status_text(unit, on, hours)
            label = ["Remove", html.Span(f" {text}", className="visually-hidden")]
            button = dbc.Button(label, id={"edit-remove": place}, color="light")
            items.append(html.Li([html.Span(text), button]))
        return items

    @app.callback(
        Output("edit-status", "data", allow_duplicate=True),
        Input({"edit-remove": ALL}, "n_clicks"),
        State("edit-status", "data"),
        prevent_initial_call=True,
    )
    def remove(clicks: list[int | None], entries: Entries) -> Entries:
        if not any(clicks):
            raise PreventUpdate
        gone = list(status_groups(as_status(entries)))[ctx.triggered_id["edit-remove"]]
        return [(unit, hour, on) for unit, hour, on in entries if (unit, on) != gone]


def _entries(status: Status) -> Entries:
    return [(unit, hour, on) for (unit, hour), on in status.items()]


def _row(label: str, control: Any, *more: Any) -> html.Div:
    return html.Div([html.Label(label, htmlFor=control.id), control, *more], className="field wide")
