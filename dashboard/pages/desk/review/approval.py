"""Signing the run on screen, and taking that back."""

from __future__ import annotations

from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Input, State, ctx, dcc, html, set_props

from dashboard.components.notices import icon
from dashboard.pages.desk.review.parts import place
from dashboard.services import Services
from engine.runs import JobState, Run, RunError
from engine.runs.files import explain

_ASK = (
    "Withdraw the approval? The next day will no longer start from this run, and it can be deleted."
)
PARTS = ("approval.children", "approve-form.hidden", "withdraw-form.hidden")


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


def standing(run: Run, state: JobState, refusal: Any = None) -> tuple[Any, bool, bool]:
    """The `PARTS`, for the approval as it is stored."""
    if state.active:
        return None, True, True
    if approval := run.approval:
        words = str(approval)
        return [icon("patch-check"), f" {words[0].upper()}{words[1:]}"], True, False
    return refusal, False, True


def register(app: Dash, services: Services) -> None:
    """Add the callback that approves and withdraws."""

    @app.callback(
        Input("approve", "n_clicks"),
        Input("approve-name", "n_submit"),
        Input("withdraw", "submit_n_clicks"),
        State("approve-name", "value"),
        State("run-shown", "data"),
        prevent_initial_call=True,
    )
    def change(*values: Any) -> None:
        *_, name, shown = values
        if not shown or (state := JobState(**shown["state"])).active:
            return
        run, refusal = services.runs.open(shown["run_id"]), None
        try:
            if ctx.triggered_id == "withdraw":
                run.withdraw_approval()
            else:
                run.approve(name or "")
        except (RunError, OSError) as error:
            refusal = html.Span(
                [icon("exclamation-octagon-fill"), f" Not done: {explain(error)}."],
                className="alarm",
            )
        for part, value in zip(PARTS, standing(run, state, refusal), strict=True):
            element, prop = place(part)
            set_props(element, {prop: value})
