"""The frequency after one event in every scenario of one hour, over the response that meets it."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from dashboard.figures import theme
from dashboard.figures.response import beneath, response_stack
from engine.arrays import Floats
from engine.case import Settings
from engine.results.result import Schedule
from engine.review.events import event_figures
from engine.review.margins import Margin
from engine.review.wording import PAST_SHEDDING, hour_name
from engine.system import System
from engine.system.limits import LIMITS, NADIR

Point = tuple[float, float]

_POINTS = 151
_NOTHING_MW = 1e-3
_DEEPEST_WAIVED_SHOWN = 1.6
"""In nadir limits. A deeper fall leaves the chart, as does any past load shedding."""

_STYLES = {
    "Within limits": {"color": "rgba(86, 98, 112, 0.55)", "width": 1},
    "Outside a limit": {"color": theme.ALARM, "width": 1},
    "Waived": {"color": theme.CAUTION, "width": 1.5, "dash": "dot"},
}


def frequency_trajectories(
    system: System, schedule: Schedule, hour: int, event: int | None = None
) -> theme.Figure:
    """One curve a scenario in `hour` (from 1), after an event or else the one that binds.

    The lowest point that is not waived is marked, and its scenario's response is stacked beneath.
    """
    settings, t, events = system.settings, hour - 1, event_figures(system, schedule)
    event = events.binding[t].event if event is None else event
    met, waived = events.exposure[:, t, event], events.excused[:, t, event]
    if event and met.loss_mw.max() < _NOTHING_MW:
        name = theme.text(events.names[event])
        return theme.blank(f"If {name} in {hour_name(hour, settings)}, nothing is lost.")
    met = replace(met, loss_mw=np.maximum(met.loss_mw, 0.0))
    response, figures = system.response(met), system.figures(met)
    seconds = np.linspace(0, system.products.timing.shown_s, _POINTS)
    drops = response.trajectory_hz(seconds)
    outside = np.any(
        [Margin.of(each, settings, figures[each], waived).broken for each in LIMITS], 0
    )
    groups = np.where(waived, "Waived", np.where(outside, "Outside a limit", "Within limits"))

    traces = []
    for group, style in _STYLES.items():
        members = np.flatnonzero(groups == group)
        traces += [
            {
                "type": "scatter",
                "mode": "lines",
                "name": f"{group} ({len(members)})",
                "legendgroup": group,
                "showlegend": bool(s == members[0]),
                "meta": theme.text(system.scenario_names[s]),
                "x0": 0,
                "dx": float(seconds[1]),
                "y": theme.rounded(settings.nominal_hz - drops[s], 4),
                "line": style,
                "hovertemplate": (
                    f"<b>Scenario %{{meta}}</b>: {group.lower()}"
                    f"<br>Loss {met.loss_mw[s]:,.0f} MW, "
                    f"reserve {met.response_mw[s].sum():,.0f} MW"
                    "<br>%{y:.3f} Hz after %{x:.1f} s<extra></extra>"
                ),
            }
            for s in members
        ]
    nadirs = figures[NADIR]
    worst = int(np.where(waived, -1, nadirs).argmax())
    turn_s = float(response.nadir_time_s()[worst])
    traces.append(_nadir(settings, nadirs[worst], turn_s, seconds, drops[worst]))
    called_mw = response.called_mw(seconds)[worst]
    traces += response_stack(system.products.names, called_mw, float(met.loss_mw[worst]), seconds)

    limit = settings.nadir_limit_hz
    real_hz = settings.shedding_drop_hz
    deepest = np.where(waived, min(_DEEPEST_WAIVED_SHOWN * limit, real_hz), real_hz)
    depth = max(float(np.minimum(drops.max(axis=1), deepest).max()), limit)
    return theme.figure(
        traces,
        hovermode="closest",
        xaxis=theme.axis("Seconds after the loss", range=[0, float(seconds[-1])], anchor="y2"),
        yaxis=theme.axis(
            "Frequency (Hz)",
            range=[settings.nominal_hz - 1.2 * depth, settings.nominal_hz + 0.03 * depth],
            domain=[0.3, 1],
        ),
        **beneath(0.24),
        shapes=_limits(settings, float(seconds[-1]), 1.1 * depth),
    )


def _nadir(
    settings: Settings, nadir_hz: float, turn_s: float, seconds: Floats, drops_hz: Floats
) -> theme.Trace:
    """A mark at the nadir; or else where load would be shed, or at the chart's edge."""
    real_hz, label, when = settings.shedding_drop_hz, f"{settings.nominal_hz - nadir_hz:.3f} Hz", ""
    at_s, drop_hz = float(seconds[-1]), float(drops_hz[-1])
    if nadir_hz > real_hz * (1 + 1e-6):
        label = PAST_SHEDDING
        if (beyond := drops_hz > real_hz).any():
            falling = slice(beyond.argmax() + 1)
            at_s, drop_hz = float(np.interp(real_hz, drops_hz[falling], seconds[falling])), real_hz
            when = f" after {at_s:.1f} s"
    elif turn_s <= at_s:
        at_s, drop_hz, when = turn_s, nadir_hz, f" after {turn_s:.1f} s"
    else:
        label = f"tends to {label}"
    return {
        "type": "scatter",
        "mode": "markers",
        "name": f"Nadir {label}",
        "x": [at_s],
        "y": theme.rounded([settings.nominal_hz - drop_hz], 4),
        "marker": {"symbol": "diamond", "size": 10, "color": theme.ACCENT},
        "cliponaxis": False,
        "hovertemplate": f"Nadir {label}{when}<extra></extra>",
    }


def _limits(settings: Settings, end_s: float, shown_hz: float) -> list[dict[str, Any]]:
    """The nadir limit throughout, the QSS limit once reserve is in, and the RoCoF as a slope."""

    def line(start: Point, end: Point, dash: str) -> dict[str, Any]:
        return {
            "type": "line",
            "x0": start[0],
            "y0": settings.nominal_hz - start[1],
            "x1": end[0],
            "y1": settings.nominal_hz - end[1],
            "line": {"color": theme.INK, "width": 1, "dash": dash},
        }

    def level(start_s: float, drop_hz: float, name: str, side: str) -> dict[str, Any]:
        label = {
            "text": f"{name} {settings.nominal_hz - drop_hz:g} Hz",
            "textposition": "end",
            "yanchor": side,
            "font": {"size": 10, "color": theme.INK, "shadow": "auto"},
        }
        return line((start_s, drop_hz), (end_s, drop_hz), "dash") | {"label": label}

    nadir = settings.nadir_limit_hz
    slope = line((0, 0), (nadir / settings.rocof_limit_hz_s, nadir), "dashdot")
    shedding = level(0, settings.shedding_drop_hz, "Load shedding", "top")
    shedding["line"] |= {"color": theme.ALARM, "dash": "longdash"}
    return [
        *[shedding] * (nadir < settings.shedding_drop_hz <= shown_hz),
        level(0, nadir, "Nadir limit", "top"),
        level(end_s / 2, settings.qss_limit_hz, "Once settled: QSS limit", "bottom"),
        slope | {"name": "RoCoF limit", "showlegend": True},
    ]
