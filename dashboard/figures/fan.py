"""The load and the available wind over the scenarios."""

from __future__ import annotations

from typing import Any

import numpy as np

from dashboard.figures import theme
from engine.arrays import Floats
from engine.review.spread import BAND, weighted_spread
from engine.system import System


def load_and_wind(system: System, hour: int, scenario: int | None = None) -> theme.Figure:
    """The range, a percentile band and the median of each, with one scenario drawn over them."""
    series = {"Load": (system.load_mw, theme.INK, "29, 39, 51")}
    if len(system.farms):
        series["Wind"] = (system.wind_mw.sum(axis=2), theme.ACCENT, "43, 93, 138")
    traces = []
    for name, (values, colour, rgb) in series.items():
        fan = weighted_spread(values, system.probability)
        if varies := bool((fan.most > fan.least).any()):
            band = f"{BAND[0]:.0%} to {BAND[1]:.0%}"
            traces += _band(f"{name} range", fan.least, fan.most, f"rgba({rgb}, 0.14)")
            traces += _band(band, fan.low, fan.high, f"rgba({rgb}, 0.26)")
        extent = " (%{customdata[0]:,.0f} to %{customdata[1]:,.0f})" if varies else ""
        traces.append(
            _curve(
                f"{name}, median" if varies else name,
                fan.median,
                line={"color": colour, "width": 2},
                customdata=theme.rounded(np.column_stack([fan.least, fan.most]), 1),
                hovertemplate=f"%{{y:,.0f}} MW{extent}",
            )
        )
        if varies and scenario is not None:
            label = f"{name} in {theme.text(system.scenario_names[scenario])}"
            style = {"color": colour, "width": 2, "dash": "dot"}
            traces.append(_curve(label, values[scenario], line=style, hovertemplate="%{y:,.0f} MW"))
    return theme.figure(
        traces,
        hovermode="x unified",
        xaxis=theme.hour_axis(system.hours, system.settings),
        yaxis=theme.axis("MW", rangemode="tozero", tickformat=","),
        shapes=[theme.hour_marker(hour)],
    )


def _band(name: str, low: Floats, high: Floats, colour: str) -> list[theme.Trace]:
    edge = {"mode": "lines", "line": {"width": 0}, "hoverinfo": "skip"}
    return [
        _curve(name, low, showlegend=False, **edge),
        _curve(name, high, fill="tonexty", fillcolor=colour, legendrank=2000, **edge),
    ]


def _curve(name: str, values: Floats, **style: Any) -> theme.Trace:
    return {
        "type": "scatter",
        "mode": "lines" if len(values) > 1 else "markers",
        "name": name,
        "x": list(range(1, len(values) + 1)),
        "y": theme.rounded(values, 1),
        **style,
    }
