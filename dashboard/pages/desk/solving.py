"""Solve and Stop, and following a run while it lasts."""

from __future__ import annotations

from datetime import UTC, datetime
from typing import Any

import dash_bootstrap_components as dbc
from dash import ClientsideFunction, Dash, Input, Output, State, ctx, dcc, html, set_props
from dash.exceptions import PreventUpdate

from dashboard.components.fields import field_id
from dashboard.components.live import live_bounds, queue_place
from dashboard.components.notices import icon, notice
from dashboard.components.settings_form import FIELDS, read_form
from dashboard.following import Pulse, pulse
from dashboard.pages.desk.opening import run_values
from dashboard.services import Services
from engine.case import Case, CaseError
from engine.options import Options
from engine.results.progress import Progress
from engine.runs import Run, RunError, RunStore


def buttons() -> html.Div:
    """Solve and Stop, which stay in view however long the form is."""
    solve = dbc.Button([icon("play-fill"), "Solve"], id="solve", color="primary")
    stop = dbc.Button([icon("stop-fill"), "Stop"], id="stop", color="light", disabled=True)
    return html.Div([solve, stop], className="side-actions")


def stores(services: Services, run: Run | None) -> list[dcc.Store]:
    """The stores, ready to attach to the run."""
    later = ("run-attached", "run-pulse", "run-shown")
    return [
        dcc.Store(id="run-id", data=run.id if run else None),
        dcc.Store(id="run-attach", data=dict(pulse(services.runs, run)) if run else None),
        *(dcc.Store(id=name) for name in later),
    ]


def label(run: Run | None, *, stored: bool = False) -> list[Any] | None:
    """What people have written about the run, and whether Solve found it already there."""
    if not run:
        return None
    parts: list[Any] = [html.Strong(run.name)] if run.name else []
    if run.note:
        parts.append(html.Span(run.note))
    if stored:
        text = "These settings were solved before, so this is the stored run."
        parts.append(html.Span(text, className="muted"))
    return [icon("bookmark"), *parts] if parts else None


def start(
    runs: RunStore,
    case: Case,
    options: Options,
    case_id: str | None,
    *,
    known_as: str | None,
    parent_id: str | None,
) -> html.Div | None:
    """From a callback: submit a run and turn the page to it, or return why it was refused.

    ``known_as`` is the id by which the page knows this case, if it is the one in the picker.
    """
    asked = datetime.now(UTC)
    try:
        run = runs.submit(case, options, case_id=case_id, parent_id=parent_id)
    except RunError as error:
        return notice("alarm", "The solve was not started.", [error])
    set_props("app-error", {"is_open": False})
    first = pulse(runs, run)
    stored = run.created < asked and not first["active"]
    if known_as and run.case_id != known_as:  # a stored run may know the same case by another id
        set_props("case-id", {"data": run.case_id})
    set_props("run-values", {"data": run_values(run, case)})
    set_props("run-attach", {"data": first})
    set_props("run-label", {"children": label(run, stored=stored)})
    return None


def register(app: Dash, services: Services) -> None:
    """Add the callbacks that submit a run, follow it and stop it."""
    _register_buttons(app, services)
    _register_following(app)


def _register_buttons(app: Dash, services: Services) -> None:
    runs = services.runs

    # The case is an Input so that Dash holds a click back until a case being opened has arrived.
    @app.callback(
        output=Output("setting-faults", "children"),
        inputs={"_clicks": Input("solve", "n_clicks"), "known_as": Input("case-id", "data")},
        state={
            "case_id": State("case", "value"),
            "values": {name: State(field_id(name), "value") for name in FIELDS},
            "on_screen": State("run-id", "data"),
        },
        prevent_initial_call=True,
    )
    def submit(
        _clicks: int, known_as: str, case_id: str, values: dict[str, object], on_screen: str | None
    ) -> html.Div | None:
        if "solve.n_clicks" not in ctx.triggered_prop_ids:
            return None
        try:
            case, options = read_form(services.cases.open(case_id), values)
        except CaseError as error:
            return notice("alarm", "These settings cannot be solved.", error.faults)
        return start(runs, case, options, case_id, known_as=known_as, parent_id=on_screen)

    @app.callback(Input("stop", "n_clicks"), State("run-id", "data"), prevent_initial_call=True)
    def stop(_clicks: int, run_id: str | None) -> None:
        runs.stop_if_active(run_id)


def _register_following(app: Dash) -> None:
    # Dash calls back as a page opens only if there is an Output, so this one is left unwritten.
    app.clientside_callback(
        ClientsideFunction("following", "attach"),
        Output("run-attached", "data"),
        Input("run-attach", "data"),
        State("run-id", "data"),
        State("run-shown", "data"),
    )

    @app.callback(Output("live", "children"), Input("run-pulse", "data"), prevent_initial_call=True)
    def show_pulse(now: Pulse | None) -> html.Div | None:
        if not now:
            raise PreventUpdate
        if now["deleted"]:
            return notice("caution", "This run has been deleted. Solve starts it afresh.")
        if not now["active"]:
            return None
        if now["place"]:
            return queue_place(now["place"], now["elapsed_s"])
        progress = Progress(**now["progress"]) if now["progress"] else None
        return live_bounds(
            progress, now["elapsed_s"], now["target_gap"], now["currency"], stopping=now["stopping"]
        )
