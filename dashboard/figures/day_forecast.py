"""A day before any solve: its load, and its wind with the range of the scenarios."""

from __future__ import annotations

import numpy as np

from dashboard.figures import theme
from engine.arrays import Floats
from engine.case import Case
from engine.scenarios.tables import load_of, probabilities, wind_of


def day_forecast(case: Case) -> theme.Figure:
    """Both in MW, with any look-ahead shaded."""
    steps, weights = list(case.hours.index), probabilities(case)

    def curve(name: str, mw: Floats, **style: object) -> theme.Trace:
        points = {"x": steps, "y": theme.rounded(mw, 1), "hovertemplate": "%{y:,.0f} MW"}
        mode = "lines" if len(steps) > 1 else "markers"
        return {"type": "scatter", "mode": mode, "name": name, **points, **style}

    load_mw = weights @ load_of(case).sum(axis=2)
    traces = [curve("Load", load_mw, line={"color": theme.INK, "width": 2})]
    if len(case.wind_farms):
        wind_mw, given_mw = wind_of(case).sum(axis=2), case.hours["wind_forecast_mw"].to_numpy()
        edge = {"line": {"color": theme.ACCENT, "width": 1, "dash": "dot"}, "legendgroup": "range"}
        forecast_mw = np.where(np.isnan(given_mw), weights @ wind_mw, given_mw)
        traces += [
            curve("Wind forecast", forecast_mw, line={"color": theme.ACCENT, "width": 2}),
            curve("Range of the scenarios", wind_mw.max(axis=0), **edge),
            curve("Range of the scenarios", wind_mw.min(axis=0), showlegend=False, **edge),
        ]
    beyond = {"x0": case.operating_steps + 0.5, "x1": len(steps) + 0.5, "y0": 0, "y1": 1}
    title = {"text": "Look-ahead", "textposition": "top center", "font": {"color": theme.MUTED}}
    shade = {"fillcolor": theme.OFF, "line": {"width": 0}, "layer": "below", "label": title}
    ahead = [{"type": "rect", "yref": "paper", **beyond, **shade}]
    return theme.figure(
        traces,
        hovermode="x unified",
        shapes=ahead if case.operating_steps < len(steps) else [],
        xaxis=theme.hour_axis(len(steps), case.settings),
        yaxis=theme.axis("MW", rangemode="tozero", tickformat=","),
    )
