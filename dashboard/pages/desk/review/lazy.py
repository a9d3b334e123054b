"""Panels that are drawn only while they are on the screen."""

from __future__ import annotations

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html


def panel(name: str, children: list[Any], class_name: str) -> html.Section:
    """A panel whose visibility `assets/review.js` keeps in a store."""
    stores = [dcc.Store(id=f"{name}-visible", data=False), dcc.Store(id=f"{name}-wanted")]
    watched: dict[str, Any] = {"data-lazy": name}
    return html.Section([*children, *stores], className=f"panel {class_name}", **watched)


def wanted(app: Dash, name: str, *inputs: Input) -> Input:
    """The inputs' values as one list, which holds still while the panel is out of view."""
    app.clientside_callback(
        ClientsideFunction("review", "whenVisible"),
        Output(f"{name}-wanted", "data"),
        Input(f"{name}-visible", "data"),
        *inputs,
        State(f"{name}-wanted", "data"),
        prevent_initial_call=True,
    )
    return Input(f"{name}-wanted", "data")
