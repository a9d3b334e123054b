"""Which units run and which farms provide virtual inertia, hour by hour."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd

from dashboard.figures import theme
from engine.results.result import Schedule
from engine.review.fleet import fleets
from engine.review.spread import Spread, spread
from engine.review.wording import period
from engine.system import System

_GAP_ROWS = 0.5
_MOST_NAMES = 100


def commitment_heatmap(system: System, schedule: Schedule, hour: int) -> theme.Figure:
    """A block for each device with a switch, with each member's output on hover."""
    step = period(system.settings)
    switched = [(f, f.device.switch) for f in fleets(system, schedule) if f.device.switch]
    rows = sum(len(fleet.device) for fleet, _ in switched) + _GAP_ROWS * max(len(switched) - 1, 1)
    traces: list[theme.Figure] = []
    axes, top = {}, rows
    for place, (fleet, switch) in enumerate(switched):
        device, suffix = fleet.device, str(place + 1) if place else ""
        status = schedule.status[switch.entry].iloc[device.display_order]
        output = spread(system, schedule, fleet.output_mw[..., device.display_order])
        states, colour = (switch.states[0], switch.legend), theme.INERTIA[device.inertia_source]
        heatmap, key = _block(status, output, states, colour, axis=f"y{suffix}", step=step)
        traces += [heatmap] + [key] * all(trace["name"] != key["name"] for trace in traces)
        axes[f"yaxis{suffix}"] = _name_axis([(top - len(device)) / rows, top / rows], rows)
        top -= len(device) + _GAP_ROWS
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
