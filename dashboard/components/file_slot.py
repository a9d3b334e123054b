"""The box that takes files. They stay in the browser until a callback reads them."""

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


def file_box(
    store: str, title: str, purpose: str, most_mb: int, *, multiple: bool = False
) -> html.Div:
    """A button that also takes dropped files. `store` gets a `SlotFile`, or a list of them."""
    upload = dcc.Upload(
        dbc.Button([icon("upload"), title], color="light", title=purpose),
        id=f"{store}-upload",
        multiple=multiple,
        className_active="drop-active",
        style_active={},
    )
    most = dcc.Store(id=f"{store}-most-bytes", data=most_mb * 10**6)
    return html.Div([upload, dcc.Store(id=store), most], className="file-box")


def register_box(app: Dash, store: str) -> None:
    """Add the callback that keeps the files."""
    app.clientside_callback(
        ClientsideFunction("files", "take"),
        Output(store, "data"),
        Output(f"{store}-upload", "contents"),
        Input(f"{store}-upload", "contents"),
        State(f"{store}-upload", "filename"),
        State(f"{store}-most-bytes", "data"),
        prevent_initial_call=True,
    )


def file_slot(slot: str, title: str, without: str, purpose: str, most_mb: int) -> html.Div:
    """A box for one file, with its name and a button that removes it."""
    remove = [icon("x-lg"), html.Span(f"Remove the {title.lower()}", className="visually-hidden")]
    parts = [
        file_box(slot, title, purpose, most_mb),
        html.Span(id=f"{slot}-name", className="file-name"),
        html.Span(without, className="file-none"),
        dbc.Button(remove, id=f"{slot}-remove", color="light", disabled=True),
        html.P(purpose, className="help"),
    ]
    return html.Div(parts, className="file-slot")


def register_slot(app: Dash, slot: str) -> None:
    """Add the callbacks that keep a file, name it, and forget it."""
    register_box(app, slot)
    app.clientside_callback(
        "(file) => [file?.name ?? null, !file]",
        Output(f"{slot}-name", "children"),
        Output(f"{slot}-remove", "disabled"),
        Input(slot, "data"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        "() => null",
        Output(slot, "data", allow_duplicate=True),
        Input(f"{slot}-remove", "n_clicks"),
        prevent_initial_call=True,
    )


def file_bytes(name: str, content: str | None, most_mb: int) -> bytes:
    """Raise CaseError if the file was too large to send."""
    if content is None:
        raise file_error(name, f"is larger than the {most_mb} MB that this page takes")
    return base64.b64decode(content.partition(",")[2])
