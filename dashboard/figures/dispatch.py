"""What serves the load, and who holds the reserve."""

from __future__ import annotations

from typing import Any

import numpy as np

from dashboard.figures import theme
from engine.arrays import Floats
from engine.review.fleet import Fleet
from engine.review.review import Review

_NOISE_MW = 1e-3


def dispatch_stack(review: Review, hour: int, scenario: int | None = None) -> theme.Figure:
    """Output against the load, above reserve against the loss, in one scenario or as a mean."""
    system, dispatch = review.system, review.schedule.dispatch

    def series(name: str, values: Floats, **style: Any) -> theme.Trace:
        total = review.mean(values.sum(axis=2) if values.ndim == 3 else values, scenario)
        return {
            "name": name,
            "x": list(range(1, system.hours + 1)),
            "y": theme.rounded(total, 2),
            "visible": bool(np.abs(total).max() > _NOISE_MW),
            "hovertemplate": "%{y:,.0f} MW",
            **style,
        }

    def bar(name: str, values: Floats, colour: str, hatch: str = "", **style: Any) -> theme.Trace:
        pattern = {"shape": hatch, "size": 5, "solidity": 0.4}
        return series(
            name, values, type="bar", marker={"color": colour, "pattern": pattern}, **style
        )

    def line(name: str, values: Floats, dash: str, **style: Any) -> theme.Trace:
        stroke = {"color": theme.INK, "width": 1.5, "dash": dash, "shape": "hvh"}
        mode = "lines" if system.hours > 1 else "markers"
        return series(name, values, type="scatter", mode=mode, line=stroke, **style)

    def reserve(fleet: Fleet) -> theme.Trace:
        """In the colour of the device's output, it shares that entry in the legend."""
        device = fleet.device
        colour = (
            theme.INERTIA[device.inertia_source]
            if device is system.farms
            else theme.output_colour(device)
        )
        alike = {"legendgroup": device.table, "showlegend": False}
        trace = bar(f"{device.label} reserve", fleet.reserve_mw, colour, yaxis="y2")
        return trace | (alike if device.ports and device is not system.farms else {})

    # Wind is stacked last, so that what is curtailed lies on top of it.
    stacked = sorted(review.fleets, key=lambda fleet: fleet.device is system.farms)
    traces = [
        *(
            bar(
                f.device.label,
                f.supply_mw,
                theme.output_colour(f.device),
                legendgroup=f.device.table,
            )
            for f in stacked
        ),
        bar("Shed", dispatch.shed_mw, theme.ALARM, "x"),
        bar("Curtailed", dispatch.curtailed_mw, theme.ACCENT, "/"),
        bar("Surplus", -dispatch.surplus_mw, theme.ALARM, "\\"),
        line("Load", system.load_mw, "solid"),
        *map(reserve, review.fleets),
    ]
    if system.has_one_frequency:
        traces.append(
            line("Largest loss", review.events.largest_mw, "dot", yaxis="y2")
            if system.events.trips
            else line("Loss", system.disturbance_mw, "dot", yaxis="y2")
        )
    traces = [trace for trace in traces if trace["visible"]]
    foot = 0.38 if any("yaxis" in trace for trace in traces) else 0
    return theme.figure(
        traces,
        barmode="relative",
        bargap=0.12,
        hovermode="x unified",
        xaxis=theme.hour_axis(system.hours, system.settings) | {"anchor": "free", "position": 0},
        yaxis=theme.axis("Output (MW)", domain=[foot, 1], tickformat=","),
        yaxis2=theme.axis("Reserve (MW)", domain=[0, 0.31], tickformat=",", rangemode="tozero"),
        shapes=[theme.hour_marker(hour)],
    )
