"""Solve and Stop, and following a run while it lasts."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import dash_bootstrap_components as dbc
from dash import ClientsideFunction, Dash, Input, Output, State, ctx, html, no_update
from dash.exceptions import PreventUpdate

from dashboard.components.fields import field_id
from dashboard.components.live import live_bounds
from dashboard.components.notices import icon, notice
from dashboard.components.settings_form import FIELDS, read_form
from dashboard.following import PULSE_S, Pulse, Shown, follow
from dashboard.services import Services
from engine.case import CaseError
from engine.progress import Progress
from engine.runs import RunState


def buttons() -> html.Div:
    """Solve and Stop, which stay in view however long the form is."""
    solve = dbc.Button([icon("play-fill"), "Solve"], id="solve", color="primary")
    stop = dbc.Button([icon("stop-fill"), "Stop"], id="stop", color="light", disabled=True)
    return html.Div([solve, stop], className="side-actions")


def register(app: Dash, services: Services) -> None:
    """Add the callbacks that store a run, start it, follow it and stop it."""
    runs = services.runs

    # The case is an Input so that Dash holds a click back until a case being opened has arrived.
    @app.callback(
        output=[Output("run-id", "data"), Output("setting-faults", "children")],
        inputs={"_clicks": Input("solve", "n_clicks"), "case_id": Input("case-id", "data")},
        state={
            "values": {name: State(field_id(name), "value") for name in FIELDS},
            "previous": State("run-id", "data"),
        },
        prevent_initial_call=True,
    )
    def store_run(
        _clicks: int, case_id: str, values: dict[str, object], previous: str | None
    ) -> tuple[Any, Any]:
        if "solve.n_clicks" not in ctx.triggered_prop_ids:
            return no_update, None
        try:
            case, options = read_form(services.cases.open(case_id), values)
        except CaseError as error:
            return no_update, notice("alarm", "These settings cannot be solved.", error.faults)
        runs.stop_if_active(previous)
        return runs.create(case, options, case_id=case_id).id, None

    # This runs in another process, to which Windows pickles it: it may hold `runs` and no more.
    @app.callback(
        Output("run-ended", "data"),
        Input("run-id", "data"),
        background=True,
        interval=int(1000 * PULSE_S),
        progress=Output("run-pulse", "data"),
        running=[
            (Output("solve", "disabled"), True, False),
            (Output("stop", "disabled"), False, True),
        ],
        prevent_initial_call=True,
    )
    def solve(report: Callable[[Pulse], None], run_id: str) -> Pulse:
        run = runs.open(run_id)
        run.start()
        return follow(run, report)

    # Dash would hold back whatever depends on an Output of `solve` until the run had ended, so
    # the last pulse is passed on from outside the callback graph.
    app.clientside_callback(
        ClientsideFunction("desk", "passOnLastPulse"),
        Input("run-ended", "data"),
        prevent_initial_call=True,
    )

    @app.callback(Input("stop", "n_clicks"), State("run-id", "data"), prevent_initial_call=True)
    def stop(_clicks: int, run_id: str | None) -> None:
        runs.stop_if_active(run_id)

    @app.callback(
        Output("live", "children"),
        Output("run-shown", "data"),
        Input("run-pulse", "data"),
        State("run-shown", "data"),
        prevent_initial_call=True,
    )
    def show_pulse(pulse: Pulse | None, shown: Shown | None) -> tuple[Any, Any]:
        if not pulse:
            raise PreventUpdate
        live = None
        if RunState(**pulse["shown"]["state"]).active:
            progress = Progress(**pulse["progress"]) if pulse["progress"] else None
            live = live_bounds(
                progress, pulse["elapsed_s"], pulse["target_gap"], stopping=pulse["stopping"]
            )
        return live, no_update if pulse["shown"] == shown else pulse["shown"]
