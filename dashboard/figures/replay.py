"""One frequency figure by hour, as scheduled and as replayed."""

from __future__ import annotations

import numpy as np

from dashboard.figures import theme
from engine.arrays import Flags
from engine.case import Settings
from engine.review.margins import Margin

_HIGHEST_SHOWN = 6
"""In limits. A higher bar, or one past load shedding, is cut off and marked."""


def margin_by_hour(before: Margin, after: Margin, hour: int, settings: Settings) -> theme.Figure:
    """The worst value over the scenarios that are not waived, against the limit."""
    hours = np.arange(1, len(after.by_hour) + 1)
    highest = max(before.worst, after.worst, after.limit)
    top = min(highest, _HIGHEST_SHOWN * after.limit, after.ceiling)
    over = np.asarray(after.violated.any(axis=0))

    def series(name: str, margin: Margin, shown: Flags) -> theme.Trace:
        return {
            "name": name,
            "x": hours[shown].tolist(),
            "y": theme.rounded(np.minimum(margin.by_hour[shown], top), 4),
            "customdata": [margin.text(value) for value in margin.by_hour[shown]],
            "hovertemplate": "%{customdata}",
        }

    hatched = {
        "color": theme.ALARM,
        "pattern": {
            "shape": "/",
            "fgcolor": "white",
            "bgcolor": theme.ALARM,
            "size": 6,
            "solidity": 0.2,
        },
    }
    bars = [
        series(name, after, shown) | {"type": "bar", "marker": marker}
        for name, shown, marker in (
            ("Replayed", ~over, {"color": theme.THERMAL}),
            ("Over limit", over, hatched),
        )
        if shown.any()
    ]
    dots = {"color": "white", "size": 6, "line": {"color": theme.INK, "width": 1.5}}
    scheduled = series("Scheduled", before, hours > 0) | {"mode": "markers", "marker": dots}
    cut_off = after.by_hour > top
    arrows = {
        "name": "Off the scale",
        "mode": "markers",
        "x": hours[cut_off].tolist(),
        "y": [round(1.08 * top, 4)] * int(cut_off.sum()),
        "marker": {"symbol": "triangle-up", "color": theme.ALARM, "size": 8},
        "hoverinfo": "skip",
    }
    limit = {
        "type": "line",
        "xref": "paper",
        "x0": 0,
        "x1": 1,
        "y0": after.limit,
        "y1": after.limit,
        "line": {"color": theme.INK, "width": 1, "dash": "dash"},
    }
    return theme.figure(
        [*bars, scheduled, *[arrows] * bool(cut_off.any())],
        barmode="overlay",
        bargap=0.15,
        showlegend=False,
        margin={"l": 48, "r": 8, "t": 8, "b": 38},
        hovermode="x unified",
        xaxis=theme.hour_axis(len(hours), settings),
        yaxis=theme.axis(f"{after.name} ({after.unit})", range=[0, 1.15 * top]),
        shapes=[limit, theme.hour_marker(hour)],
    )
