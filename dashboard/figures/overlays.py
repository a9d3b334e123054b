"""Several schedules on one chart. Each keeps its own colour, dash and marker throughout."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dashboard.figures import theme
from engine.case import Settings
from engine.studies.compare.digest import Digest, Security, trajectory_seconds

COLOURS = (theme.INK, "#2f74b5", "#9a4fa6", "#3f8545", "#7d8896")
DASHES = ("solid", "dash", "dot", "dashdot")
_SYMBOLS = ("circle", "square", "diamond", "triangle-up")
_POINTS = 151
_DEEPEST_SHOWN = 2
"""In nadir limits. A deeper fall leaves the chart, so that the limits stay legible."""


@dataclass(frozen=True)
class Series:
    """A schedule, its name, and its place among the runs, which decides its look."""

    name: str
    place: int
    outcome: Digest

    @property
    def colour(self) -> str:
        """The colour that stands for it."""
        return COLOURS[self.place % len(COLOURS)]

    def trace(self, **data: Any) -> theme.Trace:
        """A line in its style."""
        return {
            "type": "scatter",
            "mode": "lines",
            "name": theme.text(self.name),
            "legendgroup": str(self.place),
            "line": {"color": self.colour, "width": 2, "dash": DASHES[self.place % 4]},
            "marker": {"symbol": _SYMBOLS[self.place % 4], "size": 6},
            **data,
        }


def shared_times(outcomes: Sequence[Digest]) -> Settings:
    """The first one's settings, with only as much of its date and clock as all have in common."""
    settings, clocks = outcomes[0].settings, {each.settings.clock for each in outcomes}
    if len(clocks) == 1:
        return settings
    days = {each and (f"{each.first:%H:%M}", each.step_minutes, each.changes) for each in clocks}
    day = days.pop() if len(days) == 1 else None
    return replace(settings, start=day[0] if day else "")


def inertia_overlay(series: Sequence[Series], hour: int) -> theme.Figure:
    """The system's stored energy above, and the virtual part of it below."""
    if not (secured := _secured(series)):
        return theme.no_one_frequency()
    total = [_hourly(s, its.inertia_mws / 1000, "%{y:,.2f} GW·s") for s, its in secured]
    virtual = [
        _hourly(s, its.virtual_mws / 1000, "%{y:,.2f} GW·s virtual")
        | {"yaxis": "y2", "showlegend": False}
        for s, its in secured
    ]
    return theme.figure(
        total + virtual,
        hovermode="x unified",
        xaxis=_hour_axis(series) | {"anchor": "y2"},
        yaxis=theme.axis("System (GW·s)", domain=[0.44, 1]),
        yaxis2=theme.axis("Virtual (GW·s)", domain=[0, 0.36], rangemode="tozero"),
        shapes=[theme.hour_marker(hour)],
    )


def units_overlay(series: Sequence[Series], hour: int) -> theme.Figure:
    """How many units run in each hour."""
    counts = [count for s in series for count in s.outcome.units_running]
    whole = {"dtick": 1} if max(counts) - min(counts) < 8 else {}
    return theme.figure(
        [_hourly(s, s.outcome.units_running, "%{y} running") for s in series],
        hovermode="x unified",
        xaxis=_hour_axis(series),
        yaxis=theme.axis("Units running", **whole),
        shapes=[theme.hour_marker(hour)],
    )


def trajectory_overlay(series: Sequence[Series], hour: int) -> theme.Figure:
    """Each schedule's deepest fall in `hour` (from 1), of the scenarios that it does not waive."""
    if not (secured := _secured([s for s in series if hour <= s.outcome.hours])):
        return theme.no_one_frequency()
    seconds = trajectory_seconds([its for _, its in secured], _POINTS)
    traces, floors, limits = [], [], {}
    for s, its in secured:
        settings = s.outcome.settings
        drop = its.worst_response.trajectory_hz(seconds)[hour - 1]
        frequency = theme.rounded(settings.nominal_hz - drop, 4)
        traces.append(s.trace(x0=0, dx=float(seconds[1]), y=frequency, hovertemplate="%{y:.3f} Hz"))
        real_hz = min(drop.max(), settings.shedding_drop_hz)
        deepest = np.clip(real_hz / settings.nadir_limit_hz, 1, _DEEPEST_SHOWN)
        floors.append(settings.nominal_hz - 1.15 * float(deepest) * settings.nadir_limit_hz)
        limits["Nadir limit", settings.nominal_hz - settings.nadir_limit_hz] = 0.0
        limits["QSS limit", settings.nominal_hz - settings.qss_limit_hz] = 0.5
        if drop.max() > settings.shedding_drop_hz > settings.nadir_limit_hz:
            limits["Shedding", settings.nominal_hz - settings.shedding_drop_hz] = 0.0
    limits = {limit: start for limit, start in limits.items() if limit[1] >= min(floors) or start}
    top = max(s.outcome.settings.nominal_hz for s, _ in secured)
    return theme.figure(
        traces,
        hovermode="x unified",
        xaxis=theme.axis(
            "Seconds after the loss, in the worst event not waived",
            range=[0, float(seconds[-1])],
        ),
        yaxis=theme.axis("Frequency (Hz)", range=[min(floors), top + 0.03 * (top - min(floors))]),
        shapes=[_limit(hertz, start) for (_, hertz), start in limits.items()],
        annotations=[_limit_label(*limit) for limit in limits],
        margin={"l": 56, "r": 58, "t": 28, "b": 38},
    )


def _secured(series: Sequence[Series]) -> list[tuple[Series, Security]]:
    return [(s, s.outcome.security) for s in series if s.outcome.security]


def _limit(hertz: float, start: float) -> dict[str, Any]:
    line = {"color": theme.MUTED, "width": 1, "dash": "dash"}
    ends = {"xref": "paper", "x0": start, "x1": 1, "y0": hertz, "y1": hertz}
    return {"type": "line", "line": line, **ends}


def _limit_label(name: str, hertz: float) -> dict[str, Any]:
    """Beside the chart, where no curve crosses it."""
    place = {"xref": "paper", "x": 1, "xanchor": "left", "y": hertz}
    return {"text": name, "showarrow": False, "font": {"size": 10}, **place}


def _hourly(series: Series, values: ArrayLike, hover: str) -> theme.Trace:
    hours = list(range(1, series.outcome.hours + 1))
    mode = "lines+markers" if len(hours) <= 48 else "lines"
    return series.trace(
        x=hours, y=theme.rounded(values, 6), hovertemplate=hover, mode=mode, cliponaxis=False
    )


def _hour_axis(series: Sequence[Series]) -> dict[str, Any]:
    hours = max(s.outcome.hours for s in series)
    return theme.hour_axis(hours, shared_times([s.outcome for s in series]))
