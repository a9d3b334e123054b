"""The bounds of several solves of one case, closing over time."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from dashboard.figures import theme
from engine.results.progress import Progress

_BELOW, _ABOVE = 0.6, 0.4
"""The view, in shares of the best cost. The first bounds lie far enough off to flatten the rest."""
_GUTTER = 0.012


def closing_bounds(histories: Mapping[str, Sequence[Progress]]) -> theme.Figure:
    """A panel a method, all on one cost axis, each with its own time axis."""
    traces: list[theme.Trace] = []
    layout: dict[str, Any] = {"annotations": []}
    for place, (method, history) in enumerate(histories.items()):
        suffix = str(place + 1) if place else ""
        left, right = place / len(histories), (place + 1) / len(histories)
        end_s = max((step.seconds for step in history), default=0) * 1.05 or 1
        layout[f"xaxis{suffix}"] = theme.axis(
            "Seconds", domain=[left + _GUTTER, right - _GUTTER], range=[0, end_s], anchor="y"
        )
        title = {"text": f"<b>{method}</b>", "showarrow": False, "font": {"size": 13}}
        spot = {"xref": "paper", "yref": "paper", "x": (left + right) / 2, "y": 1}
        layout["annotations"].append(title | spot | {"xanchor": "center", "yanchor": "bottom"})
        bounds = (
            ("Best cost so far", [step.upper_bound for step in history], theme.INK, "solid"),
            ("Lower bound", [step.lower_bound for step in history], theme.ACCENT, "dot"),
        )
        traces += [
            {
                "name": name,
                "legendgroup": name,
                "showlegend": not place,
                "xaxis": f"x{suffix}",
                "mode": "lines+markers",
                "x": [round(step.seconds, 2) for step in history] or [None],
                "y": values or [None],
                "customdata": [step.round for step in history],
                "line": {"color": colour, "dash": dash, "shape": "hv"},
                "marker": {"size": 4},
                "hovertemplate": f"{name} %{{y:,.0f}} in round %{{customdata}}<extra></extra>",
            }
            for name, values, colour, dash in bounds
        ]
    return theme.figure(
        traces,
        yaxis=theme.axis("Expected cost", **_view(histories)),
        margin={"l": 56, "r": 8, "t": 52, "b": 38},
        **layout,
    )


def _view(histories: Mapping[str, Sequence[Progress]]) -> dict[str, Any]:
    steps = [step for history in histories.values() for step in history]
    if not (costs := [step.upper_bound for step in steps if step.upper_bound is not None]):
        return {"showticklabels": any(step.lower_bound for step in steps)}
    best = min(costs)
    return {"range": [best - _BELOW * abs(best), best + _ABOVE * abs(best)]}
