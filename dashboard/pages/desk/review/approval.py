"""Signing the run on screen, and taking that back."""

from __future__ import annotations

from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Input, Output, State, ctx, dcc, html

from dashboard.components.notices import icon
from dashboard.following import Shown
from dashboard.services import Services
from engine.runs import JobState, RunError
from engine.runs.files import explain

_ASK = (
    "Withdraw the approval? The next day will no longer start from this run, and it can be deleted."
)


def layout() -> html.Div:
    """A name and a button, or else who has approved."""
    name = dbc.Input(
        id="approve-name", placeholder="Your name", autocomplete="name", persistence=True
    )
    form = [
        html.Label("Name to approve under", htmlFor="approve-name", className="visually-hidden"),
        name,
        dbc.Button([icon("pen"), "Approve"], id="approve", color="light"),
    ]
    withdraw = dcc.ConfirmDialogProvider(
        dbc.Button("Withdraw", color="light"), id="withdraw", message=_ASK
    )
    parts = [
        html.Div(form, id="approve-form", hidden=True),
        html.Span(id="approval", role="status"),
        html.Div(withdraw, id="withdraw-form", hidden=True),
    ]
    return html.Div(parts, className="approval")


def register(app: Dash, services: Services) -> None:
    """One callback shows the approval as it is stored, after any change to it."""

    @app.callback(
        Output("approval", "children"),
        Output("approve-form", "hidden"),
        Output("withdraw-form", "hidden"),
        Input("run-shown", "data"),
        Input("approve", "n_clicks"),
        Input("approve-name", "n_submit"),
        Input("withdraw", "submit_n_clicks"),
        State("approve-name", "value"),
        prevent_initial_call=True,
    )
    def show(shown: Shown | None, *values: Any) -> tuple[Any, bool, bool]:
        if not shown or JobState(**shown["state"]).active:
            return None, True, True
        run, refusal = services.runs.open(shown["run_id"]), None
        try:
            if ctx.triggered_id == "withdraw":
                run.withdraw_approval()
            elif ctx.triggered_id in {"approve", "approve-name"}:
                run.approve(values[-1] or "")
        except (RunError, OSError) as error:
            refusal = html.Span(
                [icon("exclamation-octagon-fill"), f" Not done: {explain(error)}."],
                className="alarm",
            )
        if approval := run.approval:
            words = str(approval)
            return [icon("patch-check"), f" {words[0].upper()}{words[1:]}"], True, False
        return refusal, False, True
