"""What stands in the place of the frequency figures of a case with several synchronous areas."""

from __future__ import annotations

from typing import Any

import dash_bootstrap_components as dbc
from dash import dcc, html

from dashboard.components.banner import banner
from engine.review.areas import withheld
from engine.review.wording import counted
from engine.system import System

NEIGHBOURS = "The others become neighbours at the ends of its links."


def area_select(areas: dict[str, list[str]], name: str) -> dbc.Select:
    """A picker with this id, and the largest area chosen."""
    options = [
        {"label": f"{area} ({counted(len(buses), 'bus')})", "value": area}
        for area, buses in areas.items()
    ]
    return dbc.Select(options, next(iter(areas)), id=name)


def area_tile(system: System) -> html.Div:
    """Why there are no frequency tiles, and the choice of one area to secure."""
    choice = [
        html.Label("Area to secure", htmlFor="area-to-keep", className="visually-hidden"),
        area_select(system.grid.areas, "area-to-keep"),
    ]
    parts = [
        html.H2("Secure one area"),
        html.P(f"{withheld(system)} Keep one, and solve again. {NEIGHBOURS}", className="help"),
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
