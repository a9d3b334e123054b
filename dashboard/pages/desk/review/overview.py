"""The strip of margins and the four charts that are always in view."""

from __future__ import annotations

from typing import Any

from dash import Dash, Input, Output, State, html

from dashboard.components import charts
from dashboard.figures import theme
from dashboard.figures.commitment import commitment_heatmap
from dashboard.figures.flows import tie_flows
from dashboard.figures.inertia import inertia_stack
from dashboard.figures.strip import margin_strip
from dashboard.figures.trajectories import frequency_trajectories
from dashboard.following import Shown
from dashboard.pages.desk.review.shown import review_of, view_of
from dashboard.services import Services

_STRIP_HELP = "The % of each limit that is spare: darker is tighter, red is over. Click an hour."
_WHOLE_DAY = ("margin-strip", "commitment-heatmap", "inertia-stack")


def layout() -> list[Any]:
    """The strip, over the charts."""
    header = html.Header([html.H2("Margins"), html.P(_STRIP_HELP, className="help")])
    strip = [header, charts.plot("margin-strip")]
    return [
        html.Section(strip, className="panel chart strip needs-schedule"),
        html.Div(charts.chart_panels(), id="charts", className="charts"),
    ]


def register(app: Dash, services: Services) -> None:
    """Add a callback for each thing that makes a chart change."""
    run = Input("run-shown", "data")

    @app.callback(
        [Output(chart, "figure") for chart in _WHOLE_DAY],
        run,
        State("hour", "value"),
        prevent_initial_call=True,
    )
    def draw_day(shown: Shown | None, choice: str) -> list[theme.Figure]:
        if not (review := review_of(services, shown)):
            return [_blank(chart) for chart in _WHOLE_DAY]
        study, schedule = review.study, review.schedule
        hour = charts.chosen_hour(study, schedule, choice)
        return [
            margin_strip(review, hour),
            commitment_heatmap(study, schedule, hour),
            inertia_stack(study, schedule, hour),
        ]

    @app.callback(
        Output("frequency-trajectories", "figure"),
        run,
        Input("hour", "value"),
        prevent_initial_call=True,
    )
    def draw_hour(shown: Shown | None, choice: str) -> theme.Figure:
        if not (review := review_of(services, shown)):
            return _blank("frequency-trajectories")
        study, schedule = review.study, review.schedule
        return frequency_trajectories(study, schedule, charts.chosen_hour(study, schedule, choice))

    @app.callback(
        Output("tie-flows", "figure"),
        run,
        Input("flow", "value"),
        State("hour", "value"),
        prevent_initial_call=True,
    )
    def draw_flows(shown: Shown | None, flow: str, choice: str) -> theme.Figure:
        view = view_of(services, shown)
        if not (view and view.schedule):
            return _blank("tie-flows")
        hour = charts.chosen_hour(view.study, view.schedule, choice)
        return tie_flows(view.study, charts.chosen_flows(view.flows, flow), hour)


def _blank(chart: str) -> theme.Figure:
    return theme.blank(charts.CHARTS[chart][1] if chart in charts.CHARTS else "")
