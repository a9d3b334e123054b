"""What can be done with the ticked runs: open, compare, stop and delete."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import dash_bootstrap_components as dbc
from dash import ClientsideFunction, Dash, Input, Output, State, html

from dashboard.components.notices import icon
from dashboard.services import Services
from engine.case.faults import listed
from engine.review.wording import counted
from engine.runs import Run, RunError

_BUTTONS = {
    "open": ("box-arrow-in-right", "Open"),
    "compare": ("layout-split", "Compare selected"),
    "stop": ("stop-fill", "Stop"),
    "delete": ("trash", "Delete"),
}
_TICKED = State("history-ticked", "data")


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


def _question(chosen: list[Run]) -> tuple[str, list[Any]]:
    doomed, body = [run for run in chosen if not run.approval], []
    if doomed:
        warning = "The result and the log are removed for everyone, and links to them stop working."
        warning += " A solve that is under way is ended." * any(r.state().active for r in doomed)
        body = [html.Ul([html.Li(run.label) for run in doomed], tabIndex=0), html.P(warning)]
    if kept := listed([run.label for run in chosen if run.approval], 3):
        how = "To delete one, open it and withdraw the approval."
        body.append(html.P(f"Approved, and so kept: {kept}. {how}"))
    return f"Delete {counted(len(doomed), 'run')}?" if doomed else "Nothing can be deleted", body


def register(app: Dash, services: Services) -> None:
    """Add the buttons' callbacks."""
    runs = services.runs

    def still_there(run_ids: list[str]) -> list[Run]:
        found = []
        for run_id in run_ids:
            with suppress(RunError):
                found.append(runs.open(run_id))
        return found

    app.clientside_callback(
        ClientsideFunction("history", "offer"),
        [Output(f"history-{name}", "disabled") for name in _BUTTONS],
        Output("history-open", "href"),
        Output("history-compare", "href"),
        Input("history-ticked", "data"),
        Input("history-grid", "rowData"),
    )

    @app.callback(Input("history-stop", "n_clicks"), _TICKED, prevent_initial_call=True)
    def stop(_clicks: int, ticked: list[str]) -> None:
        with runs.queue.lock:
            for run_id in ticked:
                runs.stop_if_active(run_id)

    @app.callback(
        Output("history-question", "children"),
        Output("history-doomed", "children"),
        Output("history-to-delete", "data"),
        Output("history-dialog", "is_open"),
        Input("history-delete", "n_clicks"),
        _TICKED,
        prevent_initial_call=True,
    )
    def ask(_clicks: int, ticked: list[str]) -> tuple[str, list[Any], list[str], bool]:
        chosen = still_there(ticked)
        return *_question(chosen), [run.id for run in chosen if not run.approval], True

    app.clientside_callback(
        "() => window.dash_clientside.set_props('history-dialog', { is_open: false })",
        Input("history-keep", "n_clicks"),
        Input("history-confirm", "n_clicks"),
        prevent_initial_call=True,
    )

    # What goes is what the question named, whatever was ticked while it was on its way.
    @app.callback(
        Output("history-deleted", "data"),
        Input("history-confirm", "n_clicks"),
        State("history-to-delete", "data"),
        prevent_initial_call=True,
    )
    def delete(clicks: int, named: list[str]) -> int:
        with runs.queue.lock:
            for run in still_there(named):
                if not run.approval:
                    runs.delete(run.id)
        return clicks
