"""Keeping what is previewed as a new version of the case."""

from __future__ import annotations

from typing import Any

import dash_bootstrap_components as dbc
from dash import ClientsideFunction, Dash, Input, Output, State, ctx, html, no_update

from dashboard.components.notices import icon, notice
from dashboard.origin import CaseOrigin
from dashboard.pages.scenarios import form
from dashboard.pages.scenarios.proposal import proposal_of
from dashboard.services import Services
from engine.case import CaseError


def buttons() -> html.Div:
    """They stay in view however long the form is."""
    solve = dbc.Button([icon("play-fill"), "Save and solve"], id="scenarios-solve", color="primary")
    save = dbc.Button("Save", id="scenarios-save", color="light")
    return html.Div([solve, save], className="side-actions")


def register(app: Dash, services: Services) -> None:
    """Add the callbacks that save, and then leave for Day ahead."""

    @app.callback(
        output=[
            Output("scenarios-go", "data"),
            Output("scenarios-summary", "children", allow_duplicate=True),
        ],
        inputs={"_clicks": [Input(f"scenarios-{name}", "n_clicks") for name in ("save", "solve")]},
        state={"asked": form.values(State)},
        prevent_initial_call=True,
    )
    def save(_clicks: list[int], asked: dict[str, Any]) -> tuple[Any, Any]:
        try:
            proposal = proposal_of(services, asked)
        except CaseError as error:
            return no_update, notice("alarm", "Not saved. Your entries are kept.", error.faults)
        if not proposal.version.changes:
            return no_update, notice("caution", "Nothing has changed, so there is nothing to save.")
        case_id = services.cases.add(proposal.version.case, parent_id=proposal.parent_id)
        if ctx.triggered_id == "scenarios-save":
            return f"/?case={case_id}", no_update
        options = CaseOrigin(**asked["origin"]).read(services)[1]
        run = services.runs.submit(proposal.version.case, options, case_id=case_id)
        return f"/?run={run.id}", no_update

    app.clientside_callback(
        ClientsideFunction("address", "go"),
        Input("scenarios-go", "data"),
        prevent_initial_call=True,
    )
