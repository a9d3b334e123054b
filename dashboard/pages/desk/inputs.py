"""Choosing, uploading and downloading a case, and its controls."""

from __future__ import annotations

from typing import Any

import dash_bootstrap_components as dbc
from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html

from dashboard.components.fields import field_id, slider_id
from dashboard.components.notices import icon
from dashboard.components.settings_form import LEVERS, options_form, settings_form
from dashboard.pages.desk import uploading
from dashboard.pages.desk.opening import Opening
from dashboard.services import Services
from dashboard.uploads import file_name
from engine.case import Case, case_bytes
from engine.review.wording import counted, period


def layout(services: Services, opened: Opening) -> list[Any]:
    """The case picker and the form, set to the case or the run that was opened."""
    case, system = opened.case, opened.view.system if opened.view else None
    download = dbc.Button(
        [icon("download"), "Workbook"],
        id="download-case",
        color="light",
        title="Download this case as a workbook, to edit and upload again.",
    )
    picker = [
        html.Label("Case", htmlFor="case", className="eyebrow"),
        dbc.Select(uploading.choices(services), opened.case_id, id="case"),
        html.P(_sizes(case), id="case-sizes", className="help"),
        html.Div([uploading.box(), download], className="case-actions"),
    ]
    return [
        html.Section(picker),
        html.Div(settings_form(case, system), id="settings"),
        options_form(opened.options),
        dcc.Store(id="case-id", data=opened.run.case_id if opened.run else opened.case_id),
        *uploading.stores(),
        dcc.Download(id="download"),
    ]


def register(app: Dash, services: Services) -> None:
    """Add the callbacks of the case picker and the sliders."""
    uploading.register(app, services)
    app.clientside_callback(
        ClientsideFunction("desk", "nameCase"),
        Input("case", "value"),
        State("run-id", "data"),
        prevent_initial_call=True,
    )
    for name in LEVERS:
        pair = (field_id(name), slider_id(name))
        app.clientside_callback(
            ClientsideFunction("desk", "linkSlider"),
            [Output(control, "value") for control in pair],
            [Input(control, "value") for control in pair],
            prevent_initial_call=True,
        )

    @app.callback(
        Output("case-id", "data"),
        Output("case-sizes", "children"),
        Output("settings", "children"),
        Input("case", "value"),
        prevent_initial_call=True,
    )
    def open_case(case_id: str) -> tuple[str, str, list[Any]]:
        case = services.cases.open(case_id)
        return case_id, _sizes(case), settings_form(case)

    @app.callback(
        Output("download", "data"),
        Input("download-case", "n_clicks"),
        State("case", "value"),
        running=[(Output("download-case", "disabled"), True, False)],
        prevent_initial_call=True,
    )
    def download_case(_clicks: int, case_id: str) -> Any:
        case = services.cases.open(case_id)
        return dcc.send_bytes(case_bytes(case, "xlsx"), file_name(case, "xlsx"))


def _sizes(case: Case) -> str:
    counts = {
        "unit": len(case.units),
        "farm": len(case.wind_farms),
        "bus": len(case.buses),
        period(case.settings): len(case.hours),
        "scenario": len(case.scenarios),
    }
    return ", ".join(counted(count, noun) for noun, count in counts.items() if count)
