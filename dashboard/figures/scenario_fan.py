"""A case's scenarios before any solve: the wind's fan, and their probabilities."""

from __future__ import annotations

import numpy as np

from dashboard.figures import theme
from engine.arrays import Floats
from engine.case import Case
from engine.review.spread import BAND, weighted_spread
from engine.scenarios.tables import probabilities, wind_of

MOST_PATHS = 30
_WIND = "rgba(43, 93, 138, {})"


def wind_fan(case: Case, wind_mw: Floats, capacity_mw: float, forecast_mw: Floats) -> theme.Figure:
    """Scenarios by hours: their range and band, some of them singly, and the forecast."""
    fan, hours = weighted_spread(wind_mw, probabilities(case)), list(range(1, len(forecast_mw) + 1))

    def curve(name: str, values: Floats, **style: object) -> theme.Trace:
        return {
            "type": "scatter",
            "mode": "lines" if len(hours) > 1 else "markers",
            "name": name,
            "x": hours,
            "y": theme.rounded(values, 1),
            "hovertemplate": "%{y:,.0f} MW",
            **style,
        }

    traces = []
    bands = {
        "Range": (fan.least, fan.most, 0.12),
        f"{BAND[0]:.0%} to {BAND[1]:.0%}": (fan.low, fan.high, 0.22),
    }
    for name, (low, high, opacity) in bands.items():
        edge = {"line": {"width": 0, "color": theme.ACCENT}, "legendgroup": name}
        traces += [
            curve(name, low, showlegend=False, hovertemplate=None, hoverinfo="skip", **edge),
            curve(
                name,
                high,
                fill="tonexty",
                fillcolor=_WIND.format(opacity),
                customdata=theme.rounded(low, 1),
                hovertemplate="%{customdata:,.0f} to %{y:,.0f} MW",
                **edge,
            ),
        ]
    shown = wind_mw[:MOST_PATHS]
    paths = np.column_stack([shown, np.full(len(shown), np.nan)]).ravel()
    traces += [
        curve(
            "Scenarios" if len(shown) == len(wind_mw) else f"First {MOST_PATHS} scenarios",
            paths,
            x=[*hours, None] * len(shown),
            line={"color": _WIND.format(0.4), "width": 0.8},
            hovertemplate=None,
            hoverinfo="skip",
        ),
        curve("Mean", fan.mean, line={"color": theme.ACCENT, "width": 2.5}),
        curve("Forecast", forecast_mw, line={"color": theme.INK, "width": 2, "dash": "dash"}),
        curve(
            "Capacity",
            np.full(len(hours), capacity_mw),
            line={"color": theme.MUTED, "width": 1, "dash": "dot"},
        ),
    ]
    return theme.figure(
        traces,
        hovermode="x unified",
        xaxis=theme.hour_axis(len(hours), case.settings),
        yaxis=theme.axis("MW", range=[0, 1.04 * capacity_mw], tickformat=","),
    )


def scenario_weights(case: Case) -> theme.Figure:
    """Each scenario's probability against its peak wind, and the most that λ can waive."""
    peak_mw, weights = wind_of(case).sum(axis=2).max(axis=1), 100 * probabilities(case)
    budget = 100 * (1 - case.settings.confidence)
    scenarios = {
        "type": "scatter",
        "mode": "markers",
        "name": "Scenario",
        "x": theme.rounded(peak_mw, 1),
        "y": theme.rounded(weights, 4),
        "customdata": [*map(theme.text, case.scenarios.index)],
        "cliponaxis": False,
        "marker": {"color": _WIND.format(0.6), "size": 8},
        "hovertemplate": "%{customdata}: %{y:.3g}%, peak %{x:,.0f} MW<extra></extra>",
    }
    limit = {
        "type": "scatter",
        "mode": "lines",
        "name": "1 − λ: a scenario above it is never waived",
        "x": theme.rounded([0.98 * peak_mw.min(), 1.02 * peak_mw.max()], 1),
        "y": theme.rounded([budget] * 2, 4),
        "line": {"color": theme.INK, "width": 1, "dash": "dash"},
        "hoverinfo": "skip",
    }
    return theme.figure(
        [scenarios, limit],
        xaxis=theme.axis("Peak wind of all farms (MW)", tickformat=",", showgrid=False),
        yaxis=theme.axis("Probability (%)", range=[0, 1.15 * max(weights.max(), budget)]),
    )
