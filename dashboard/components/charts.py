"""The chart panels, and the choices that the pickers offer."""

from __future__ import annotations

from typing import Any

import dash_bootstrap_components as dbc
import numpy as np
from dash import dcc, html

from dashboard.figures import theme
from dashboard.figures.flows import MOST_PANELS, flow_name
from engine.case import Settings
from engine.results.result import Schedule
from engine.review.events import event_figures
from engine.review.flows import FlowInterval
from engine.review.margins import opening_hour
from engine.review.review import Review
from engine.review.spread import dispatched
from engine.review.wording import hour_name, period
from engine.system import System

AUTOMATIC = "auto"
"""A picker's first choice: the tightest hour, the binding event, the overview, all scenarios."""
ALL_SCENARIOS = "Mean of all scenarios"
BINDING_EVENT = "Binding event"

CHARTS = {
    "commitment-heatmap": ("Commitment", "Which units run, and which farms give virtual inertia"),
    "inertia-stack": ("Inertia", "Stored energy by source, against what the RoCoF limit needs"),
    "frequency-trajectories": ("Frequency after the loss", "Every scenario against the limits"),
    "tie-flows": ("Tie-line flows", "Flows between areas over all scenarios, against their limits"),
}
_BETWEEN = {"corridor", "link"}

Choices = list[dict[str, str]]


def chart_panels() -> list[html.Section]:
    """The panels, each saying what it will show."""
    unfold = dbc.Switch(id="unfold", label="Show all", value=False)
    extras = {
        "commitment-heatmap": html.Div(
            [html.P(id="commitment-note", className="help"), unfold],
            className="fold needs-schedule",
        ),
        "frequency-trajectories": html.Div(
            [
                picker("event", "Event to show", BINDING_EVENT),
                picker("hour", "Hour to show", "Tightest hour"),
            ],
            className="pickers",
        ),
        "tie-flows": picker("flow", "Corridor or line to show", "All corridors"),
    }
    return [
        panel(chart, title, extras.get(chart), purpose=purpose)
        for chart, (title, purpose) in CHARTS.items()
    ]


def panel(
    chart: str, title: str, beside: Any = None, *, purpose: str = "", below: Any = None
) -> html.Section:
    """A chart under its title, with a line of help or a picker beside that."""
    if isinstance(beside, str):
        beside = html.P(beside, className="help")
    parts = [
        html.Header([html.H2(title, id=f"{chart}-title"), beside]),
        plot(chart, purpose),
        below,
    ]
    return html.Section(parts, id=f"{chart}-panel", className="panel chart")


def plot(chart: str, purpose: str = "") -> html.Div:
    """A chart that fills its panel, blank at first."""
    return html.Div(graph(chart, theme.blank(purpose)), id=f"{chart}-frame", className="plot")


def graph(chart: str, figure: theme.Figure) -> dcc.Graph:
    """A figure that follows the size of what holds it."""
    return dcc.Graph(id=chart, figure=figure, config=theme.CONFIG, responsive=True)


def hour_choices(system: System, schedule: Schedule | None) -> Choices:
    """The hours that a schedule offers, if there is one."""
    step = period(system.settings)
    if not schedule:
        return [{"label": f"Tightest {step}", "value": AUTOMATIC}]
    return every_hour(system.settings, system.hours, opening_hour(system, schedule))


def every_hour(settings: Settings, hours: int, tightest: int) -> Choices:
    """The tightest hour, then every hour."""
    first = f"Tightest: {hour_name(tightest, settings)}"
    each = {str(t): hour_name(t, settings, capital=True) for t in range(1, hours + 1)}
    return [{"label": label, "value": key} for key, label in ({AUTOMATIC: first} | each).items()]


def chosen_hour(system: System, schedule: Schedule, choice: str) -> int:
    """The hour (from 1) that a choice stands for."""
    if choice.isdecimal() and 1 <= int(choice) <= system.hours:
        return int(choice)
    return opening_hour(system, schedule)


def event_choices(system: System, schedule: Schedule | None) -> Choices:
    """Whichever binds, then the stated loss and each trip. A name is its own value."""
    choices = [{"label": BINDING_EVENT, "value": AUTOMATIC}]
    if schedule and system.has_one_frequency:
        events = event_figures(system, schedule)
        choices += [
            {
                "label": events.names[event] + " (not secured)" * (event >= events.secured),
                "value": events.names[event],
            }
            for event in events.possible
        ]
    return choices


def chosen_event(system: System, schedule: Schedule, choice: str | None) -> int | None:
    """The position of the event that a choice stands for, or None for the one that binds."""
    names = event_figures(system, schedule).names
    return names.index(choice) if choice in names else None


def scenario_choices(system: System, schedule: Schedule | None) -> Choices:
    """All scenarios, then each that has a dispatch."""
    choices = [{"label": ALL_SCENARIOS, "value": AUTOMATIC}]
    if schedule:
        choices += [
            {
                "label": system.scenario_names[s] + " (waived)" * bool(schedule.waived[s].any()),
                "value": str(s),
            }
            for s in np.flatnonzero(dispatched(system, schedule))
        ]
    return choices


def chosen_scenario(review: Review, choice: str) -> int | None:
    """The position of the scenario that a choice stands for, or None for all."""
    if choice.isdecimal() and int(choice) < len(review.kept) and review.kept[int(choice)]:
        return int(choice)
    return None


def flow_choices(flows: list[FlowInterval]) -> Choices:
    """The overview, then each corridor and line alone."""
    kinds, count = {flow.kind for flow in _overview(flows)}, len(_overview(flows))
    overview = "Most loaded lines" if "line" in kinds else "All corridors"
    if kinds <= _BETWEEN:
        what = " and ".join(f"{kind}s" for kind in sorted(kinds)) or "corridors"
        overview = (
            f"All {what}"
            if count <= MOST_PANELS
            else f"{MOST_PANELS} most loaded of {count} {what}"
        )
    singles = [
        {
            "label": flow_name(flow) + ", overloaded" * bool(flow.overload_mw.any()),
            "value": _key(flow),
        }
        for flow in flows
    ]
    return [{"label": overview, "value": AUTOMATIC}, *singles]


def chosen_flows(flows: list[FlowInterval], choice: str) -> list[FlowInterval]:
    """The intervals that a choice stands for."""
    if single := [flow for flow in flows if _key(flow) == choice]:
        return single
    overview = _overview(flows)
    if len(overview) > MOST_PANELS:
        overview = sorted(overview, key=lambda flow: -round(flow.loading.max(), 3))
    return overview[:MOST_PANELS]


def _overview(flows: list[FlowInterval]) -> list[FlowInterval]:
    """The corridors and links; with no areas, the lines too."""
    if any(flow.kind == "corridor" for flow in flows):
        return [flow for flow in flows if flow.kind in _BETWEEN]
    return flows


def _key(flow: FlowInterval) -> str:
    return f"{flow.kind}:{flow.lines[0]}"


def picker(picker_id: str, label: str, automatic: str) -> Any:
    """A labelled list that starts with only its automatic choice."""
    select = dbc.Select([{"label": automatic, "value": AUTOMATIC}], AUTOMATIC, id=picker_id)
    name = html.Label(label, htmlFor=picker_id, className="visually-hidden")
    return html.Div([name, select], className="picker")
