"""The flow on corridors, links or lines over the scenarios, a small panel each."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from dashboard.figures import theme
from engine.arrays import Floats
from engine.review.flows import NEIGHBOUR, FlowInterval
from engine.review.spread import BAND
from engine.review.wording import counted
from engine.system import System

MOST_PANELS = 6
_BAND_NAME = f"{BAND[0]:.0%} to {BAND[1]:.0%}"


def flow_name(interval: FlowInterval) -> str:
    """The direction that counts as positive, and what carries the flow."""
    direction = f"{interval.source} → {interval.sink}"
    if interval.kind == "corridor":
        return f"{direction} ({counted(len(interval.lines), 'line')})"
    if interval.kind == "link":
        name = interval.lines[0]
        return (
            f"{name} → {interval.sink}" if interval.source == NEIGHBOUR else f"{name}: {direction}"
        )
    return f"{interval.lines[0]}: {'bus ' if interval.kind == 'line' else ''}{direction}"


def tie_flows(system: System, intervals: list[FlowInterval], hour: int) -> theme.Figure:
    """The range, a percentile band and the median of each interval, against its limit."""
    if not intervals:
        return theme.blank("This case is a single node: it has no lines.")
    columns = 1 if len(intervals) <= 3 else 2
    rows = math.ceil(len(intervals) / columns)
    traces: list[theme.Trace] = []
    layout: dict[str, Any] = {"annotations": [], "shapes": []}
    for position, interval in enumerate(intervals):
        row, column = divmod(position, columns)
        n = str(position + 1) if position else ""
        lowest = position + columns >= len(intervals)
        across = theme.hour_axis(system.hours, system.settings, 14 // columns)
        across |= {"anchor": f"y{n}", "showticklabels": lowest}
        across["domain"] = [column * 0.55, 1 - (columns - 1 - column) * 0.55]
        if row < rows - 1:
            across["title"] = {"text": ""}
        layout[f"xaxis{n}"] = across
        layout[f"yaxis{n}"] = theme.axis(
            "MW" if column == 0 else None,
            anchor=f"x{n}",
            domain=[1 - (row + 1) / rows, 1 - row / rows - 0.08],
            **_scale(interval, ends_only=rows > 1),
            zeroline=True,
            zerolinecolor=theme.MUTED,
        )
        place = {"xref": f"x{n} domain", "yref": f"y{n} domain", "x": 0, "y": 1}
        title = {"text": theme.text(flow_name(interval)), "showarrow": False}
        layout["annotations"].append(place | title | {"xanchor": "left", "yanchor": "bottom"})
        layout["shapes"].append(theme.hour_marker(hour) | {"xref": f"x{n}", "yref": place["yref"]})
        traces += [trace | {"xaxis": f"x{n}", "yaxis": f"y{n}"} for trace in _panel(interval)]
    in_legend = set()
    for trace in traces:
        trace.setdefault("showlegend", trace["name"] not in in_legend)
        if trace["showlegend"]:
            in_legend.add(trace["name"])
    return theme.figure(traces, hovermode="x", **layout)


def _panel(interval: FlowInterval) -> list[theme.Trace]:
    flow = interval.flow_mw
    hours = list(range(1, len(flow.median) + 1))

    def curve(name: str, values: Floats, **style: Any) -> theme.Trace:
        trace = {"type": "scatter", "mode": "lines", "name": name, "legendgroup": name}
        points = {"x": hours, "y": theme.rounded(values, 2)}
        return trace | points | {"line": {"width": 0}, "hoverinfo": "skip"} | style

    details = np.column_stack([flow.least, flow.most, flow.low, flow.high, interval.loading])
    traces = [
        curve("Range", flow.least, showlegend=False),
        curve("Range", flow.most, fill="tonexty", fillcolor="#dde3ea"),
        curve(_BAND_NAME, flow.low, showlegend=False),
        curve(_BAND_NAME, flow.high, fill="tonexty", fillcolor="#a9bcd0"),
        curve(
            "Median",
            flow.median,
            mode="lines" if len(hours) > 1 else "markers",
            line={"color": theme.ACCENT, "width": 2},
            customdata=theme.rounded(details, 3),
            hoverinfo="all",
            hovertemplate=(
                "Median %{y:,.0f} MW<br>Range %{customdata[0]:,.0f} to %{customdata[1]:,.0f} MW"
                f"<br>{_BAND_NAME}: %{{customdata[2]:,.0f}} to %{{customdata[3]:,.0f}} MW"
                f"<br>{'At' if interval.kind == 'link' else 'Fullest line, at'} worst: "
                "%{customdata[4]:.0%} of its limit<extra></extra>"
            ),
        ),
    ]
    dashed = {"color": theme.INK, "width": 1, "dash": "dash", "shape": "hvh"}
    traces += [
        curve("Limit", np.pad(limit_mw, 1, "edge"), x=[0, *hours, len(hours) + 1], line=dashed)
        for limit_mw in interval.limits_mw[::-1]
        if np.isfinite(limit_mw).any()
    ]
    if interval.overload_mw.any():
        extreme = np.where(flow.most > -flow.least, flow.most, flow.least)
        marks = np.where(interval.overload_mw > 0, extreme, np.nan)
        cross = {"symbol": "x", "size": 7, "color": theme.ALARM}
        traces.append(curve("Overload", marks, mode="markers", marker=cross))
    return traces


def _scale(interval: FlowInterval, *, ends_only: bool) -> dict[str, Any]:
    """From zero to the limit, in each direction that the flow ever takes.

    In a low panel, plotly's round numbers may all lie outside, so its ends are marked instead.
    """
    below, above = (np.where(np.isfinite(mw), mw, 0.0) for mw in interval.limits_mw)
    least, most = float(interval.flow_mw.least.min()), float(interval.flow_mw.most.max())
    low = min(least, float(below.min())) if least < 0 else 0.0
    high = max(most, float(above.max())) if most >= 0 else 0.0
    room = 0.06 * (high - low) or 1.0
    scale: dict[str, Any] = {"range": [low - room, high + room], "tickformat": ",~r"}
    if ends_only:
        ends = (end for end in (low, high) if abs(end) > 0.25 * (high - low))
        scale["tickvals"] = sorted([0, *(round(end, 0 if abs(end) >= 10 else 2) for end in ends)])
    return scale
