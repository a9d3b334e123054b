"""The inertia of each hour by source, under what the RoCoF limit asks for."""

from __future__ import annotations

from itertools import cycle

import numpy as np

from dashboard.figures import theme
from dashboard.figures.overlays import COLOURS, DASHES
from engine.arrays import Floats
from engine.results.result import Schedule
from engine.review.inertia import inertia_balance, inertia_by_area
from engine.system import System


def inertia_stack(system: System, schedule: Schedule, hour: int) -> theme.Figure:
    """Thermal, fixed and virtual inertia as stacked bars, with the requirement as a line.

    Several synchronous areas have a line each instead, and no requirement.
    """

    def series(name: str, mws: Floats) -> theme.Trace:
        return {
            "name": name,
            "x": list(range(1, system.hours + 1)),
            "y": theme.rounded(mws / 1000, 6),
            "hovertemplate": "%{y:,.2f} GW·s",
        }

    def bar(name: str, mws: Floats, colour: str) -> theme.Trace:
        return series(name, mws) | {"type": "bar", "marker": {"color": colour}}

    def line(name: str, mws: Floats, colour: str, dash: str) -> theme.Trace:
        style = {"color": colour, "width": 2, "dash": dash, "shape": "hvh"}
        mode = "lines" if system.hours > 1 else "markers"
        return series(name, mws) | {"type": "scatter", "mode": mode, "line": style}

    def chart(traces: list[theme.Trace], **layout: object) -> theme.Figure:
        return theme.figure(
            traces,
            hovermode="x unified",
            xaxis=theme.hour_axis(system.hours, system.settings),
            yaxis=theme.axis("Stored energy (GW·s)", rangemode="tozero"),
            shapes=[theme.hour_marker(hour)],
            **layout,
        )

    if not system.has_one_frequency:
        areas = inertia_by_area(system, schedule).items()
        looks = zip(areas, cycle(COLOURS), cycle(DASHES))
        return chart([line(theme.text(name), mws, *look) for (name, mws), *look in looks])
    balance = inertia_balance(system, schedule)
    traces = [
        bar(source, mws, theme.INERTIA[source])
        for source, mws in balance.by_source.items()
        if mws.any() or source != "Fixed"
    ]
    traces.append(line("RoCoF requirement", balance.required_mws, theme.INK, "solid"))
    if (balance.required_by_all_mws > balance.required_mws).any():
        unwaived = line("If none waived", balance.required_by_all_mws, theme.CAUTION, "dot")
        traces.insert(-1, unwaived | {"legendrank": 2000})  # drawn below it, listed after it
    if floor_mws := system.settings.inertia_floor_mws:
        traces.append(line("Floor", np.full(system.hours, floor_mws), theme.INK, "dash"))
    return chart(traces, barmode="stack", bargap=0.12)


def inertia_title(system: System) -> str:
    """What the chart is called."""
    return "Inertia" if system.has_one_frequency else "Inertia of each synchronous area"
