"""What can be done with the ticked runs: open, compare, stop and delete."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import dash_bootstrap_components as dbc
from dash import ClientsideFunction, Dash, Input, Output, State, html, set_props

from dashboard.components.notices import icon
from dashboard.pages.history.rows import Row
from dashboard.services import Services
from engine.review.wording import counted
from engine.runs import Run, RunError

_BUTTONS = {
    "open": ("box-arrow-in-right", "Open"),
    "compare": ("layout-split", "Compare selected"),
    "stop": ("stop-fill", "Stop"),
    "delete": ("trash", "Delete"),
}
_TICKED = State("history-grid", "selectedRows")


def buttons() -> list[dbc.Button]:
    """Each is enabled when the ticked runs suit it."""
    return [
        dbc.Button([icon(shape), text], id=f"history-{name}", color="light", disabled=True)
        for name, (shape, text) in _BUTTONS.items()
    ]


def confirmation() -> dbc.Modal:
    """Asked before anything is deleted."""
    answers = [
        dbc.Button("Keep", id="history-keep", color="light"),
        dbc.Button([icon("trash"), "Delete for good"], id="history-confirm", color="danger"),
    ]
    parts = [
        dbc.ModalHeader(html.H2(id="history-question"), close_button=False),
        dbc.ModalBody(id="history-doomed"),
        dbc.ModalFooter(answers),
    ]
    return dbc.Modal(
        parts, id="history-dialog", centered=True, fade=False, labelledby="history-question"
    )


def register(app: Dash, services: Services) -> None:
    """Add the buttons' callbacks."""
    runs = services.runs

    def still_there(ticked: list[Row]) -> list[Run]:
        found = []
        for row in ticked:
            with suppress(RunError):
                found.append(runs.open(row["id"]))
        return found

    app.clientside_callback(
        ClientsideFunction("history", "offer"),
        [Output(f"history-{name}", "disabled") for name in _BUTTONS],
        Output("history-open", "href"),
        Output("history-compare", "href"),
        Input("history-grid", "selectedRows"),
        Input("history-grid", "rowData"),
    )

    @app.callback(Input("history-stop", "n_clicks"), _TICKED, prevent_initial_call=True)
    def stop(_clicks: int, ticked: list[Row]) -> None:
        with runs.queue.lock:
            for row in ticked:
                runs.stop_if_active(row["id"])

    @app.callback(
        Output("history-question", "children"),
        Output("history-doomed", "children"),
        Output("history-dialog", "is_open"),
        Input("history-delete", "n_clicks"),
        _TICKED,
        prevent_initial_call=True,
    )
    def ask(_clicks: int, ticked: list[Row]) -> tuple[str, list[Any], bool]:
        doomed = still_there(ticked)
        warning = "The result and the log are removed for everyone, and links to them stop working."
        if any(run.state().active for run in doomed):
            warning += " A solve that is under way is ended."
        names = html.Ul([html.Li(run.label) for run in doomed], tabIndex=0)
        return f"Delete {counted(len(doomed), 'run')}?", [names, html.P(warning)], True

    @app.callback(Input("history-keep", "n_clicks"), prevent_initial_call=True)
    def keep(_clicks: int) -> None:
        set_props("history-dialog", {"is_open": False})

    @app.callback(
        Output("history-changed", "data"),
        Input("history-confirm", "n_clicks"),
        _TICKED,
        prevent_initial_call=True,
    )
    def delete(clicks: int, ticked: list[Row]) -> int:
        set_props("history-dialog", {"is_open": False})
        with runs.queue.lock:
            for run in still_there(ticked):
                runs.delete(run.id)
        return clicks
