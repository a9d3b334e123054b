"""What a replay shows: the verdict, the three figures before and after, and the charts."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from dash import Output, html, no_update

from dashboard.components import charts
from dashboard.components.banner import banner, solve_first
from dashboard.components.notices import ICONS
from dashboard.figures.replay import margin_by_hour
from dashboard.figures.trajectories import frequency_trajectories
from dashboard.services import RunView
from engine.case import Settings
from engine.results.result import Schedule
from engine.review.events import event_figures
from engine.review.margins import Margin, margins
from engine.review.wording import hour_name, percent
from engine.studies.replay import Replay, replay, replay_verdict
from engine.system.events import STATED

BY_HOUR = {"replay-rocof": "RoCoF", "replay-nadir": "Nadir drop", "replay-qss": "QSS drop"}
_CURVES = {"replay-before": "Frequency as scheduled", "replay-after": "Frequency as replayed"}
_KEY = (
    "Bars: as replayed, hatched where over the limit, with ▲ where cut off. Circles: as scheduled. "
    "Dashed line: the limit."
)
AS_SCHEDULED = {"label": "All that were secured", "value": charts.AUTOMATIC}
NONE_FAILS = {"label": "None", "value": charts.AUTOMATIC}
OUTPUTS = {
    "verdict": Output("replay-verdict", "children"),
    "tiles": Output("replay-figures", "children"),
    "hidden": Output("replay-charts", "hidden"),
    "hours": Output("replay-hour", "options"),
    "trips": Output("replay-trip", "options"),
    "products": Output("replay-failed", "options"),
    "figures": [Output(chart, "figure") for chart in BY_HOUR | _CURVES],
}


def layout() -> list[html.Div]:
    """The places that a replay fills."""
    panels = [
        html.Div([charts.panel(*chart) for chart in BY_HOUR.items()], className="replay-hours"),
        html.P(_KEY, className="help"),
        html.Div(
            [charts.panel(*chart) for chart in _CURVES.items()], className="charts replay-curves"
        ),
    ]
    return [
        html.Div(id="replay-verdict", role="status"),
        html.Div(id="replay-figures", className="replay-figures"),
        html.Div(panels, id="replay-charts", hidden=True),
    ]


def invitation(headline: str) -> html.Div:
    """What stands in the verdict's place when there is no schedule."""
    return solve_first(headline, "arrow-repeat")


def nothing(reason: html.Div) -> dict[str, Any]:
    """The outputs when there is only a reason to show."""
    return {
        "verdict": reason,
        "tiles": None,
        "hidden": True,
        **dict.fromkeys(("hours", "trips", "products"), no_update),
        "figures": [no_update] * len(BY_HOUR | _CURVES),
    }


def shown(
    view: RunView, schedule: Schedule, event: dict[str, Any], chosen: dict[str, str]
) -> dict[str, Any]:
    """The outputs for a schedule under an event, given as keywords of `replay` and as choices."""
    system, settings = view.system, view.system.settings
    products = {f"product:{name}": name for name in system.products.names}
    trip = charts.chosen_event(system, schedule, chosen["trip"])
    event = event | {"trip": trip, "failed": products.get(chosen["failed"])}
    after = replay(system, schedule, **event)
    before = replay(system, schedule, trip=trip).schedule if trip else schedule
    pairs = list(zip(margins(system, before), margins(after.system, after.schedule), strict=True))
    hour = charts.chosen_hour(after.system, after.schedule, chosen["hour"])
    events = event_figures(after.system, after.schedule)
    drawn = trip or events.binding[hour - 1].event
    if not trip and (event["loss_mw"], event["loss_fraction"]) != (None, None):
        drawn = STATED
    curves = [
        frequency_trajectories(system, schedule, hour, drawn),
        frequency_trajectories(after.system, after.schedule, hour, drawn),
    ]
    ranges = np.array([curve["layout"]["yaxis"].get("range", [0]) for curve in curves])
    for curve in curves:
        curve["layout"]["yaxis"]["range"] = [float(ranges.min()), float(ranges.max())]
    answer = replay_verdict(after)
    detail = f"{view.run.label} · {_event_text(schedule, after, event)}"
    if drawn:
        detail += f" · {'curves for when' if not trip else 'when'} {events.names[drawn]}"
    return {
        # The shield is kept for a run's own verdict, which also tries fresh wind and every trip.
        "verdict": banner(answer.level, answer.text, detail, shape=ICONS[answer.level]),
        "tiles": [_tile(*pair, settings) for pair in pairs],
        "hidden": False,
        "hours": charts.hour_choices(after.system, after.schedule),
        "trips": [AS_SCHEDULED, *charts.event_choices(system, schedule)[2:]],
        "products": [
            NONE_FAILS,
            *({"label": name, "value": key} for key, name in products.items()),
        ],
        "figures": [*(margin_by_hour(*pair, hour, settings) for pair in pairs), *curves],
    }


def _event_text(schedule: Schedule, after: Replay, event: dict[str, Any]) -> str:
    parts = []
    if not event["virtual_inertia"]:
        taken_mws = (schedule.inertia_mws - after.schedule.inertia_mws).max()
        parts.append(
            f"without its virtual inertia of up to {taken_mws:,.0f} MW·s"
            if taken_mws
            else "it has no virtual inertia to take away"
        )
    if event["failed"]:
        parts.append(f"with no {event['failed']} response")
    if event["trip"]:
        typed = (event["loss_mw"], event["loss_fraction"]) != (None, None)
        return " · ".join(parts + ["the trip replaces the loss given"] * typed) or "as scheduled"
    losses = []
    if event["loss_mw"] is not None:
        losses.append(f"{event['loss_mw']:,g} MW")
    if event["loss_fraction"] is not None:
        losses.append(f"{percent(event['loss_fraction'])} of the wind")
    if losses:
        parts.append(f"against a loss of {' or, if larger, '.join(losses)}")
    return (
        " · ".join(parts)
        or "as scheduled: choose a trip, switch virtual inertia off, or give another loss"
    )


def _tile(before: Margin, after: Margin, settings: Settings) -> html.Div:
    was, now = (
        margin.text(margin.worst).removesuffix(f" {margin.unit}") for margin in (before, after)
    )
    change = "Worse" if after.worst > before.worst else "Better"
    if math.isclose(before.worst, after.worst, abs_tol=5e-4):
        change = "Unchanged"
    in_words = math.isinf(after.capped(after.by_hour).max())
    tag = html.Span(change, className="tag")
    if not after.holds:
        tag = html.Span(f"{change}, over limit", className="tag alarm")
    values = [
        html.Span(f"{was} → ", className="was"),
        html.Span(now, className="value" + " words" * in_words),
        html.Span(
            f"{'limit' if in_words else 'of'} {after.limit:g} {after.unit}", className="unit"
        ),
    ]
    scope = ", waived scenarios apart" if after.waived.any() else ""
    return html.Div(
        [
            html.Header([html.H2(after.name), tag]),
            html.P(values),
            html.P(f"Worst in {hour_name(after.hour, settings)}{scope}", className="help"),
        ],
        className="panel tile",
    )
