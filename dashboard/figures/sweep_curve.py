"""What each value of a setting costs, and how low the optimum could be."""

from __future__ import annotations

from collections.abc import Sequence

from dashboard.figures import theme
from engine.case import SETTINGS
from engine.review.wording import money, percent
from engine.studies.compare.digest import Digest
from engine.studies.sweep.points import SweepPoint


def sweep_curve(points: Sequence[SweepPoint]) -> theme.Figure:
    """Cost over the swept values, above the lower bounds. A point with no value is a level."""
    setting = SETTINGS[points[0].setting]
    valued = sorted((p for p in points if p.value is not None), key=lambda p: p.value or 0)
    values = [p.value or 0 for p in valued] or [0, 1]
    room = 0.08 * ((values[-1] - values[0]) or values[0] or 1)
    span = [values[0] - room, values[-1] + room]
    traces = _curves(valued) if any(p.outcome for p in valued) else []
    traces += [_level(p.name, p.outcome, span) for p in points if p.value is None and p.outcome]
    priced = bool(traces)
    if impossible := [p.value for p in valued if p.status == "infeasible"]:
        traces.append(_impossible(impossible))
    ticks = {"tickvals": values} if len(values) == 1 else {}
    title = setting.label + (f" ({setting.unit})" if setting.unit else "")
    return theme.figure(
        traces,
        hovermode="closest",
        xaxis=theme.axis(title, range=span, visible=bool(valued), **ticks),
        yaxis=theme.axis(
            theme.priced("Expected cost", points[0].settings), tickformat=",.0f", visible=priced
        ),
        yaxis2={"overlaying": "y", "range": [0, 1], "visible": False, "fixedrange": True},
    )


def _curves(points: list[SweepPoint]) -> list[theme.Trace]:
    """Each optimum lies on the bar between the two."""
    found = [point.outcome for point in points]
    common = {"type": "scatter", "mode": "lines+markers", "x": [point.value for point in points]}
    cost = {
        "name": "Cost of the schedule",
        "y": [each.cost.total if each else None for each in found],
        "text": [_described(p.name, p.outcome) if p.outcome else "" for p in points],
        "hovertemplate": "%{text}<extra></extra>",
        "line": {"color": theme.ACCENT, "width": 2},
        "marker": {"size": 9},
    }
    bound = {
        "name": "Lower bound",
        "y": [each.lower_bound if each else None for each in found],
        "meta": theme.text(points[0].settings.currency),
        "hovertemplate": "Lower bound %{y:,.0f} %{meta}<extra></extra>",
        "line": {"color": theme.MUTED, "width": 1, "dash": "dot"},
        "marker": {"symbol": "triangle-up-open", "size": 9},
        "error_y": {
            "symmetric": False,
            "array": [each.cost.total - (each.lower_bound or 0) if each else 0 for each in found],
            "arrayminus": [0] * len(found),
            "color": theme.THERMAL,
            "width": 0,
        },
        "legendrank": 1001,
    }
    return [common | bound, common | cost]


def _level(name: str, found: Digest, span: list[float]) -> theme.Trace:
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": span,
        "y": [found.cost.total] * 2,
        "line": {"color": theme.INK, "width": 1, "dash": "dash"},
        "hovertemplate": f"{_described(name, found)}<extra></extra>",
        "legendrank": 1002,
    }


def _impossible(values: list[float | None]) -> theme.Trace:
    return {
        "type": "scatter",
        "mode": "markers",
        "name": "No schedule exists",
        "x": values,
        "y": [0.95] * len(values),
        "yaxis": "y2",
        "marker": {"symbol": "x", "size": 11, "color": theme.ALARM},
        "hovertemplate": "No schedule exists at %{x}<extra></extra>",
        "legendrank": 1003,
    }


def _described(name: str, found: Digest) -> str:
    text = f"<b>{name}</b><br>Cost {theme.text(money(found.cost.total, found.settings))}"
    if found.security:
        text += f"<br>Limits hold with {percent(found.security.probability)} probability"
    return text
