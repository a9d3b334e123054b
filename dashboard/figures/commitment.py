"""Which units run and which farms provide virtual inertia, hour by hour."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd

from dashboard.figures import theme
from engine.results.result import Schedule
from engine.review.spread import Spread, spread
from engine.review.wording import period
from engine.system import System

_GAP_ROWS = 0.5
_MOST_NAMES = 100


def commitment_heatmap(system: System, schedule: Schedule, hour: int) -> theme.Figure:
    """Units in merit order above the farms, with each one's output on hover."""
    step, dispatch = period(system.settings), schedule.dispatch
    merit_order = np.argsort(system.units.running.energy, kind="stable")
    units = schedule.commitment.iloc[merit_order]
    output = spread(system, schedule, dispatch.output_mw[..., merit_order])
    farms = schedule.virtual_inertia
    rows = len(units) + len(farms) + _GAP_ROWS
    traces = _block(units, output, ("Off", "Unit running"), theme.THERMAL, axis="y", step=step)
    axes = {"yaxis": _name_axis([1 - len(units) / rows, 1], rows)}
    if len(farms):
        wind = spread(system, schedule, dispatch.wind_mw)
        states = ("No virtual inertia", "Farm providing virtual inertia")
        traces += _block(farms, wind, states, theme.VIRTUAL, axis="y2", step=step)
        axes["yaxis2"] = _name_axis([0, len(farms) / rows], rows)
    return theme.figure(
        traces,
        xaxis=theme.hour_axis(system.hours, step) | {"anchor": "free", "position": 0},
        shapes=[theme.hour_marker(hour)],
        **axes,
    )


def _block(
    status: pd.DataFrame,
    output: Spread,
    states: tuple[str, str],
    colour: str,
    *,
    axis: str,
    step: str,
) -> list[theme.Trace]:
    """A heatmap, and an empty trace that gives it a legend entry."""
    on = status.to_numpy()
    megawatts = np.stack([output.mean.T, output.least.T, output.most.T], axis=-1)
    heatmap = {
        "type": "heatmap",
        "name": states[1],
        "x": list(status.columns),
        "y": [theme.text(name) for name in status.index],
        "z": on.tolist(),
        "text": np.array(states)[on].tolist(),
        "customdata": theme.rounded(megawatts, 1),
        "hovertemplate": (
            f"<b>%{{y}}</b>, {step} %{{x}}<br>%{{text}}<br>Mean output %{{customdata[0]:,.0f}} MW"
            "<br>Range %{customdata[1]:,.0f} to %{customdata[2]:,.0f} MW<extra></extra>"
        ),
        "yaxis": axis,
        "zmin": 0,
        "zmax": 1,
        "colorscale": [[0, theme.OFF], [1, colour]],
        "showscale": False,
        "xgap": 1,
        "ygap": 1,
    }
    key = {
        "type": "scatter",
        "name": states[1],
        "x": [None],
        "y": [None],
        "yaxis": axis,
        "mode": "markers",
        "marker": {"symbol": "square", "size": 11, "color": colour},
    }
    return [heatmap, key]


def _name_axis(domain: list[float], rows: float) -> dict[str, object]:
    return theme.axis(
        type="category",
        domain=domain,
        autorange="reversed",
        showgrid=False,
        tickfont={"size": 10},
        dtick=math.ceil(rows / _MOST_NAMES),
    )
