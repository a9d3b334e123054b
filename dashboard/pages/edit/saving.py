"""Checking the edits as they are made, and saving them as a new version."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import dash_bootstrap_components as dbc
import pandas as pd
from dash import ClientsideFunction, Dash, Input, Output, State, ctx, html, no_update

from dashboard.components.banner import banner
from dashboard.components.fields import field, field_id
from dashboard.components.notices import icon, notice
from dashboard.origin import CaseOrigin
from dashboard.pages.edit import tables
from dashboard.pages.edit.status import as_status
from dashboard.services import Services
from engine.case import Case, CaseError, Fault, Setting
from engine.case.edits import Edits, Version, apply_edits, row_name
from engine.case.faults import listed
from engine.case.values import Range
from engine.review.wording import counted

_SCALES = (
    Setting(
        "edit-load", 100, "Load", "Of the case's, in every hour.", unit="%", range=Range(0, 1000)
    ),
    Setting(
        "edit-wind",
        100,
        "Wind",
        "Of the case's, in every scenario, up to each farm's capacity.",
        unit="%",
        range=Range(0, 1000),
    ),
)


def fields() -> list[html.Section]:
    """The two scales, and the new version's name."""
    name = [
        html.Label("Name", htmlFor="edit-name"),
        dbc.Input(id="edit-name", type="text", autocomplete="off", maxlength=200),
        html.P("Left blank, it is named for what changed.", className="help"),
    ]
    return [
        html.Section(
            [html.H2("Scale", className="eyebrow"), *(field(s, s.default) for s in _SCALES)]
        ),
        html.Section(
            [html.H2("New version", className="eyebrow"), html.Div(name, className="field wide")]
        ),
    ]


def buttons() -> html.Div:
    """They stay in view however long the list of outages is."""
    solve = dbc.Button([icon("play-fill"), "Save and solve"], id="edit-solve", color="primary")
    return html.Div(
        [solve, dbc.Button("Save", id="edit-save", color="light")], className="side-actions"
    )


def register(app: Dash, services: Services) -> None:
    """Add the callbacks that check and save."""

    @app.callback(
        output=Output("edit-summary", "children"),
        inputs={"form": _form(Input)},
    )
    def check(form: dict[str, Any]) -> html.Div:
        try:
            return _account(_version(CaseOrigin(**form["origin"]).case(services), form))
        except CaseError as error:
            return _unsaved(notice("alarm", "These edits cannot be saved yet.", error.faults))

    @app.callback(
        output=[
            Output("edit-go", "data"),
            Output("edit-summary", "children", allow_duplicate=True),
        ],
        inputs={"_clicks": [Input("edit-save", "n_clicks"), Input("edit-solve", "n_clicks")]},
        state={"form": _form(State), "name": State("edit-name", "value")},
        prevent_initial_call=True,
    )
    def save(_clicks: list[int], form: dict[str, Any], name: str | None) -> tuple[Any, Any]:
        origin = CaseOrigin(**form["origin"])
        try:
            version = _version(origin.case(services), form)
        except CaseError as error:
            return no_update, _unsaved(
                notice("alarm", "Not saved. Your edits are kept.", error.faults)
            )
        if not version.changes:
            return no_update, notice("caution", "Nothing has changed, so there is nothing to save.")
        typed = "".join(filter(str.isprintable, name or "")).strip()
        case = version.case.with_settings(name=typed or version.case.name)
        note = listed(version.changes, 2) if typed else None
        case_id = services.cases.add(case, parent_id=origin.library_id(services), note=note)
        if ctx.triggered_id == "edit-save":
            return f"/?case={case_id}", no_update
        options = origin.read(services)[1]
        run = services.runs.submit(case, options, case_id=case_id, parent_id=origin.run_id)
        return f"/?run={run.id}", no_update

    app.clientside_callback(
        ClientsideFunction("address", "go"),
        Input("edit-go", "data"),
        prevent_initial_call=True,
    )


def _form(kind: type[Input] | type[State]) -> dict[str, Any]:
    return {
        "origin": kind("edit-origin", "data"),
        "status": kind("edit-status", "data"),
        "scales": [kind(field_id(scale.name), "value") for scale in _SCALES],
        "rows": {table: kind(tables.grid_id(table), "rowData") for table in tables.EDITABLE},
        # A grid changes its rows in place, which alone would call nothing.
        "typed": [kind(tables.grid_id(table), "cellValueChanged") for table in tables.EDITABLE],
    }


def _version(case: Case, form: dict[str, Any]) -> Version:
    """Raise CaseError with every fault, placed as the page shows things."""
    faults, scales = [], []
    for scale, typed in zip(_SCALES, form["scales"], strict=True):
        try:
            percent: Any = scale.parse(typed)
        except ValueError as error:
            percent = 100
            faults.append(Fault(scale.label, None, None, str(error)))
        scales.append(percent / 100)
    frames = {table: tables.frame(table, rows) for table, rows in form["rows"].items()}
    edits = Edits(frames, as_status(form["status"]), *scales)
    try:
        version = apply_edits(case, edits)
    except CaseError as error:
        faults += (_placed(frames, fault) for fault in error.faults)
    if faults:
        raise CaseError(faults)
    return version


def _placed(frames: dict[str, pd.DataFrame], fault: Fault) -> Fault:
    """The page has names where a file has row numbers."""
    if fault.table == "unit_status":
        return Fault("Out or forced on", None, None, fault.cause)
    if fault.table in frames and fault.row:
        index = frames[fault.table].index
        named = index.to_frame().iloc[fault.row - 2].fillna("").all()
        place = (
            row_name(index.names, index[fault.row - 2]) if named else f"A new row of {fault.table}"
        )
        return replace(fault, table=place, row=None)
    return fault


def _account(version: Version) -> html.Div:
    if not (changes := version.changes):
        how = (
            "Change a cell, take a unit out, or scale the load or the wind. Saving makes a new "
            "version of the case, and the original stays."
        )
        return banner("idle", "No changes yet.", how, shape="pencil-square")
    detail = [
        html.P(" · ".join(changes)),
        html.Ul([*map(html.Li, version.consequences)]) if version.consequences else None,
    ]
    headline = f"{counted(len(changes), 'change')}, ready to save"
    return _unsaved(banner("normal", headline, detail, shape="pencil-square"))


def _unsaved(message: html.Div) -> html.Div:
    """While this is on the page, `assets/address.js` asks before leaving it."""
    return html.Div(message, className="unsaved")
