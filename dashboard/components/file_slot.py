"""A place for one file, which stays in the browser until a callback reads it."""

from __future__ import annotations

import base64
from typing import TypedDict

import dash_bootstrap_components as dbc
from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html

from dashboard.components.notices import icon
from engine.case.faults import file_error


class SlotFile(TypedDict):
    """As a data URL. The browser sends the name alone when the file is too large."""

    name: str
    content: str | None


def file_slot(slot: str, title: str, without: str, purpose: str, most_mb: int) -> html.Div:
    """A button that also takes a dropped file, the file's name, and the store `slot`."""
    upload = dbc.Button([icon("upload"), title], color="light", title=purpose)
    remove = [icon("x-lg"), html.Span(f"Remove the {title.lower()}", className="visually-hidden")]
    parts = [
        dcc.Upload(upload, id=f"{slot}-upload", className_active="drop-active", style_active={}),
        html.Span(id=f"{slot}-name", className="file-name"),
        html.Span(without, className="file-none"),
        dbc.Button(remove, id=f"{slot}-remove", color="light", disabled=True),
        html.P(purpose, className="help"),
        dcc.Store(id=slot),
        dcc.Store(id=f"{slot}-most-bytes", data=most_mb * 10**6),
    ]
    return html.Div(parts, className="scenarios-file")


def register_slot(app: Dash, slot: str) -> None:
    """Add the callback that keeps a file, or forgets it."""
    app.clientside_callback(
        ClientsideFunction("scenarios", "takeFile"),
        Output(slot, "data"),
        Output(f"{slot}-name", "children"),
        Output(f"{slot}-remove", "disabled"),
        Output(f"{slot}-upload", "contents"),
        Input(f"{slot}-upload", "contents"),
        Input(f"{slot}-remove", "n_clicks"),
        State(f"{slot}-upload", "filename"),
        State(f"{slot}-most-bytes", "data"),
        prevent_initial_call=True,
    )


def file_bytes(name: str, content: str | None, most_mb: int) -> bytes:
    """Raise CaseError if the file was too large to send."""
    if content is None:
        raise file_error(name, f"is larger than the {most_mb} MB that this page takes")
    return base64.b64decode(content.partition(",")[2])
