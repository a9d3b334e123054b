"""One loss: the frequency that follows it, and the inertia and reserve that would secure it."""

from __future__ import annotations

from typing import Any

import numpy as np

from dashboard.figures import theme
from dashboard.figures.response import beneath, response_stack
from engine.review.margins import Margin
from engine.review.single_loss import SingleLoss
from engine.review.wording import measured

_END_S = 40.0
_POINTS = 401
_DEPTHS = (1.5, 3, 6)
"""In nadir limits. The axis has few ranges, so that it is the curve that is seen to move."""
_FONT = {"family": theme.FONT, "size": 13, "color": theme.INK}
_MARGIN = {"l": 64, "r": 12, "t": 68, "b": 44}
"""With room for the legend to wrap, or the plot would jump as its numbers change."""


def event_curve(event: SingleLoss) -> theme.Figure:
    """The frequency against time, with RoCoF, nadir and QSS marked beside their limits."""
    settings, response = event.settings, event.response
    nominal, limit = settings.nominal_hz, settings.nadir_limit_hz
    rocof, nadir, qss = event.margins()
    seconds = np.linspace(0, _END_S, _POINTS)
    drops = response.trajectory_hz(seconds)
    depth = limit * next((d for d in _DEPTHS if drops.max() < 0.95 * d * limit), _DEPTHS[-1])
    turn_s = float(response.nadir_time_s())
    curve = {
        "name": "Frequency",
        "mode": "lines",
        "x": theme.rounded(seconds, 2),
        "y": theme.rounded(nominal - drops, 4),
        "line": {"color": theme.ACCENT, "width": 3},
        "hovertemplate": "%{y:.3f} Hz after %{x:.1f} s<extra></extra>",
    }
    slope = _mark(rocof, [0, _END_S], [nominal, nominal - rocof.worst * _END_S], "dot")
    settled = _mark(qss, [_END_S / 2, _END_S], [nominal - qss.worst] * 2, "dashdot")
    if turn_s <= _END_S:
        lowest = _mark(nadir, [turn_s], [nominal - nadir.worst])
        lowest["name"] += f" after {turn_s:.1f} s"
    else:
        lowest = _mark(nadir, [_END_S], [nominal - min(float(drops[-1]), depth)])
        lowest["name"] += ", still falling"
        lowest["marker"]["symbol"] = "triangle-down"
    called_mw = response.called_mw(seconds)
    stack = response_stack(
        ("Reserve", "Fast product")[: len(called_mw)], called_mw, event.loss_mw, seconds
    )
    return theme.figure(
        [curve | {"showlegend": False}, slope, lowest, settled, *stack],
        font=_FONT,
        margin=_MARGIN,
        xaxis=theme.axis("Seconds after the loss", range=[0, _END_S], anchor="y2"),
        yaxis=theme.axis(
            "Frequency (Hz)", range=[nominal - depth, nominal + 0.03 * depth], domain=[0.28, 1]
        ),
        **beneath(0.22),
        shapes=[
            _limit("Nadir limit", 0, nominal - limit, "top"),
            _limit("QSS limit", _END_S / 2, nominal - settings.qss_limit_hz, "bottom"),
        ],
    )


def secure_region(event: SingleLoss, most_mws: float, most_mw: float) -> theme.Figure:
    """The inertia-reserve plane: the edge of each limit, where all hold, and the system's place."""
    inertia_mws = np.linspace(most_mws / 200, most_mws, 200)
    least_mws, least_mw = event.least_inertia_mws, event.least_reserve_mw
    enough_mws = np.linspace(max(least_mws, inertia_mws[0]), max(most_mws, least_mws), 200)
    both_mw = event.nadir_reserve_mw(np.append(inertia_mws, enough_mws), 2 * most_mw)
    nadir_mw, floor_mw = np.split(both_mw, 2)
    floor_mw = np.clip(floor_mw, least_mw, max(most_mw, least_mw))
    secure = all(margin.holds for margin in event.margins())

    def edge(name: str, mws: Any, mw: Any, dash: str) -> theme.Trace:
        return {
            "name": name,
            "mode": "lines",
            "x": theme.rounded(np.divide(mws, 1000), 4),
            "y": theme.rounded(mw, 2),
            "line": {"color": theme.INK, "width": 1.5, "dash": dash},
            "hovertemplate": f"{name}: %{{x:.1f}} GW·s, %{{y:.0f}} MW<extra></extra>",
        }

    outline = ([*enough_mws, enough_mws[-1], enough_mws[0]], [*floor_mw, most_mw, most_mw])
    region = edge("Secure", *outline, "solid") | {
        "fill": "toself",
        "fillcolor": "rgba(43, 93, 138, 0.16)",
        "line": {"width": 0},
        "hoveron": "points",
    }
    system = edge("This system", [event.inertia_mws], [event.reserve_mw], "solid") | {
        "mode": "markers+text",
        "text": ["Secure" if secure else "Not secure"],
        "textposition": f"top {'right' if event.inertia_mws < 0.8 * most_mws else 'left'}",
        "marker": {
            "size": 14,
            "symbol": "circle" if secure else "x",
            "color": theme.ACCENT if secure else theme.ALARM,
        },
        "cliponaxis": False,
        "showlegend": False,
    }
    return theme.figure(
        [
            region,
            edge("RoCoF limit", [least_mws] * 2, [0, most_mw], "dot"),
            edge("Nadir limit", inertia_mws, nadir_mw, "solid"),
            edge("QSS limit", [0, most_mws], [least_mw] * 2, "dashdot"),
            system,
        ],
        font=_FONT,
        margin=_MARGIN,
        xaxis=theme.axis("Inertia: stored energy (GW·s)", range=[0, most_mws / 1000]),
        yaxis=theme.axis("Reserve (MW)", range=[0, most_mw]),
    )


def _mark(margin: Margin, x: list[float], y: list[float], dash: str | None = None) -> theme.Trace:
    colour = theme.INK if margin.holds else theme.ALARM
    return {
        "name": f"{margin.name} {measured(margin.worst, margin.unit)}",
        "mode": "lines" if dash else "markers",
        "x": x,
        "y": theme.rounded(y, 4),
        "line": {"color": colour, "width": 1.5, "dash": dash or "solid"},
        "marker": {"color": colour, "size": 12, "symbol": "diamond"},
        "cliponaxis": bool(dash),
        "hoverinfo": "name",
    }


def _limit(name: str, start_s: float, level_hz: float, side: str) -> dict[str, Any]:
    return {
        "type": "line",
        "x0": start_s,
        "x1": _END_S,
        "y0": level_hz,
        "y1": level_hz,
        "line": {"color": theme.MUTED, "width": 1, "dash": "dash"},
        "label": {
            "text": f"{name} {level_hz:g} Hz",
            "textposition": "end",
            "yanchor": side,
            "font": {"size": 12, "color": theme.MUTED},
        },
    }
