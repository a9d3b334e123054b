"""Choosing, uploading and downloading a case, and its controls."""

from __future__ import annotations

from typing import Any

import dash_bootstrap_components as dbc
from dash import ALL, ClientsideFunction, Dash, Input, Output, State, ctx, dcc, html, set_props

from dashboard.components.fields import field_id, slider_id
from dashboard.components.notices import icon, notice
from dashboard.components.settings_form import (
    FIELDS,
    LEVERS,
    PRODUCTS,
    options_form,
    set_controls,
    settings_form,
)
from dashboard.pages.desk import uploading
from dashboard.pages.desk.opening import Opening, case_values, run_values
from dashboard.services import Services
from dashboard.uploads import file_name
from engine.case import Case, CaseError, case_bytes
from engine.case.operators import OPERATORS, PRESET_SETTINGS
from engine.review.wording import counted, date_text, period


def layout(services: Services, opened: Opening) -> list[Any]:
    """The case picker and the form, set to the case or the run that was opened."""
    case = opened.case
    download = dbc.Button(
        [icon("download"), "Workbook"],
        id="download-case",
        color="light",
        title="Download this case as a workbook, to edit and upload again.",
    )
    choices = {name: operator.title for name, operator in OPERATORS.items()} | {
        "": "The case's own"
    }
    presets = dbc.DropdownMenu(
        [dbc.DropdownMenuItem(title, id={"preset": name}) for name, title in choices.items()],
        label="Limits and products of…",
        id="presets",
        color="light",
    )
    picker = [
        html.Label("Case", htmlFor="case", className="eyebrow"),
        dbc.Select(uploading.choices(services), opened.case_id, id="case"),
        html.P(_sizes(case), id="case-sizes", className="help"),
        html.Div([uploading.box(), download], className="case-actions"),
        presets,
    ]
    form = html.Div([html.Div(settings_form(case), id="settings"), options_form(opened.options)])
    for name, value in opened.typed.items():
        form[field_id(name)].value = value
    return [
        html.Section(picker),
        form,
        dcc.Store(id="case-id", data=opened.known_as),
        dcc.Store(id="case-values", data=case_values(services, opened.case_id)),
        dcc.Store(
            id="run-values", data=run_values(opened.run, opened.run.case()) if opened.run else {}
        ),
        uploading.store(),
        dcc.Download(id="download"),
    ]


def register(app: Dash, services: Services) -> None:
    """Add the callbacks of the case picker and the sliders."""
    uploading.register(app, services)
    app.clientside_callback(
        ClientsideFunction("desk", "nameInAddress"),
        *(Input(store, "data") for store in ("case-id", "case-values", "run-values")),
        *(Input(field_id(name), "value") for name in FIELDS),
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
        Output("case-values", "data"),
        Output("case-sizes", "children"),
        Output("settings", "children"),
        Input("case", "value"),
        prevent_initial_call=True,
    )
    def open_case(case_id: str) -> tuple[str, dict[str, Any], str, list[Any]]:
        case = services.cases.open(case_id)
        return case_id, case_values(services, case_id), _sizes(case), settings_form(case)

    @app.callback(
        Input({"preset": ALL}, "n_clicks"), State("case", "value"), prevent_initial_call=True
    )
    def take_preset(clicks: list[int | None], case_id: str) -> None:
        if not (any(clicks) and ctx.triggered_id):
            return
        case, refusal = services.cases.open(case_id), None
        try:
            if name := ctx.triggered_id["preset"]:
                case = case.with_preset(name)
            set_controls(case, only=[*PRESET_SETTINGS, "operator", PRODUCTS])
        except CaseError as error:
            refusal = notice("alarm", "This case cannot take the preset.", error.faults)
        set_props("setting-faults", {"children": refusal})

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
        "store": len(case.table("storage")),
        "link": len(case.table("links")),
        "bus": len(case.buses),
        period(case.settings): len(case.hours),
        "scenario": len(case.scenarios),
    }
    sizes = ", ".join(counted(count, noun) for noun, count in counts.items() if count)
    return " · ".join(filter(None, [sizes, date_text(case.settings)]))
