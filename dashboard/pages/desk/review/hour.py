"""The one selected hour. The browser moves its outline without asking the server."""

from __future__ import annotations

from typing import Any

import dash_bootstrap_components as dbc
from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html

from dashboard.components.notices import icon

HOURLY_CHARTS = (
    "margin-strip",
    "commitment-heatmap",
    "inertia-stack",
    "tie-flows",
    "binding-events",
    "response-held",
    "store-levels",
    "load-and-wind",
    "dispatch-stack",
    "worth-energy",
    "worth-reserve",
    "worth-inertia",
    "worth-loss",
)


def stepper() -> list[Any]:
    """The selected hour between a button to each neighbour."""

    def button(name: str, side: str, label: str) -> dbc.Button:
        content = [icon(f"chevron-{side}"), html.Span(label, className="visually-hidden")]
        return dbc.Button(content, id=name, color="light", title=label)

    return [
        button("hour-before", "left", "Earlier"),
        html.Span(id="hour-name", className="hour-name"),
        button("hour-after", "right", "Later"),
        dcc.Store(id="day"),
    ]


def register(app: Dash) -> None:
    """Add the callbacks that pick the hour, and those that mark it."""

    def in_browser(function: str, *dependencies: Any, at_once: bool = False) -> None:
        app.clientside_callback(
            ClientsideFunction("review", function), *dependencies, prevent_initial_call=not at_once
        )

    hour, day = Input("hour", "value"), State("day", "data")
    clicks = [Input(chart, "clickData", allow_optional=True) for chart in HOURLY_CHARTS]
    steps = [Input("hour-before", "n_clicks"), Input("hour-after", "n_clicks")]
    in_browser("pickHour", *clicks, day)
    in_browser("stepHour", *steps, State("hour", "value"), day)
    in_browser(
        "nameHour", Output("hour-name", "children"), hour, Input("day", "data"), at_once=True
    )
    for chart in HOURLY_CHARTS:
        figure = Input(chart, "figure", allow_optional=True)
        in_browser("markHour", hour, figure, day, State(chart, "id", allow_optional=True))
