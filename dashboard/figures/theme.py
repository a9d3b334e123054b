"""The colours, fonts and axes that every chart shares.

Figures are plain dictionaries in plotly's JSON form. `plotly.graph_objects.Figure` accepts them,
and building them takes a fraction of the time that its validation does.
"""

from __future__ import annotations

import html
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from engine.case.schema import PRIMARY
from engine.devices import KINDS
from engine.devices.device import Device

Figure = dict[str, Any]
Trace = dict[str, Any]

INK = "#1d2733"
MUTED = "#566270"
GRID = "#e6e9ed"
OFF = "#f4f5f7"
THERMAL = "#97a3b4"
VIRTUAL = "#178ea3"
FIXED = "#d8cfba"
ACCENT = "#2b5d8a"
CAUTION = "#b36a00"
ALARM = "#b0261c"

INERTIA = {"Thermal": THERMAL, "Fixed": FIXED, "Virtual": VIRTUAL}
"""By source. A device's inertia, switch and reserve take its source's colour."""
_OUTPUTS = (THERMAL, "#a9cfe8", FIXED, "#9cc5a1", "#c3aed6", "#e3c16f")

_PRODUCTS = ("#b4bfce", "#2b5d8a", "#8466b0", "#63a5d4", "#4d8f7a", "#c9a7cf")

FONT = '-apple-system, "Segoe UI", Roboto, "Liberation Sans", Arial, sans-serif'

CONFIG: Any = {
    "displaylogo": False,
    "showSendToCloud": False,
    "modeBarButtons": [["toImage", "resetScale2d"]],
    "toImageButtonOptions": {"scale": 2},
}


def output_colour(device: Device) -> str:
    """The colour of what a kind of device supplies."""
    return _OUTPUTS[KINDS.index(type(device)) % len(_OUTPUTS)]


def product_colour(place: int) -> str:
    """The colour of a response product. The primary one comes first."""
    return _PRODUCTS[place and 1 + (place - 1) % (len(_PRODUCTS) - 1)]


def product_name(name: str) -> str:
    """A response product's name in a chart."""
    return "Primary" if name == PRIMARY else text(name)


def text(name: object) -> str:
    """A user's name for something, made safe: plotly reads HTML tags in its labels."""
    return html.escape(str(name), quote=False)


def rounded(values: ArrayLike, decimals: int) -> list[Any]:
    """Numbers as short JSON lists, with null for those without bound."""
    array = np.round(np.asarray(values, dtype=float), decimals)
    return list(np.where(np.isfinite(array), array, np.array(None)).tolist())


def axis(title: str | None = None, **extra: Any) -> dict[str, Any]:
    """An axis with a quiet grid."""
    return {
        "title": {"text": title, "standoff": 6, "font": {"size": 11, "color": MUTED}},
        "gridcolor": GRID,
        "zeroline": False,
        "ticks": "",
        "ticklabelstandoff": 3,
        "automargin": True,
        **extra,
    }


def hour_axis(hours: int, period: str) -> dict[str, Any]:
    """The axis of hours, counted from 1 and alike on every chart."""
    every = next((step for step in (1, 2, 4, 8, 12) if hours <= 14 * step), 24)
    return axis(
        period.capitalize(),
        range=[0.5, hours + 0.5],
        tick0=every,
        dtick=every,
        showgrid=False,
        unifiedhovertitle={"text": f"{period.capitalize()} %{{x}}"},
    )


def hour_marker(hour: int) -> dict[str, Any]:
    """An outline around the selected hour."""
    return {
        "type": "rect",
        "x0": hour - 0.5,
        "x1": hour + 0.5,
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "line": {"color": INK, "width": 1},
    }


def figure(traces: list[Trace], **layout: Any) -> Figure:
    """The traces in the common layout."""
    return {
        "data": traces,
        "layout": {
            "font": {"family": FONT, "size": 11, "color": INK},
            "margin": {"l": 56, "r": 8, "t": 28, "b": 38},
            "paper_bgcolor": "white",
            "plot_bgcolor": "white",
            "showlegend": True,
            "legend": {
                "orientation": "h",
                "x": 0,
                "y": 1.01,
                "yanchor": "bottom",
                "traceorder": "normal",
            },
            "modebar": {"orientation": "v"},
            "hoverlabel": {"bgcolor": "white", "font": {"color": INK}, "namelength": -1},
            **layout,
        },
    }


def blank(message: str = "") -> Figure:
    """A chart with nothing to draw, and the reason."""
    note = {"text": message, "showarrow": False, "font": {"size": 13, "color": MUTED}}
    place = {"xref": "paper", "yref": "paper", "x": 0.5, "y": 0.5}
    hidden = {"visible": False, "fixedrange": True}
    return figure(
        [], xaxis=hidden, yaxis=hidden, annotations=[note | place], margin=dict.fromkeys("lrtb", 8)
    )
