"""The hours, units, lines and scenarios as tables that follow the hour and the scenario."""

from __future__ import annotations

from typing import Any

import dash_bootstrap_components as dbc
from dash import ClientsideFunction, Dash, Input, Output, State, html, no_update, set_props

from dashboard.components import charts
from dashboard.components.review_table import TABLES, review_table
from dashboard.pages.desk.review import lazy
from dashboard.pages.desk.review.shown import review_of
from dashboard.services import Services

_GRID = "review-grid"


def layout() -> list[Any]:
    """One table at a time."""
    choice = dbc.RadioItems(TABLES, "hours", id="table-kind", inline=True)
    legend = html.Legend("Table to show", className="visually-hidden")
    header = [html.H2("Tables"), html.Fieldset([legend, choice])]
    header.append(html.P(id="table-note", className="help"))
    parts = [html.Header(header), html.Div(id="table")]
    return [lazy.panel("table", parts, "chart tables needs-schedule")]


def register(app: Dash, services: Services) -> None:
    """Fill the table, and let a click on a row pick its hour or scenario."""
    controls = [Input(name, "value") for name in ("table-kind", "hour", "scenario")]

    @app.callback(
        Output("table", "children"),
        Output("table-note", "children"),
        lazy.wanted(app, "table", Input("run-shown", "data"), *controls),
        State(_GRID, "columnDefs", allow_optional=True),
        State(_GRID, "style", allow_optional=True),
        prevent_initial_call=True,
    )
    def fill(wanted: list[Any], columns: object, style: object) -> Any:
        shown, kind, hour_choice, scenario_choice = wanted
        if not (review := review_of(services, shown)):
            return None, None
        hour = charts.chosen_hour(review.system, review.schedule, hour_choice)
        scenario = charts.chosen_scenario(review, scenario_choice)
        table, note = review_table(_GRID, review, kind, hour, scenario)
        if table is not None and (table.columnDefs, table.style) == (columns, style):
            set_props(_GRID, {"rowData": table.rowData})  # which keeps the sorting and filters
            return no_update, note
        return html.Div(table, key=kind), note

    app.clientside_callback(
        ClientsideFunction("review", "pickRow"),
        Input(_GRID, "cellClicked", allow_optional=True),
        prevent_initial_call=True,
    )
