"""Choosing, uploading and downloading a case, and its controls."""

from __future__ import annotations

from typing import Any

import dash_bootstrap_components as dbc
from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html, no_update, set_props
from dash.exceptions import PreventUpdate

from dashboard.components.fields import field_id, slider_id
from dashboard.components.notices import icon, notice
from dashboard.components.settings_form import LEVERS, options_form, settings_form
from dashboard.pages.desk.opening import Opening
from dashboard.services import Services
from dashboard.uploads import MOST_UPLOAD_MB, Upload, file_name, read_upload
from engine.analysis.wording import counted, period
from engine.case import Case, CaseError, case_bytes


def layout(services: Services, opened: Opening) -> list[Any]:
    """The case picker and the form, set to the case or the run that was opened."""
    case, study = opened.case, opened.view.study if opened.view else None
    upload = dbc.Button(
        [icon("upload"), "Upload a case"],
        color="light",
        title="A workbook, a zip or several CSV files. You can drop them here.",
    )
    download = dbc.Button(
        [icon("download"), "Workbook"],
        id="download-case",
        color="light",
        title="Download this case as a workbook, to edit and upload again.",
    )
    actions = [
        dcc.Upload(
            upload, id="upload", multiple=True, className_active="drop-active", style_active={}
        ),
        download,
    ]
    picker = [
        html.Label("Case", htmlFor="case", className="eyebrow"),
        dbc.Select(_choices(services), opened.case_id, id="case"),
        html.P(_sizes(case), id="case-sizes", className="help"),
        html.Div(actions, className="case-actions"),
    ]
    return [
        html.Section(picker),
        html.Div(settings_form(case, study), id="settings"),
        options_form(opened.options),
        dcc.Store(id="case-id", data=opened.run.case_id if opened.run else opened.case_id),
        dcc.Store(id="upload-files"),
        dcc.Store(id="upload-limit", data=MOST_UPLOAD_MB * 10**6),
        dcc.Download(id="download"),
    ]


def register(app: Dash, services: Services) -> None:
    """Add the callbacks of the case picker and the sliders."""
    app.clientside_callback(
        ClientsideFunction("desk", "takeUpload"),
        Output("upload-files", "data"),
        Output("upload", "contents"),
        Input("upload", "contents"),
        State("upload", "filename"),
        State("upload-limit", "data"),
        prevent_initial_call=True,
    )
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
        Output("case", "options"),
        Output("case", "value"),
        Output("upload-faults", "children"),
        Input("upload-files", "data"),
        running=[(Output("case", "disabled"), True, False)],
        prevent_initial_call=True,
    )
    def add_case(upload: Upload | None) -> tuple[Any, Any, Any]:
        if not upload:
            raise PreventUpdate
        try:
            case = read_upload(upload)
        except CaseError as error:
            headline = "The upload cannot be used, so the case is as it was."
            return no_update, no_update, notice("alarm", headline, error.faults)
        case_id = services.cases.add(case)
        return _choices(services), case_id, None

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

    @app.callback(Input("case-id", "data"), Input("run-id", "data"), prevent_initial_call=True)
    def forget_upload_faults(*_moved_on: str) -> None:
        set_props("upload-faults", {"children": None})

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


def _choices(services: Services) -> list[dict[str, str]]:
    return [{"label": label, "value": key} for key, label in services.cases.labels().items()]


def _sizes(case: Case) -> str:
    counts = {
        "unit": len(case.units),
        "farm": len(case.wind_farms),
        "bus": len(case.buses),
        period(case.settings): len(case.hours),
        "scenario": len(case.scenarios),
    }
    return ", ".join(counted(count, noun) for noun, count in counts.items() if count)
