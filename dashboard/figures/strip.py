"""The share of each limit that is spare, hour by hour."""

from __future__ import annotations

import numpy as np

from dashboard.figures import theme
from engine.review.findings import TIGHT
from engine.review.review import Review
from engine.review.wording import period

_MOST_LABELLED = 32
_COLOURS = (theme.OFF, "#dde3ea", "#a9bcd0", theme.ALARM)
_NEAR = 0.1


def margin_strip(review: Review, hour: int) -> theme.Figure:
    """A row a limit, shaded as it tightens and red where it is exceeded."""
    system, step = review.system, period(review.system.settings)
    names, used, over, details = [], [], [], []
    for margin in review.margins:
        names.append(margin.name)
        used.append(margin.capped(margin.by_hour) / margin.limit)
        over.append(margin.violated.any(axis=0))
        limit = f"limit {margin.limit:g} {margin.unit}"
        details.append([f"{margin.text(worst)}, {limit}" for worst in margin.by_hour])
    lines = {"Line limits": review.loading(), "Lines after outage": review.outage_loading()}
    for name, loading in lines.items():
        if loading and np.isfinite(loading.limit_mw[:, : system.grid.own_lines]).any():
            names.append(name)
            used.append(loading.share.max(axis=1))
            over.append(loading.overloaded.any(axis=1))
            fullest = (
                theme.text(loading.name(*at)) for at in enumerate(loading.share.argmax(axis=1))
            )
            details.append(
                [f"{n} at {u:.1%} of its limit" for n, u in zip(fullest, used[-1], strict=True)]
            )
    if not names:
        return theme.blank(
            "There is no limit to show: no line has one, and no frequency is shared."
        )
    spare = 1 - np.array(used)
    labelled = system.hours <= _MOST_LABELLED
    labels = [
        [_label(share, bad, labelled=labelled) for share, bad in zip(*row, strict=True)]
        for row in zip(spare.tolist(), np.array(over).tolist(), strict=True)
    ]
    heatmap = {
        "type": "heatmap",
        "x": list(range(1, system.hours + 1)),
        "y": names,
        "z": np.select([np.array(over), spare < TIGHT, spare < _NEAR], [3, 2, 1], 0).tolist(),
        "text": labels,
        "texttemplate": "%{text}",
        "textfont": {"size": 10},
        "customdata": details,
        "hovertemplate": f"<b>%{{y}}</b>, {step} %{{x}}<br>%{{customdata}}<extra></extra>",
        "zmin": 0,
        "zmax": 3,
        "colorscale": [[level / 3, colour] for level, colour in enumerate(_COLOURS)],
        "showscale": False,
        "xgap": 2,
        "ygap": 2,
    }
    across = theme.hour_axis(
        system.hours,
        system.settings,
        _MOST_LABELLED if labelled and not system.settings.clock else 14,
    )
    muted = {"size": 10, "color": theme.MUTED}
    corner = {
        "xref": "paper",
        "yref": "paper",
        "x": 0,
        "y": 0,
        "xanchor": "right",
        "yanchor": "top",
        "xshift": (-8 if labelled else -16) if system.settings.clock else 0,
        "yshift": -2,
    }
    return theme.figure(
        [heatmap],
        xaxis=across | {"title": {"text": ""}, "fixedrange": True, "tickfont": muted},
        yaxis=theme.axis(type="category", autorange="reversed", showgrid=False, fixedrange=True),
        shapes=[theme.hour_marker(hour)],
        annotations=[corner | {"text": across["title"]["text"], "font": muted, "showarrow": False}],
        showlegend=False,
        margin={"l": theme.NAMES_PX, "r": 8, "t": 2, "b": 22},
    )


def _label(spare: float, over: bool, *, labelled: bool) -> str:
    if not over:
        return f"{max(spare, 0) * 100:z.0f}" if labelled else ""
    return f"−{max(-spare * 100, 1):.0f}" if labelled and spare > -9.99 else "✕"
