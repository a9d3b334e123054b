"""The history: every stored run, to name, annotate, reopen, compare and delete."""

from __future__ import annotations

import hashlib
import json
import threading
from typing import Any

import dash_bootstrap_components as dbc
from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html
from dash.exceptions import PreventUpdate

from dashboard.components.banner import solve_first
from dashboard.components.clock import paused
from dashboard.components.grid import grid
from dashboard.components.notices import notice
from dashboard.pages import Page
from dashboard.pages.history import actions
from dashboard.pages.history.rows import COLUMNS, Row, rows
from dashboard.services import Services
from engine.review.wording import counted

_REFRESH_MS = 1500
_MOST_FAULTS = 3
_GRID_OPTIONS = {
    "rowSelection": {"mode": "multiRow", "selectAll": "filtered"},
    "selectionColumnDef": {"width": 36},
    "rowHeight": 32,
    "headerHeight": 34,
    "singleClickEdit": True,
    "stopEditingWhenCellsLoseFocus": True,
    "tooltipShowDelay": 400,
    "onSelectionChanged": None,
}
# The grid alone keeps the ticks, and reports them in `history-ticked`. Dash's `selectedRows` and
# its handler are off: that copy lags, and is written back over the ticks when new rows arrive.
_TICKS: dict[str, Any] = {
    "selectedRows": None,
    "eventListeners": {"selectionChanged": ["reportTicks(params.api)"]},
}


def layout(services: Services, _query: dict[str, str]) -> html.Div:
    """A toolbar over one table, or an invitation while there is no run."""
    listed = rows(services.runs, services.cases.labels())
    toolbar = [
        html.H2("History"),
        html.Span(_count(listed), id="history-count", className="muted", role="status"),
        html.Label("Search", htmlFor="history-search", className="visually-hidden"),
        dbc.Input(id="history-search", type="search", placeholder="Search"),
        *actions.buttons(),
    ]
    runs = grid(
        "history-grid",
        COLUMNS,
        listed,
        defaultColDef={"filter": True, "cellDataType": False},
        getRowId="params.data.id",
        options=_GRID_OPTIONS,
        style={"height": None},
        **_TICKS,
    )
    hint = (
        "Click a time to open that run, or a name or note to write it. Tick two to four runs to "
        "compare them. In the table, the arrow keys move, Space ticks and Enter edits."
    )
    table = [html.Header(toolbar), runs, html.P(hint, className="help")]
    invitation = solve_first(
        "No runs yet.", "clock-history", "Every solve is kept here. Start one on ", "."
    )
    board = [*_left_out(services), invitation, html.Section(table, className="panel")]
    return html.Div(
        [
            html.Main(board, id="history", className=_board_class(listed)),
            actions.confirmation(),
            dcc.Interval(id="history-tick", interval=_REFRESH_MS),
            dcc.Store(id="history-digest", data=_digest(listed)),
            *(dcc.Store(id=f"history-{name}", data=[]) for name in ("ticked", "to-delete")),
            *(dcc.Store(id=f"history-{name}") for name in ("written", "deleted")),
        ]
    )


def register(app: Dash, services: Services) -> None:
    """Add the page's callbacks."""
    actions.register(app, services)
    app.clientside_callback(
        ClientsideFunction("history", "search"),
        Input("history-search", "value"),
        prevent_initial_call=True,
    )

    # An edit is an Input so that Dash drops rows that were read before it was written.
    @app.callback(
        Output("history-grid", "rowData"),
        Output("history-count", "children"),
        Output("history", "className"),
        Output("history-digest", "data"),
        Input("history-tick", "n_intervals"),
        Input("history-deleted", "data"),
        Input("history-grid", "cellValueChanged"),
        Input("history-written", "data"),
        State("history-digest", "data"),
        running=paused("history-tick"),
        prevent_initial_call=True,
    )
    def refresh(*values: Any) -> tuple[list[Row], str, str, str]:
        listed = rows(services.runs, services.cases.labels())
        if (digest := _digest(listed)) == values[-1]:
            raise PreventUpdate
        return listed, _count(listed), _board_class(listed), digest

    writing = threading.Lock()  # a run's name and note share a file

    @app.callback(
        Output("history-written", "data"),
        Input("history-grid", "cellValueChanged"),
        prevent_initial_call=True,
    )
    def describe(edits: list[dict[str, Any]]) -> int:
        with writing:
            for edit in edits:
                if edit["colId"] in {"name", "note"}:
                    text = str(edit.get("value") or "")
                    services.runs.open(edit["data"]["id"]).describe(**{edit["colId"]: text})
        return int(edits[-1]["timestamp"])


def _left_out(services: Services) -> list[html.Div]:
    """A run that cannot be read is not hidden in silence."""
    if not (faults := services.runs.unreadable()):
        return []
    more = f"; and {len(faults) - _MOST_FAULTS} more" if len(faults) > _MOST_FAULTS else ""
    causes = "; ".join(faults[:_MOST_FAULTS])
    return [notice("caution", f"{counted(len(faults), 'run')} left out: {causes}{more}.")]


def _board_class(listed: list[Row]) -> str:
    return "board history" if listed else "board history no-runs"


def _count(listed: list[Row]) -> str:
    active = sum(row["active"] for row in listed)
    return counted(len(listed), "run") + (f", {active} running or queued" if active else "")


def _digest(listed: list[Row]) -> str:
    return hashlib.sha256(json.dumps(listed).encode()).hexdigest()


PAGE = Page("/history", "History", layout, register)
