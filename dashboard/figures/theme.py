"""The colours, fonts and axes that every chart shares.

Figures are plain dictionaries in plotly's JSON form. `plotly.graph_objects.Figure` accepts them,
and building them takes a fraction of the time that its validation does. They are always light:
`assets/theme.css` turns them dark on the screen.
"""

from __future__ import annotations

import html
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from engine.case import Settings
from engine.case.schema import PRIMARY
from engine.devices import KINDS
from engine.devices.device import Device
from engine.review.wording import period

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

_LETTERS_A_TICK = 3.5
"""The room that a tick with a plain number takes. Clock times are longer, so there are fewer."""

NAMES_PX = 116
"""The left margin of charts that stand one above the other, so that their hours line up."""

LEGEND = {
    "orientation": "h",
    "x": 0,
    "yref": "container",
    "y": 1,
    "yanchor": "top",
    "traceorder": "normal",
}
"""Hung from the top, so that it stays clear of the curves however many lines a resize gives it."""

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


def hour_axis(hours: int, settings: Settings, most_ticks: int = 14) -> dict[str, Any]:
    """The axis of hours, alike on every chart. It counts from 1, and reads as the clock does."""
    common = {"range": [0.5, hours + 0.5], "showgrid": False}
    if not (clock := settings.clock):
        every = next((step for step in (1, 2, 4, 8, 12) if hours <= most_ticks * step), 24)
        name = period(settings).capitalize()
        hover = {"text": f"{name} %{{x}}"}
        return axis(name, tick0=every, dtick=every, unifiedhovertitle=hover, **common)
    labels = {step: clock.label(step) for step in range(1, hours + 1)}
    once = {step: clock.wall(step) for step, label in labels.items() if not label.endswith(")")}
    room = max(int(_LETTERS_A_TICK * most_ticks) // max(len(labels[step]) for step in once), 2)
    first = clock.first.minute
    rounder = (
        [step for step, at in once.items() if (60 * at.hour + at.minute - first) % every == 0]
        for every in (1, 60, 120, 180, 360, 720, 1440)
    )
    ticks = next((each for each in rounder if 0 < len(each) <= room), [*once][:: 1 + hours // room])
    alias = {str(step): label for step, label in labels.items()}
    title = clock.date_text or "Time"
    if 0 < settings.look_ahead_steps < hours:
        title += f", with a look-ahead from {labels[hours - settings.look_ahead_steps + 1]}"
    return axis(title, tickvals=ticks, labelalias=alias, **common)


def priced(title: str, settings: Settings) -> str:
    """An axis's title, with the currency if there is one."""
    return f"{title} ({text(settings.currency)})" if settings.currency else title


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
            "legend": LEGEND,
            "modebar": {"orientation": "v"},
            "hoverlabel": {"bgcolor": "white", "font": {"color": INK}, "namelength": -1},
            **layout,
        },
    }


def no_one_frequency() -> Figure:
    """In the place of a chart that would pool synchronous areas."""
    return blank("Not drawn: each synchronous area has its own frequency.")


def blank(message: str = "") -> Figure:
    """A chart with nothing to draw, and the reason."""
    note = {"text": message, "showarrow": False, "font": {"size": 13, "color": MUTED}}
    place = {"xref": "paper", "yref": "paper", "x": 0.5, "y": 0.5}
    hidden = {"visible": False, "fixedrange": True}
    return figure(
        [], xaxis=hidden, yaxis=hidden, annotations=[note | place], margin=dict.fromkeys("lrtb", 8)
    )
