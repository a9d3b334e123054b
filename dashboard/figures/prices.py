"""Marginal values over the day and over the buses.

A shedding price is hundreds of times a running cost. The axis keeps to the ordinary values, and
a triangle at its edge stands for each value beyond it.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from dashboard.figures import theme
from engine.arrays import Floats
from engine.case import Settings
from engine.case.schema import PRIMARY
from engine.studies.marginal_values import UNITS, MarginalValues, Price

_BAND = "rgba(43, 93, 138, 0.2)"
_MOST_NAMED = 30
_LONGEST_NAME = 14


def hourly_price(prices: MarginalValues, name: str, hour: int, settings: Settings) -> theme.Figure:
    """One of energy, reserve, inertia and loss: the expected value in its range, by hour."""
    price: Price = getattr(prices, name)
    hours = list(range(1, len(price.expected) + 1))
    if name == "reserve" and prices.products:
        return _product_prices({PRIMARY: price, **prices.products}, hour, settings)
    buses = prices.by_bus.expected
    extremes = {}
    if name == "energy" and np.ptp(buses, axis=1).max() > 0.005:
        extremes = {"Dearest bus": (buses.max(1), "dash"), "Cheapest bus": (buses.min(1), "dot")}
    span = _span(price, *(values for values, _ in extremes.values()))
    traces = _traces(hours, price, span, mode="lines+markers")
    traces += [
        {
            "type": "scatter",
            "mode": "lines",
            "name": label,
            "x": hours,
            "y": theme.rounded(values.clip(*span), 4),
            "customdata": theme.rounded(values, 2),
            "line": {"color": theme.INK, "width": 1, "dash": dash},
            "hovertemplate": "%{customdata:,.2f}",
        }
        for label, (values, dash) in extremes.items()
    ]
    if name == "energy":  # a single bus may be off the scale while the mean by load is not
        reach = np.vstack([price.least, price.most, buses.T])
        traces += _off_scale(hours, reach.min(axis=0), reach.max(axis=0), span)
    else:
        traces += _off_scale(hours, price.least, price.most, span)
    return theme.figure(
        traces,
        hovermode="x unified",
        xaxis=theme.hour_axis(len(hours), settings),
        yaxis=_axis(name, settings, span),
        shapes=[theme.hour_marker(hour)],
    )


def _product_prices(prices: dict[str, Price], hour: int, settings: Settings) -> theme.Figure:
    """A line for each response product, with its range on hover."""
    expected = np.array([price.expected for price in prices.values()])
    hours, flat = list(range(1, expected.shape[1] + 1)), expected.ravel()
    span = _span(Price(flat, flat, flat, prices[PRIMARY].ordinary))
    traces = []
    for place, (name, price) in enumerate(prices.items()):
        colour = theme.product_colour(place) if place else theme.MUTED
        style = {"line": {"color": colour, "width": 2}, "marker": {"size": 6, "symbol": place}}
        line = _traces(hours, price, span, mode="lines+markers")[-1]
        traces.append(line | style | {"name": theme.product_name(name)})
    return theme.figure(
        traces + _off_scale(hours, expected.min(axis=0), expected.max(axis=0), span),
        hovermode="x unified",
        xaxis=theme.hour_axis(len(hours), settings),
        yaxis=_axis("reserve", settings, span),
        shapes=[theme.hour_marker(hour)],
    )


def bus_prices(prices: MarginalValues, hour: int, settings: Settings) -> theme.Figure:
    """Every bus's energy price in one hour, the cheapest first."""
    every = prices.by_bus
    order = np.argsort(every.expected[hour - 1].round(2), kind="stable")
    expected, least, most = (a[hour - 1, order] for a in (every.expected, every.least, every.most))
    price = Price(expected, least, most, every.ordinary)
    names, span = [prices.buses[bus] for bus in order], _span(price)
    places = list(range(1, len(names) + 1))
    traces = _traces(places, price, span, mode="markers")
    traces[-1]["text"] = [theme.text(name) for name in names]
    traces[-1]["hovertemplate"] = "%{text}: " + traces[-1]["hovertemplate"]
    ticks: dict[str, Any] = {"showticklabels": False}
    if len(names) <= _MOST_NAMED:
        short = (n if len(n) <= _LONGEST_NAME else n[: _LONGEST_NAME - 1] + "…" for n in names)
        ticks = {"tickvals": places, "ticktext": [theme.text(name) for name in short]}
    return theme.figure(
        traces + _off_scale(places, least, most, span),
        hovermode="x unified",
        xaxis=theme.axis(
            f"{len(names)} buses, cheapest first. Hover for each.",
            range=[0.5, len(names) + 0.5],
            showgrid=False,
            unifiedhovertitle={"text": "Expected (range)"},
            **ticks,
        ),
        yaxis=_axis("by_bus", settings, span),
    )


def _span(price: Price, *others: Floats) -> tuple[float, float]:
    """From zero to the ordinary values, or further if most expected values lie further."""
    values = np.concatenate([price.expected, price.least, price.most, *others])
    limit = max(price.ordinary, 2 * float(np.median(np.abs(price.expected))))
    shown = np.append(values[np.abs(values) <= limit], 0.0)
    low, high = float(shown.min()), float(shown.max())
    room = 0.15 * (high - low) or 1.0
    return low - room * bool(values.min() < low), high + room


def _axis(name: str, settings: Settings, span: tuple[float, float]) -> dict[str, Any]:
    unit = theme.text(f"{settings.currency} {UNITS[name]}".strip())
    margin = 0.04 * (span[1] - span[0])
    return theme.axis(unit, range=[span[0] - margin, span[1] + margin], tickformat=",~g")


def _traces(x: list[int], price: Price, span: tuple[float, float], mode: str) -> list[theme.Trace]:
    least, most = price.least.clip(*span), price.most.clip(*span)
    band = {
        "type": "bar",
        "name": "Range",
        "x": x,
        "base": theme.rounded(least, 4),
        "y": theme.rounded(most - least, 4),
        "width": 0.7 if len(x) <= 2 * _MOST_NAMED else 1,
        "marker": {"color": _BAND, "line": {"width": 0}},
        "hoverinfo": "skip",
    }
    expected = {
        "type": "scatter",
        "mode": mode,
        "name": "Expected",
        "x": x,
        "y": theme.rounded(price.expected.clip(*span), 4),
        "line": {"color": theme.ACCENT, "width": 2},
        "marker": {"color": theme.ACCENT, "size": 6 if len(x) <= _MOST_NAMED else 4},
        "customdata": theme.rounded(np.column_stack([price.expected, price.least, price.most]), 2),
        "hovertemplate": "%{customdata[0]:,.2f} (%{customdata[1]:,.2f} to %{customdata[2]:,.2f})",
    }
    return [band, expected]


def _off_scale(
    x: list[int], least: Floats, most: Floats, span: tuple[float, float]
) -> list[theme.Trace]:
    sides = (
        ("up", most, most > span[1], span[1], most.max()),
        ("down", least, least < span[0], span[0], least.min()),
    )
    return [
        {
            "type": "scatter",
            "mode": "markers",
            "name": f"Off the scale, {way} to {furthest:,.0f}",
            "x": np.array(x)[beyond].tolist(),
            "y": [edge] * int(beyond.sum()),
            "customdata": theme.rounded(values[beyond], 2),
            "marker": {"symbol": f"triangle-{way}", "color": theme.CAUTION, "size": 10},
            "hovertemplate": "Off the scale: %{customdata:,.2f}<extra></extra>",
        }
        for way, values, beyond, edge, furthest in sides
        if beyond.any()
    ]
