"""The list of independent checks."""

from __future__ import annotations

from typing import Any

from dash import Dash, Input, Output, State, html

from dashboard.components.checks import ANCHOR, check_list, outcome_of
from dashboard.following import Shown
from dashboard.pages.desk.review.shown import view_of
from dashboard.services import Services
from engine.runs import JobState

_HOW = "Recomputed from the case and the stored result, by code that shares nothing with the model."


def layout() -> list[Any]:
    """A panel that the mark beside the verdict leads to."""
    header = html.Header([html.H2("Independent check"), html.P(_HOW, className="help")])
    parts = [header, html.Div(id="checks")]
    return [html.Section(parts, id=ANCHOR, className="panel chart verification needs-schedule")]


def register(app: Dash, services: Services) -> None:
    """Fill the panel for the run on screen."""

    @app.callback(
        Output("checks", "children"),
        Input("glance-drawn", "data"),
        State("run-shown", "data"),
        prevent_initial_call=True,
    )
    def fill(_drawn: object, shown: Shown | None) -> Any:
        if not (shown and (view := view_of(services, shown))):
            return None
        return check_list(outcome_of(view, JobState(**shown["state"])))
