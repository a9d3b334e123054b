"""Why no schedule exists, and a button for each change of settings that gives one."""

from __future__ import annotations

from typing import Any

import dash_bootstrap_components as dbc
from dash import ALL, Dash, Input, State, ctx, html, set_props
from dash.exceptions import PreventUpdate

from dashboard.components.notices import ICONS, icon
from dashboard.components.settings_form import set_controls
from dashboard.following import Shown
from dashboard.pages.desk import solving
from dashboard.pages.desk.review.shown import view_of
from dashboard.services import RunView, Services
from engine.results.diagnosis import Diagnosis
from engine.review.verdict import remedy_caveat


def layout() -> list[Any]:
    """Empty while there is nothing to explain."""
    return [html.Div(id="diagnosis", className="diagnosis")]


def explanation(view: RunView) -> list[html.Section] | None:
    """The causes and the remedies, if the run has a diagnosis."""
    diagnosis = view.result.diagnosis if view.result else None
    return [_causes(diagnosis), _remedies(diagnosis)] if diagnosis else None


def register(app: Dash, services: Services) -> None:
    """Add the callback that takes a remedy."""

    @app.callback(
        Input({"remedy": ALL}, "n_clicks"),
        State("run-shown", "data"),
        State("case-id", "data"),
        prevent_initial_call=True,
    )
    def take(clicks: list[int | None], shown: Shown | None, case_id: str) -> None:
        view = view_of(services, shown) if any(clicks) else None
        if not (view and view.result and view.result.diagnosis and ctx.triggered_id):
            raise PreventUpdate
        # A remedy was confirmed with the run's settings, whatever the controls have since become.
        remedy = view.result.diagnosis.remedies[ctx.triggered_id["remedy"]]
        case, run = view.case.with_settings(**remedy.settings), view.run
        known_as = case_id if case_id == run.case_id else None
        if known_as:
            set_controls(case, run.options)
        refusal = solving.start(
            services.runs, case, run.options, run.case_id, known_as=known_as, parent_id=run.id
        )
        set_props("setting-faults", {"children": refusal})


def _causes(diagnosis: Diagnosis) -> html.Section:
    items = [
        html.Li([icon(ICONS["alarm"]), html.Span(cause.text)], className="alarm")
        for cause in diagnosis.causes
    ]
    return html.Section([html.H2("Why"), html.Ul(items, className="findings")], className="panel")


def _remedies(diagnosis: Diagnosis) -> html.Section:
    parts: list[Any] = [html.H2("What would work")]
    if diagnosis.remedies:
        buttons = [
            dbc.Button([icon("play-fill"), remedy.text], id={"remedy": n}, color="light")
            for n, remedy in enumerate(diagnosis.remedies)
        ]
        text = "Any one is enough: a solve found a schedule with each. Click to set it and solve."
        parts += [html.P(text, className="muted"), html.Div(buttons, className="remedies")]
    if caveat := remedy_caveat(diagnosis):
        parts.append(html.P(caveat, className="muted"))
    return html.Section(parts, className="panel")
