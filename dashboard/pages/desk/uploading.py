"""The upload box: a case or another tool's source, and what was assumed in reading it."""

from __future__ import annotations

import datetime as dt
from typing import Any

import dash_bootstrap_components as dbc
from dash import ClientsideFunction, Dash, Input, Output, State, ctx, dcc, html, set_props
from dash.exceptions import PreventUpdate

from dashboard.components.notices import icon, notice
from dashboard.services import Services
from dashboard.uploads import MOST_UPLOAD_MB, Upload, read_upload
from engine.case import CaseError
from engine.importers import DateNeededError, Extras, Imported
from engine.importers.request import SCENARIOS

_BUSY = [(Output("case", "disabled"), True, False)]
_TOMORROW = dcc.Link("Tomorrow.", href="/tomorrow")


def box() -> dcc.Upload:
    """The button, which also takes dropped files."""
    button = dbc.Button(
        [icon("upload"), "Upload a case"],
        color="light",
        title="A workbook, a zip or several CSV files; or RTS-GMLC, pglib-uc, PyPSA, or MATPOWER "
        "with your load and wind tables. You can drop them here.",
    )
    return dcc.Upload(
        button, id="upload", multiple=True, className_active="drop-active", style_active={}
    )


def stores() -> list[dcc.Store]:
    """The files, their greatest size, and the case that the notes on screen are about."""
    return [
        dcc.Store(id="upload-files"),
        dcc.Store(id="upload-limit", data=MOST_UPLOAD_MB * 10**6),
        dcc.Store(id="upload-case"),
    ]


def choices(services: Services) -> list[dict[str, str]]:
    """The options of the case picker."""
    return [{"label": label, "value": key} for key, label in services.cases.labels().items()]


def register(app: Dash, services: Services) -> None:
    """Add the callbacks of the upload box."""
    app.clientside_callback(
        ClientsideFunction("desk", "takeUpload"),
        Output("upload-files", "data"),
        Output("upload", "contents"),
        Input("upload", "contents"),
        State("upload", "filename"),
        State("upload-limit", "data"),
        prevent_initial_call=True,
    )

    @app.callback(Input("upload-files", "data"), running=_BUSY, prevent_initial_call=True)
    def add_case(upload: Upload | None) -> None:
        if not upload:
            raise PreventUpdate
        try:
            _keep(services, read_upload(upload))
        except DateNeededError as days:
            set_props("upload-faults", {"children": _day_form(days)})
        except CaseError as error:
            headline = "The upload cannot be used, so the case is as it was."
            way: list[Any] = [
                "A unit list and forecasts, under any names and headings, go in on ",
                _TOMORROW,
            ]
            said = [notice("alarm", headline, error.faults), html.P(way, className="help")]
            set_props("upload-faults", {"children": said})

    @app.callback(
        Input("import-day", "n_clicks"),
        State("upload-files", "data"),
        [State(f"import-{name}", "value") for name in ("date", "scenarios", "seed")],
        running=_BUSY,
        prevent_initial_call=True,
    )
    def add_day(clicks: int | None, upload: Upload, *typed: Any) -> None:
        if not clicks:
            raise PreventUpdate
        try:
            _keep(services, read_upload(upload, _extras(*typed)))
        except ValueError as error:
            faults = getattr(error, "faults", [error])
            said = notice("alarm", "This day cannot be imported.", faults)
            set_props("import-faults", {"children": said})

    @app.callback(
        Input("case-id", "data"),
        Input("run-id", "data"),
        State("upload-case", "data"),
        prevent_initial_call=True,
    )
    def forget_upload(case_id: str, _run_id: str, uploaded_id: str | None) -> None:
        if case_id != uploaded_id or "run-id.data" in ctx.triggered_prop_ids:
            set_props("upload-faults", {"children": None})


def _keep(services: Services, imported: Imported) -> None:
    case_id = services.cases.add(imported.case)
    set_props("upload-case", {"data": case_id})
    set_props("upload-faults", {"children": _notes(imported)})
    set_props("case", {"options": choices(services), "value": case_id})


def _extras(date: str | None, scenarios: str | None, seed: str | None) -> Extras:
    try:
        day = dt.date.fromisoformat(date or "")
    except ValueError:
        raise ValueError("Date: choose a day.") from None
    try:
        return Extras(day, int(scenarios) if scenarios else None, int(seed or 0))
    except ValueError:
        raise ValueError("Scenarios and seed must be whole numbers.") from None


def _notes(imported: Imported) -> html.Div | None:
    if not imported.notes:
        return None
    headline = f"Imported from {imported.format}. Review what was assumed or left out:"
    if imported.format == "case":
        headline = "The case is ready. Check that it was read as you meant:"
    return html.Div(notice("normal", headline, imported.notes), className="upload-notes")


def _day_form(days: DateNeededError) -> html.Section:
    def field(name: str, label: str, **props: Any) -> html.Div:
        control = dbc.Input(id=f"import-{name}", **props)
        return html.Div([html.Label(label, htmlFor=control.id), control])

    first, last = str(days.first), str(days.last)
    fields = [
        field("date", "Date", type="date", value=first, min=first, max=last),
        field("scenarios", "Wind scenarios", inputmode="numeric", placeholder=str(SCENARIOS)),
        field("seed", "Seed", inputmode="numeric", placeholder="0"),
        dbc.Button("Import this day", id="import-day"),
    ]
    how = (
        f"It runs from {first} to {last}. Each wind scenario adds another day's forecast error to "
        "this day's forecast, and the seed picks those days."
    )
    parts = [
        html.H2("Which day of RTS-GMLC?"),
        html.P(how, className="help"),
        html.Div(fields, className="import-fields"),
        html.Div(id="import-faults"),
    ]
    return html.Section(parts, className="panel import-day")
