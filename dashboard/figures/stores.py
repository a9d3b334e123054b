"""How full the stores are through the day."""

from __future__ import annotations

import numpy as np

from dashboard.figures import theme
from engine.review.review import Review
from engine.review.spread import spread

_COLOURS = ("63, 133, 69", "29, 39, 51", "47, 116, 181", "132, 102, 176", "125, 136, 150")
_DASHES = ("solid", "dash", "dot", "dashdot", "longdash")


def store_levels(review: Review, hour: int, scenario: int | None = None) -> theme.Figure:
    """Each store's level in its range over the scenarios. Beyond a few, the smallest are summed."""
    system, stores = review.system, review.system.stores
    order = np.argsort(-stores.energy_mwh, kind="stable")
    groups = np.split(order, range(1, min(len(order), len(_COLOURS))))
    level_mwh = review.schedule.dispatch.level_mwh
    first = np.broadcast_to(stores.initial_mwh, level_mwh[:, :1].shape)
    level_mwh = np.concatenate([first, level_mwh], axis=1)
    ends = (np.arange(system.hours + 1) + 0.5).tolist()
    traces: list[theme.Trace] = []
    for members, rgb, dash in zip(groups, _COLOURS, _DASHES, strict=False):
        name = (
            theme.text(stores.names[members[0]]) if len(members) == 1 else f"{len(members)} others"
        )
        full_mwh, mwh = stores.energy_mwh[members].sum(), level_mwh[..., members].sum(axis=2)
        fan, shown = (
            spread(system, review.schedule, 100 * mwh / full_mwh),
            review.mean(mwh, scenario),
        )
        curve = {"type": "scatter", "mode": "lines", "x": ends, "name": name, "legendgroup": name}
        edge = curve | {"line": {"width": 0}, "hoverinfo": "skip", "showlegend": False}
        traces += [
            edge | {"y": theme.rounded(fan.least, 1)},
            edge
            | {
                "y": theme.rounded(fan.most, 1),
                "fill": "tonexty",
                "fillcolor": f"rgba({rgb}, 0.12)",
            },
            curve
            | {
                "y": theme.rounded(100 * shown / full_mwh, 1),
                "line": {"color": f"rgb({rgb})", "width": 2, "dash": dash},
                "customdata": theme.rounded(shown, 1),
                "hovertemplate": f"%{{customdata:,.0f}} of {full_mwh:,.0f} MWh",
            },
        ]
    return theme.figure(
        traces,
        hovermode="closest",
        xaxis=theme.hour_axis(system.hours, system.settings),
        yaxis=theme.axis("Level (% of full)", range=[-3, 103]),
        shapes=[theme.hour_marker(hour)],
    )
