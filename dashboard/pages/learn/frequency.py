"""The sliders, the frequency that they make, and the secure region."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Input, Output, html, set_props

from dashboard.components import charts
from dashboard.components.banner import banner
from dashboard.components.fields import Slider, slider_field
from dashboard.components.notices import icon
from dashboard.figures.event import event_curve, secure_region
from engine.review.single_loss import FAST_DELIVERY_S, FAST_TRIGGER_HZ, SingleLoss
from engine.review.wording import measured


@dataclass(frozen=True)
class _Lever:
    label: str
    unit: str
    help: str
    span: Slider


LEVERS = {
    "inertia": _Lever(
        "Inertia (E)",
        "GW·s",
        "Energy stored in spinning masses, or emulated by wind farms.",
        Slider(1, 20, 0.5, 8),
    ),
    "reserve": _Lever(
        "Reserve (R)", "MW", "Power that governors add after the loss.", Slider(0, 300, 5, 95)
    ),
    "loss": _Lever(
        "Size of the trip (Δ)", "MW", "Generation that is lost at once.", Slider(10, 200, 5, 100)
    ),
    "damping": _Lever(
        "Damping (D)", "MW/Hz", "Load that falls away as frequency drops.", Slider(0, 80, 5, 20)
    ),
    "delivery": _Lever(
        "Delivery time (T)", "s", "How long the reserve takes to arrive.", Slider(1, 20, 0.5, 5)
    ),
    "fast": _Lever(
        "Fast product",
        "MW",
        f"Starts at a drop of {FAST_TRIGGER_HZ:g} Hz, and is full {FAST_DELIVERY_S:g} s later.",
        Slider(0, 150, 5, 0),
    ),
    "own": _Lever(
        "Inertia that trips too",
        "s",
        "A thermal unit takes its own with it; an import has none.",
        Slider(0, 8, 0.5, 0),
    ),
}
_CHARTS = {"learn-curve": "Frequency after the loss", "learn-region": "Secure region"}


def layout() -> list[Any]:
    """The verdict, over the sliders and their two charts."""
    reset = dbc.Button([icon("arrow-counterclockwise"), "Reset"], id="learn-reset", color="light")
    sliders = (
        slider_field(f"learn-{name}", lever.label, lever.help, lever.span)
        for name, lever in LEVERS.items()
    )
    levers = html.Section([*sliders, reset], className="panel learn-levers")
    panels = [charts.panel(chart, title) for chart, title in _CHARTS.items()]
    return [
        html.Div(id="learn-verdict", role="status"),
        html.Div([levers, *panels], className="learn-row"),
    ]


def register(app: Dash) -> None:
    """Redraw with every move of a slider."""

    @app.callback(
        Output("learn-verdict", "children"),
        *(Output(chart, "figure") for chart in _CHARTS),
        *(Output(f"learn-{name}-value", "children") for name in LEVERS),
        *(Input(f"learn-{name}", "value") for name in LEVERS),
    )
    def redraw(*positions: float | str) -> list[Any]:
        values = [float(position) for position in positions]
        inertia, reserve, loss, damping, delivery, fast, own = values
        event = SingleLoss(1000 * inertia, reserve, loss, damping, delivery, fast, own)
        plane = 1000 * LEVERS["inertia"].span.high, LEVERS["reserve"].span.high
        readings = (f"{v:g} {lever.unit}" for v, lever in zip(values, LEVERS.values(), strict=True))
        return [_verdict(event), event_curve(event), secure_region(event, *plane), *readings]

    @app.callback(Input("learn-reset", "n_clicks"), prevent_initial_call=True)
    def reset(_clicks: int) -> None:
        move_levers({})


def move_levers(moved: dict[str, float]) -> None:
    """From a callback: put these sliders here, and the others where they started."""
    for name, lever in LEVERS.items():
        set_props(f"learn-{name}", {"value": moved.get(name, lever.span.start)})


def _verdict(event: SingleLoss) -> html.Div:
    margins = event.margins()
    over = [margin.name for margin in margins if not margin.holds]
    headline = "Secure: all three limits hold."
    if over:
        headline = f"Not secure. Over the limit: {', '.join(over)}."
    figures = " · ".join(
        f"{m.name} {measured(m.worst, m.unit)} (limit {m.limit:g} {m.unit})" for m in margins
    )
    return banner("alarm" if over else "normal", headline, figures)
