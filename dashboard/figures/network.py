"""The network in one hour: how full its lines are, and where its inertia sits."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from dashboard.figures import theme
from engine.arrays import Flags, Floats
from engine.devices.device import Device
from engine.review.review import Review

_MOST_NAMED = 30
_SYMBOLS = {"Thermal": "circle", "Fixed": "square", "Virtual": "diamond"}
_LINE_STYLES = {
    "Line under 60%": {"color": "#c3cad3", "width": 1.2},
    "60 to 90%": {"color": theme.MUTED, "width": 2.2},
    "90 to 100%": {"color": theme.CAUTION, "width": 4},
    "Overloaded": {"color": theme.ALARM, "width": 5.5},
}


def network_diagram(review: Review, hour: int, scenario: int | None = None) -> theme.Figure:
    """Lines by their loading in one scenario, or at their worst; plant by its stored energy."""
    if not review.system.grid.line_names:
        return _single_node(review, hour - 1)
    hidden = {"visible": False}
    *lines, labels = _lines(review, hour - 1, scenario)
    return theme.figure(
        [*lines, *_links(review), _buses(review), *_plant(review, hour - 1), labels],
        hovermode="closest",
        xaxis=hidden,
        yaxis=hidden,
        annotations=_area_names(review),
        margin={"l": 8, "r": 8, "t": 28, "b": 8},
        uirevision=theme.text(review.case.name),
    )


def _lines(review: Review, t: int, scenario: int | None) -> list[theme.Trace]:
    """A trace for each level of loading, then their middles, marked where a line is near full."""
    grid, buses = review.system.grid, review.case.buses.index.tolist()
    own = slice(grid.own_lines)
    from_bus, to_bus = grid.from_bus[own], grid.to_bus[own]
    start, end = review.positions[from_bus], review.positions[to_bus]
    loaded = review.loading(scenario)
    loading, over, peak, limit_mw = (
        values[t, own]
        for values in (loaded.share, loaded.overloaded, loaded.peak_mw, grid.limit_mw)
    )
    level = np.where(over, 3, np.digitize(loading, (0.6, 0.9)))
    paths = np.stack([start, end, np.full_like(start, np.nan)], axis=1)
    traces = [
        _points(name, paths[level == n].reshape(-1, 2), mode="lines", line=style, hoverinfo="skip")
        for n, (name, style) in enumerate(_LINE_STYLES.items())
        if (level == n).any()
    ]
    hover = [
        f"<b>{theme.text(name)}</b>: {theme.text(buses[a])} – {theme.text(buses[b])}<br>"
        f"{'Up to ' if scenario is None else ''}{flow:,.0f} MW"
        + (f", {share:.0%} of {limit:,.0f} MW" if np.isfinite(limit) else ", no limit")
        for name, a, b, flow, share, limit in zip(
            grid.line_names[own], from_bus, to_bus, peak, loading, limit_mw, strict=True
        )
    ]
    named = (level >= 2) | ((grid.buses <= _MOST_NAMED) & np.isfinite(limit_mw))
    middles = _points(
        "Lines",
        (start + end) / 2,
        mode="markers+text",
        marker={
            "size": 10,
            "symbol": np.where(over, "x", "triangle-up").tolist(),
            "color": np.where(over, theme.ALARM, theme.CAUTION).tolist(),
            "opacity": (level >= 2).astype(int).tolist(),
            "line": {"color": "white", "width": 1},
        },
        text=[f"{share:.0%}" if show else "" for share, show in zip(loading, named, strict=True)],
        textposition=np.where(level >= 2, "top center", "middle center").tolist(),
        textfont={"size": 10, "color": theme.INK, "shadow": "auto"},
        hovertext=hover,
        showlegend=False,
    )
    return [*traces, middles]


def _links(review: Review) -> list[theme.Trace]:
    """Those with both ends in the case. They alone join its synchronous areas."""
    links, place = review.case.table("links"), review.case.buses.index.get_indexer
    ends = np.column_stack([place(pd.Index(links[end])) for end in ("from_bus", "to_bus")])
    within = review.positions[ends[(ends >= 0).all(axis=1)]]
    if not len(within):
        return []
    paths = np.concatenate([within, np.full_like(within[:, :1], np.nan, dtype=float)], axis=1)
    style = {"color": theme.ACCENT, "width": 1.5, "dash": "dash"}
    return [_points("DC link", paths.reshape(-1, 2), mode="lines", line=style, hoverinfo="skip")]


def _buses(review: Review) -> theme.Trace:
    names = [theme.text(name) for name in review.case.buses.index]
    few = len(names) <= _MOST_NAMED
    return _points(
        "Buses",
        review.positions,
        mode="markers+text" if few else "markers",
        marker={"size": 6 if few else 3.5, "color": theme.MUTED},
        text=[f" <br>{name}" for name in names],
        textposition="bottom center",
        textfont={"size": 11, "shadow": "auto"},
        hovertext=[f"Bus {name}" for name in names],
        showlegend=False,
        cliponaxis=False,
    )


def _marks(review: Review, t: int) -> Iterator[tuple[str, Device, Flags, str, str]]:
    """A name, a device, which of its members, a symbol and a colour."""
    for fleet in (fleet for fleet in review.fleets if fleet.device.ports):
        device, source = fleet.device, fleet.device.inertia_source
        symbol, on = _SYMBOLS[source], fleet.on[t] if device.switch else fleet.inertia_mws[t] > 0
        if source == "Virtual":
            name = f"{device.noun.capitalize()}, energy only"
            yield name, device, ~on, f"{symbol}-open", theme.MUTED
        yield f"{source} inertia", device, on, symbol, theme.INERTIA[source]


def _plant(review: Review, t: int) -> list[theme.Trace]:
    """A mark a bus and kind, whose area grows with the energy stored there."""
    grid, buses = review.system.grid, review.case.buses.index.tolist()
    devices = [fleet.device for fleet in review.fleets if fleet.device.ports]
    largest = max(1, *(np.bincount(d.ports[0].bus, d.inertia_mws).max() for d in devices))
    widest = 30 if grid.buses <= _MOST_NAMED else 22
    traces: list[theme.Trace] = []
    for name, device, on, symbol, colour in _marks(review, t):
        at = device.ports[0].bus
        sites = np.unique(at[on])
        gives = not symbol.endswith("open")
        stored = np.bincount(at[on], device.inertia_mws[on], grid.buses)[sites] * gives
        names = np.array([theme.text(name) for name in device.names])
        hover = [
            f"<b>{name} at {theme.text(buses[bus])}</b><br>{'<br>'.join(names[on & (at == bus)])}"
            + f"<br>{mws:,.0f} MW·s" * gives
            for bus, mws in zip(sites, stored, strict=True)
        ]
        size = theme.rounded(np.maximum(widest * np.sqrt(stored / largest), 8), 1)
        edge = {"color": "white", "width": 1}
        marker = {"symbol": symbol, "color": colour, "size": size, "opacity": 1, "line": edge}
        if len(sites):
            trace = _points(
                name, review.positions[sites], mode="markers", marker=marker, hovertext=hover
            )
            first = all(other["name"] != name for other in traces)
            traces.append(trace | {"legendgroup": name, "showlegend": first})
    return traces


def _area_names(review: Review) -> list[dict[str, Any]]:
    """Above each area, in a network too large to name its buses."""
    area = review.case.buses["area"].fillna("").to_numpy()
    names = [name for name in dict.fromkeys(area) if name]
    if len(area) <= _MOST_NAMED or not 1 < len(names) <= _MOST_NAMED:
        return []
    style = {"showarrow": False, "yshift": 18, "font": {"size": 13, "color": theme.MUTED}}
    members = {name: review.positions[area == name] for name in names}
    return [
        {"text": f"<b>{theme.text(name)}</b>", "x": at[:, 0].mean(), "y": at[:, 1].max()} | style
        for name, at in members.items()
    ]


def _single_node(review: Review, t: int) -> theme.Figure:
    """With no network to draw, who gives the inertia."""
    traces = [
        {
            "type": "bar",
            "name": f"{fleet.device.inertia_source} inertia",
            "x": [theme.text(source) for source in fleet.device.names],
            "y": theme.rounded(fleet.inertia_mws[t], 1),
            "marker": {"color": theme.INERTIA[fleet.device.inertia_source]},
            "hovertemplate": "%{x}: %{y:,.0f} MW·s<extra></extra>",
        }
        for fleet in review.fleets
        if fleet.device.switch or fleet.inertia_mws.any()
    ]
    return theme.figure(
        traces,
        xaxis=theme.axis(type="category"),
        yaxis=theme.axis("Stored energy (MW·s)", tickformat=","),
        barmode="stack",
    )


def _points(name: str, points: Floats, **style: Any) -> theme.Trace:
    x, y = theme.rounded(points.T, 5)
    return {"type": "scatter", "name": name, "x": x, "y": y, "hoverinfo": "text", **style}
