"""A stress test by hour: the share secure, and which limit breaks."""

from __future__ import annotations

from dashboard.figures import theme
from engine.case import Settings
from engine.studies.stress.assessment import Assessment
from engine.studies.stress.wording import with_interval

_LIMITS = ((theme.INK, ""), (theme.ACCENT, "/"), (theme.THERMAL, ""))


def secure_by_hour(found: Assessment, settings: Settings) -> theme.Figure:
    """Each hour's share with its interval, against λ."""
    hours = list(range(1, len(found.by_hour) + 1))
    rows = list(zip(hours, found.by_hour, found.hourly_targets, strict=True))
    traces: list[theme.Trace] = []
    for name, short, colour, symbol in (
        ("Secure, with its interval", False, theme.ACCENT, "circle"),
        ("Short of λ", True, theme.ALARM, "x"),
    ):
        shown = {hour: s for hour, s, target in rows if (s.against(target) == "short") == short}
        bars = {
            "array": theme.rounded([100 * (s.high - s.value) for s in shown.values()], 3),
            "arrayminus": theme.rounded([100 * (s.value - s.low) for s in shown.values()], 3),
        }
        trace = {
            "name": name,
            "x": list(shown),
            "y": theme.rounded([100 * s.value for s in shown.values()], 3),
            "mode": "markers",
            "marker": {"color": colour, "symbol": symbol, "size": 8},
            "error_y": bars | {"color": colour, "thickness": 1.2, "width": 3},
            "customdata": [with_interval(s) for s in shown.values()],
            "hovertemplate": "%{customdata}<extra></extra>",
        }
        traces += [trace] if shown else []
    target = {
        "name": "λ" if found.hour else "λ, which the whole day must meet",
        "x": [hour + side for hour in hours for side in (-0.5, 0.5)],
        "y": theme.rounded([100 * each for each in found.hourly_targets for _ in range(2)], 3),
        "mode": "lines",
        "line": {"color": theme.INK, "width": 1, "dash": "dash"},
        "hoverinfo": "skip",
    }
    return theme.figure(
        [*traces, target],
        hovermode="x unified",
        xaxis=theme.hour_axis(len(hours), settings),
        yaxis=theme.axis("Scenarios secure (%)"),
    )


def breaks_by_hour(found: Assessment, settings: Settings) -> theme.Figure:
    """How often each limit is exceeded in each hour."""
    if not any(map(any, found.broken_by_hour.values())):
        return theme.blank("No limit is exceeded in any scenario that has a dispatch.")
    hours = len(found.by_hour)
    bars = [
        {
            "type": "bar",
            "name": name,
            "x": list(range(1, hours + 1)),
            "y": theme.rounded([100 * broken / found.count for broken in counts], 3),
            "marker": {"color": colour, "pattern": {"shape": shape, "size": 5, "solidity": 0.6}},
            "hovertemplate": "%{y}%",
        }
        for (name, counts), (colour, shape) in zip(
            found.broken_by_hour.items(), _LIMITS, strict=True
        )
    ]
    return theme.figure(
        bars,
        hovermode="x unified",
        xaxis=theme.hour_axis(hours, settings),
        yaxis=theme.axis("Scenarios over the limit (%)"),
    )
