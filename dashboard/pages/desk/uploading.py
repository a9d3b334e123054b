"""The upload box: a case or another tool's source, and what was assumed in reading it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from dash import Dash, Input, Output, State, ctx, dcc, html, set_props
from dash.exceptions import PreventUpdate

from dashboard.components.file_slot import SlotFile, file_box, register_box
from dashboard.components.notices import notice
from dashboard.pages.desk import import_choices
from dashboard.pages.desk.import_choices import Answers
from dashboard.services import Services
from dashboard.uploads import read_upload
from engine.case import Case, CaseError
from engine.case.limits import MOST_UPLOAD_MB
from engine.importers import DateNeededError, Imported
from engine.importers.request import ColumnNeededError

_BUSY = [(Output("case", "disabled"), True, False)]
_TOMORROW = dcc.Link("Tomorrow.", href="/tomorrow")


def box() -> html.Div:
    """The button, which also takes dropped files."""
    purpose = (
        "A workbook, a zip or several CSV files; or RTS-GMLC, pglib-uc, Egret or PyPSA; or "
        "MATPOWER, or PSS/E RAW and DYR, with your tables named load, wind and costs. "
        "You can drop them here."
    )
    return file_box("case-files", "Upload a case", purpose, MOST_UPLOAD_MB, multiple=True)


def store() -> dcc.Store:
    """The case that the notes on screen are about."""
    return dcc.Store(id="upload-case")


def choices(services: Services) -> list[dict[str, str]]:
    """The options of the case picker."""
    return [{"label": label, "value": key} for key, label in services.cases.labels().items()]


def select(services: Services, case: Case, said: list[Any]) -> None:
    """From a callback: keep a new case, choose it in the picker, and say this about it."""
    case_id = services.cases.add(case)
    set_props("upload-case", {"data": case_id})
    set_props("case", {"options": choices(services), "value": case_id})
    set_props("upload-faults", {"children": said})


def notes_box(headline: str, notes: Iterable[str]) -> html.Div:
    """What was assumed in making a case."""
    return html.Div(notice("normal", headline, notes), className="upload-notes")


def register(app: Dash, services: Services) -> None:
    """Add the callbacks of the upload box."""
    register_box(app, "case-files")
    app.clientside_callback(
        "said => { if (said) window.scrollTo(0, 0); }",
        Input("upload-faults", "children"),
        prevent_initial_call=True,
    )

    @app.callback(Input("case-files", "data"), running=_BUSY, prevent_initial_call=True)
    def add_case(files: list[SlotFile] | None) -> None:
        if not files:
            raise PreventUpdate
        try:
            _import(services, files, {})
        except CaseError as error:
            headline = "The upload cannot be used, so the case is as it was."
            way: list[Any] = [
                "A unit list and forecasts, under any names and headings, go in on ",
                _TOMORROW,
            ]
            said = [notice("alarm", headline, error.faults), html.P(way, className="help")]
            set_props("upload-faults", {"children": said})

    @app.callback(
        inputs={"clicks": Input("import-go", "n_clicks")},
        state={"files": State("case-files", "data"), **import_choices.STATE},
        running=_BUSY,
        prevent_initial_call=True,
    )
    def answer(
        clicks: int | None, files: list[SlotFile], earlier: Answers, typed: dict[str, str | None]
    ) -> None:
        if not clicks:
            raise PreventUpdate
        try:
            _import(services, files, earlier | {n: v for n, v in typed.items() if v is not None})
        except ValueError as error:
            faults = getattr(error, "faults", [error])
            said = notice("alarm", "This cannot be imported.", faults)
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


def _import(services: Services, files: list[SlotFile], answers: Answers) -> None:
    """Keep the case, or ask what it leaves open. Raises ValueError."""
    said: list[Any]
    try:
        imported = read_upload(files, import_choices.extras_of(answers))
    except DateNeededError as days:
        if "date" in answers:
            raise
        said = [import_choices.day_question(days, answers)]
    except ColumnNeededError as columns:
        said = [import_choices.column_question(columns, answers)]
    else:
        said = [import_choices.area_question(imported.case, answers), _notes(imported)]
        select(services, imported.case, [part for part in said if part is not None])
        return
    set_props("upload-faults", {"children": said})


def _notes(imported: Imported) -> html.Div | None:
    if not imported.notes:
        return None
    headline = f"Imported from {imported.format}. Review what was assumed or left out:"
    if imported.format == "case":
        headline = "The case is ready. Check that it was read as you meant:"
    return notes_box(headline, imported.notes)
