"""What stands in the place of the frequency figures of a case with several synchronous areas."""

from __future__ import annotations

from typing import Any

import dash_bootstrap_components as dbc
from dash import dcc, html

from dashboard.components.banner import banner
from engine.review.areas import withheld
from engine.review.wording import counted
from engine.system import System


def area_labels(areas: dict[str, list[str]]) -> dict[str, str]:
    """What a picker calls each area."""
    return {name: f"{name} ({counted(len(buses), 'bus')})" for name, buses in areas.items()}


def area_tile(system: System) -> html.Div:
    """Why there are no frequency tiles, and the choice of one area to secure."""
    labels = area_labels(system.grid.areas)
    options = [{"label": label, "value": name} for name, label in labels.items()]
    choice = [
        html.Label("Area to secure", htmlFor="area-to-keep", className="visually-hidden"),
        dbc.Select(options, next(iter(labels)), id="area-to-keep"),
    ]
    how = "The others become neighbours at the ends of its links."
    parts = [
        html.H2("Secure one area"),
        html.P(f"{withheld(system)} Keep one, and solve again. {how}", className="help"),
        html.Div(
            [html.Div(choice), dbc.Button("Keep this area", id="keep-area")],
            className="import-fields",
        ),
    ]
    return html.Div(parts, id="tile-areas", className="panel tile areas-tile")


def area_banner(headline: str, system: System, run_id: str) -> html.Div | None:
    """For a page that needs one frequency: why it cannot take this run, and the way on."""
    if not (why := withheld(system)):
        return None
    way: list[Any] = [
        "Open ",
        dcc.Link("this run on Day ahead", href=f"/?run={run_id}"),
        ", choose under “Secure one area”, and solve again.",
    ]
    return banner("caution", headline, [html.P(text, className="muted") for text in (why, way)])
