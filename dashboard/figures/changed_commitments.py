"""Where other schedules switch units and farms on or off, against a first one."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from dashboard.figures import theme
from dashboard.figures.overlays import Series, shared_times
from engine.review.wording import counted, period
from engine.studies.compare.differences import commitment_changes

_STATES = (
    ("Off in both", theme.OFF, ""),
    ("On in both", "#cdd3dc", ""),
    ("Switched on", theme.ACCENT, "+"),
    ("Switched off", "#e8c9ec", "−"),
)
_ROW_PX = 15
_FRAME_PX = 120
_PANEL_GAP = 0.02


def changed_commitments(base: Series, others: Sequence[Series], hour: int) -> theme.Figure:
    """A panel for each other schedule, with only the units and farms that change in any."""
    before = base.outcome.status
    changes = [commitment_changes(before, other.outcome.status) for other in others]
    changed = pd.concat(changes).any(axis=1).groupby(level=[0, 1], sort=False).any()
    rows = changed.index[changed]
    if rows.empty:
        return theme.blank("The same units run, and the same farms give inertia, throughout.")
    names = [theme.text(name) + f" ({kind})" * (kind != "unit") for kind, name in rows]
    times = shared_times([each.outcome for each in (base, *others)])
    step = period(times)
    was_on = before.reindex(rows, fill_value=0).to_numpy()
    traces, axes, markers, titles = [_key(*state) for state in _STATES[1:]], {}, [], []
    for index, (other, change) in enumerate(zip(others, changes, strict=True)):
        suffix, moved = str(index + 1) if index else "", change.reindex(rows, fill_value=0)
        states = np.select([moved > 0, moved < 0], [2, 3], was_on)
        traces.append(_heatmap(states, names, step) | {"xaxis": f"x{suffix}", "name": other.name})
        title = f"{other.name} against {base.name}: {counted(int((states > 1).sum()), 'change')}"
        axis = axes[f"xaxis{suffix}"] = theme.hour_axis(
            base.outcome.hours, times, 14 // len(others)
        )
        axis["domain"] = [
            index / len(others),
            (index + 1) / len(others) - _PANEL_GAP * (len(others) > 1),
        ]
        titles.append(_title(title, axis["domain"][0]))
        markers.append(theme.hour_marker(hour) | {"xref": f"x{suffix}"})
    name_axis = theme.axis(
        type="category", autorange="reversed", showgrid=False, tickfont={"size": 10}, dtick=1
    )
    least_height = {"least_height_px": _FRAME_PX + _ROW_PX * len(rows)}
    return theme.figure(
        traces,
        yaxis=name_axis,
        shapes=markers,
        annotations=titles,
        margin={"l": 56, "r": 8, "t": 50, "b": 38},
        meta=least_height,
        **axes,
    )


def _title(text: str, left: float) -> dict[str, Any]:
    place = {"xref": "paper", "yref": "paper", "x": left, "y": 1}
    anchor = {"xanchor": "left", "yanchor": "bottom"}
    return {"text": f"<b>{theme.text(text)}</b>", "showarrow": False, **place, **anchor}


def _heatmap(states: Any, names: list[str], step: str) -> theme.Trace:
    words, colours, signs = (np.array(column) for column in zip(*_STATES, strict=True))
    return {
        "type": "heatmap",
        "x": list(range(1, states.shape[1] + 1)),
        "y": names,
        "z": states.tolist(),
        "text": signs[states].tolist(),
        "texttemplate": "%{text}",
        "textfont": {"size": 11},
        "customdata": words[states].tolist(),
        "hovertemplate": f"<b>%{{y}}</b>, {step} %{{x}}<br>%{{customdata}}<extra></extra>",
        "zmin": 0,
        "zmax": len(_STATES) - 1,
        "colorscale": [[i / (len(_STATES) - 1), str(colour)] for i, colour in enumerate(colours)],
        "showscale": False,
        "xgap": 1,
        "ygap": 1,
    }


def _key(state: str, colour: str, sign: str) -> theme.Trace:
    return {
        "type": "scatter",
        "name": f"{state} ({sign})" if sign else state,
        "x": [None],
        "y": [None],
        "mode": "markers",
        "marker": {"symbol": "square", "size": 11, "color": colour},
    }
