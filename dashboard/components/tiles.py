"""The three frequency figures against their limits, and the cost split."""

from __future__ import annotations

import math
from dataclasses import asdict

from dash import html

from dashboard.components.areas import area_tile
from engine.case import Settings
from engine.results.cost import COST_PARTS, HARMS, Cost
from engine.results.result import Schedule
from engine.review.finding import Level, gravest
from engine.review.margins import Margin, margins
from engine.review.shortfalls import shortfalls
from engine.review.wording import PAST_SHEDDING, hour_name, money, percent
from engine.system import System

_MEANINGS = {
    "RoCoF": "Rate of change of frequency in the first instant",
    "Nadir drop": "The deepest drop below nominal",
    "QSS drop": "Quasi-steady state: the drop at which the frequency settles",
}
_METER_SPAN = 1.2
"""In limits: the meter runs a little past its limit mark."""


def tiles(system: System, schedule: Schedule) -> list[html.Div]:
    """The worst value of each figure over the scenarios that are not waived, then the cost."""
    harm = gravest(finding.level for finding in shortfalls(system, schedule).values())
    cost = _cost_tile(schedule.cost, system.settings, harm)
    if not system.has_one_frequency:
        return [area_tile(system), cost]
    return [*(_limit_tile(margin, system.settings) for margin in margins(system, schedule)), cost]


def _limit_tile(margin: Margin, settings: Settings) -> html.Div:
    used = margin.worst / margin.limit
    level = "" if margin.holds else "alarm"
    tag = "At limit" if margin.binds else f"{percent(round(1 - used, 3))} spare"
    value = [html.Span("No bound", className="value")]
    if margin.worst > margin.ceiling:
        value = [html.Span(PAST_SHEDDING.capitalize(), className="value words")]
    elif math.isfinite(used):
        value = [
            html.Span(f"{margin.worst:.3f}", className="value"),
            html.Span(f"of {margin.limit:g} {margin.unit}", className="unit"),
        ]
    meter = [
        html.Div(className=f"fill {level}", style={"width": f"{min(used / _METER_SPAN, 1):.1%}"}),
        html.Div(className="limit", style={"left": f"{1 / _METER_SPAN:.1%}"}),
    ]
    where = f"Worst in {hour_name(margin.hour, settings)}"
    if margin.unit == "Hz" and margin.worst <= margin.ceiling:
        where += f", at {settings.nominal_hz - margin.worst:.2f} Hz"
    header = [
        html.H2(margin.name),
        html.Span(tag if margin.holds else "Over limit", className=f"tag {level}"),
    ]
    return html.Div(
        [
            html.Header(header),
            html.P(value),
            html.Div(meter, className="meter"),
            html.P(where, className="help"),
        ],
        id=f"tile-{margin.name.split()[0].lower()}",
        title=_MEANINGS[margin.name],
        className="panel tile",
    )


def _cost_tile(cost: Cost, settings: Settings, harm: Level) -> html.Div:
    parts = asdict(cost)
    rows = [
        html.Div(
            [html.Dt(label), html.Dd(f"{round(parts[name]):,}")],
            className=harm if name in HARMS and round(parts[name]) else "",
        )
        for name, label in COST_PARTS.items()
    ]
    header = [
        html.H2("Expected cost"),
        html.Span(money(cost.total, settings), className="value"),
    ]
    return html.Div(
        [html.Header(header), html.Dl(rows, className="costs")],
        id="tile-cost",
        className="panel tile cost-tile",
    )
