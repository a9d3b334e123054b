"""Response: what each product gives after a loss, what is held, and the events that ask for it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from dashboard.figures import theme
from engine.arrays import Floats
from engine.case import Settings
from engine.review.events import AT_LIMIT
from engine.review.review import Review
from engine.review.tables import security_cost
from engine.review.wording import PAST_SHEDDING, money, period
from engine.system.limits import Limit

_MOST_LABELLED = 32
_ROW_PX, _REST_PX = 22, 150


def response_stack(
    names: Sequence[str], called_mw: Floats, loss_mw: float, seconds: Floats
) -> list[theme.Trace]:
    """Each product's response over time, stacked under the loss, on the axis ``y2``."""
    common = {"type": "scatter", "mode": "lines", "yaxis": "y2"}
    traces: list[theme.Trace] = [
        common
        | {
            "name": theme.product_name(name),
            "x0": 0,
            "dx": float(seconds[1]),
            "y": theme.rounded(mw, 1),
            "stackgroup": "response",
            "line": {"width": 0},
            "fillcolor": theme.product_colour(place),
            "legend": "legend2",
            "hovertemplate": "%{fullData.name}: %{y:,.0f} MW after %{x:.1f} s<extra></extra>",
        }
        for place, (name, mw) in enumerate(zip(names, called_mw, strict=True))
    ]
    loss = {
        "name": f"Loss {loss_mw:,.0f} MW",
        "x": [0, float(seconds[-1])],
        "y": [round(loss_mw, 1)] * 2,
        "line": {"color": theme.INK, "width": 1, "dash": "dot"},
        "legend": "legend2",
        "hoverinfo": "name",
    }
    return [*traces, common | loss]


def beneath(top: float) -> dict[str, Any]:
    """The axis and the legend of a stack that fills a chart up to this share of its height."""
    return {
        "yaxis2": theme.axis("MW", domain=[0, top], rangemode="tozero", tickformat=",", nticks=4),
        "legend2": theme.LEGEND | {"y": 0, "yanchor": "bottom"},
    }


def response_held(review: Review, hour: int, scenario: int | None = None) -> theme.Figure:
    """The holding of each product by hour, against the largest loss that is secured."""
    system, hours = review.system, list(range(1, review.system.hours + 1))

    def series(name: str, mw: Floats) -> theme.Trace:
        values = theme.rounded(review.mean(mw, scenario), 1)
        return {"name": name, "x": hours, "y": values, "hovertemplate": "%{y:,.0f} MW"}

    held = enumerate(review.schedule.dispatch.holding_mw.items())
    traces = [
        series(theme.product_name(name), mw)
        | {"type": "bar", "marker": {"color": theme.product_colour(k)}}
        for k, (name, mw) in held
    ]
    line = {"color": theme.INK, "width": 1.5, "dash": "dot", "shape": "hvh"}
    mode = "lines" if len(hours) > 1 else "markers"
    if system.has_one_frequency:
        loss = series("Largest loss", review.events.largest_mw)
        traces.append(loss | {"type": "scatter", "mode": mode, "line": line})
    return theme.figure(
        traces,
        barmode="stack",
        bargap=0.12,
        hovermode="x unified",
        xaxis=theme.hour_axis(system.hours, system.settings),
        yaxis=theme.axis("Held (MW)", rangemode="tozero", tickformat=","),
        shapes=[theme.hour_marker(hour)],
    )


def binding_height(review: Review) -> int:
    """The pixels that `binding_events` needs."""
    return _REST_PX + _ROW_PX * len({each.name for each in review.events.binding})


def binding_events(review: Review, hour: int) -> theme.Figure:
    """A row for each event that ever binds, with its loss; and beneath, what each hour pays."""
    system, binding, step = review.system, review.events.binding, period(review.system.settings)
    names, hours = list(dict.fromkeys(each.name for each in binding)), range(1, system.hours + 1)
    own = np.array([[each.name == name for each in binding] for name in names])
    labelled = system.hours <= _MOST_LABELLED
    details = [
        f"{each.loss_mw:,.0f} MW in scenario {theme.text(system.scenario_names[each.scenario])}"
        f"<br>{each.limit.name}: " + _used(each.limit, each.used, system.settings)
        for each in binding
    ]
    rows = {
        "type": "heatmap",
        "x": list(hours),
        "y": [theme.text(name) for name in names],
        "z": theme.rounded(np.where(own, [each.used >= AT_LIMIT for each in binding], np.nan), 0),
        "text": np.where(own & labelled, [f"{each.loss_mw:.0f}" for each in binding], "").tolist(),
        "texttemplate": "%{text}",
        "textfont": {"size": 10, "color": theme.INK},
        "customdata": [details] * len(names),
        "hovertemplate": f"<b>%{{y}}</b>, {step} %{{x}}<br>%{{customdata}}<extra></extra>",
        "hoverongaps": False,
        "zmin": 0,
        "zmax": 1,
        "colorscale": [[0, theme.GRID], [1, "#a9bcd0"]],
        "showscale": False,
        "xgap": 2,
        "ygap": 2,
    }
    cost = {
        "type": "bar",
        "x": list(hours),
        "y": theme.rounded(security_cost(review), 0),
        "yaxis": "y2",
        "marker": {"color": theme.THERMAL},
        "customdata": [theme.text(money(paid, system.settings)) for paid in security_cost(review)],
        "hovertemplate": f"Paid in {step} %{{x}}: %{{customdata}}<extra></extra>",
    }
    plot_px = binding_height(review) - 46
    split = 1 - _ROW_PX * len(names) / plot_px
    return theme.figure(
        [rows, cost],
        bargap=0.12,
        showlegend=False,
        margin={"l": 56, "r": 8, "t": 8, "b": 38},
        xaxis=theme.hour_axis(system.hours, system.settings) | {"anchor": "y2"},
        yaxis=theme.axis(type="category", autorange="reversed", showgrid=False, domain=[split, 1]),
        yaxis2=theme.axis(
            theme.priced("Cost", system.settings),
            domain=[0, split - 14 / plot_px],
            tickformat=",",
            nticks=4,
        ),
        shapes=[theme.hour_marker(hour)],
    )


def _used(limit: Limit, share: float, settings: Settings) -> str:
    if limit.unit == "Hz" and round(share * limit.value(settings), 4) > settings.shedding_drop_hz:
        return PAST_SHEDDING
    return f"{share:.0%} of its limit" if np.isfinite(share) else "without bound"
