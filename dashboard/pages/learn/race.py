"""The four methods on the teaching case, with their bounds drawn as they close."""

from __future__ import annotations

import time
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypedDict

import dash_bootstrap_components as dbc
from dash import Dash, Input, Output, State, dcc, html, no_update

from dashboard.components import charts
from dashboard.components.clock import paused
from dashboard.components.fields import field, field_id
from dashboard.components.notices import icon, notice
from dashboard.figures.closing_bounds import closing_bounds
from dashboard.services import Services
from engine.case import Setting
from engine.case.values import Range
from engine.options import Options
from engine.results.progress import Progress
from engine.review.wording import counted
from engine.runs import Run, RunError

_CASE = "teaching"
_METHODS = {
    "fast": "Hourly cuts from prices, with a search for good schedules",
    "extensive": "No decomposition: all scenarios in one MILP",
    "benders": "A cut for each scenario, switched off by a big M",
    "bilinear": "Products of binaries for the big M, and a Jensen cut",
}
_FIELDS = (
    Setting(
        "race-scenarios",
        5,
        "Scenarios",
        "Of the case's 20. From 10 on, some can be waived, and all but “fast” take much longer.",
        kind="integer",
        range=Range(1, 20),
    ),
    Setting(
        "race-limit",
        30,
        "Time limit",
        "For each method.",
        unit="s",
        range=Range(1, 120),
    ),
)
_ENDINGS = {"optimal": "Gap closed", "time_limit": "Time limit", "stopped": "Stopped"}
_HEADINGS = ("Method", "How it works", "State", "Rounds", "Seconds", "Lower bound", "Cost", "Gap")


class Race(TypedDict):
    """What the browser holds of a comparison."""

    runs: list[str]
    stored: list[str]
    """The runs that had ended before it began. They are played back at their own pace."""
    began: float


@dataclass(frozen=True)
class _Lane:
    state: str
    history: list[Progress]
    active: bool


def layout() -> list[Any]:
    """The controls beside the chart and its table."""
    buttons = [
        dbc.Button([icon("play-fill"), "Compare"], id="race-start", color="primary"),
        dbc.Button([icon("stop-fill"), "Stop"], id="race-stop", color="light", disabled=True),
    ]
    controls = [
        html.H2("Four methods, one case"),
        html.P(
            "Each method raises a lower bound on the cost of the teaching case, and looks for "
            "cheaper schedules. It stops when the two are within 1%."
        ),
        *(field(setting, setting.default) for setting in _FIELDS),
        html.Div(buttons, className="case-actions"),
        html.Div(id="race-faults", role="alert"),
    ]
    chart = charts.panel(
        "race-chart",
        "Bounds closing",
        purpose="Press Compare to watch the bounds close.",
        below=html.Div(id="race-table"),
    )
    return [
        html.Div(
            [html.Section(controls, className="panel learn-levers"), chart],
            className="learn-row race",
        ),
        dcc.Store(id="race", storage_type="session"),
        dcc.Interval(id="race-tick", interval=600, disabled=True),
    ]


def register(app: Dash, services: Services) -> None:
    """Add the callbacks that start, follow and stop the four runs."""

    @app.callback(
        Output("race", "data"),
        Output("race-faults", "children"),
        Input("race-start", "n_clicks"),
        *(State(field_id(setting.name), "value") for setting in _FIELDS),
        prevent_initial_call=True,
    )
    def start(_clicks: int, *typed: object) -> tuple[Any, Any]:
        values: list[Any] = []
        for setting, text in zip(_FIELDS, typed, strict=True):
            try:
                values.append(setting.parse(text))
            except ValueError as error:
                return no_update, notice("alarm", f"{setting.label}: {error}")
        scenarios, limit_s = values
        case = services.cases.open(_CASE).with_settings(scenarios=scenarios)
        runs = [
            services.runs.submit(
                case,
                Options(method, time_limit=limit_s, threads=1),
                case_id=_CASE,
                name=f"Lesson: {method}, {counted(scenarios, 'scenario')}",
            )
            for method in _METHODS
        ]
        stored = [run.id for run in runs if not run.state().active]
        return Race(runs=[run.id for run in runs], stored=stored, began=time.time()), None

    @app.callback(
        Output("race", "data", allow_duplicate=True),
        Input("race-stop", "n_clicks"),
        State("race", "data"),
        prevent_initial_call=True,
    )
    def stop(_clicks: int, race: Race) -> Race:
        for run_id in race["runs"]:
            services.runs.stop_if_active(run_id)
        return Race(runs=race["runs"], stored=[], began=race["began"])

    @app.callback(
        Output("race-chart", "figure"),
        Output("race-table", "children"),
        Output("race-tick", "disabled"),
        Output("race-start", "disabled"),
        Output("race-stop", "disabled"),
        Input("race", "data"),
        Input("race-tick", "n_intervals"),
        running=paused("race-tick"),
    )
    def draw(race: Race | None, _ticks: int) -> tuple[Any, ...]:
        lanes = _lanes(services, race) if race else {}
        active = any(lane.active for lane in lanes.values())
        histories = {method: lane.history for method, lane in lanes.items()}
        chart, table = (closing_bounds(histories), _table(lanes)) if lanes else (no_update, None)
        return chart, table, not active, active, not active


def _lanes(services: Services, race: Race) -> dict[str, _Lane]:
    """By method. A run that has since been deleted is left out."""
    lanes = {}
    for run_id in race["runs"]:
        with suppress(RunError):
            run = services.runs.open(run_id)
            lane = _lane(run)
            so_far = [step for step in lane.history if step.seconds <= time.time() - race["began"]]
            if run_id in race["stored"] and len(so_far) < len(lane.history):
                lane = _Lane("Playing back a stored run", so_far, active=True)
            lanes[run.options.method] = lane
    return lanes


def _lane(run: Run) -> _Lane:
    state, history = run.state(), run.progress()
    if state.active:
        return _Lane("Solving" if state.phase == "running" else "Queued", history, active=True)
    if not (result := run.result()) or state.error:
        return _Lane(f"Failed: {state.error}" if state.error else "Stopped", history, active=False)
    history = sorted([*history, *result.history], key=lambda step: step.seconds)
    last = Progress(
        max((step.round for step in history), default=0),
        result.seconds,
        result.status,
        result.lower_bound,
        result.cost.total if result.cost else None,
    )
    return _Lane(_ENDINGS.get(result.status, "No schedule"), [*history, last], active=False)


def _table(lanes: dict[str, _Lane]) -> html.Table:
    rows = []
    for method, lane in lanes.items():
        figures = ["–"] * 5
        if lane.history:
            now = lane.history[-1]
            values = (now.round, now.seconds, now.lower_bound, now.upper_bound, now.gap)
            styles = ("d", ".1f", ",.0f", ",.0f", ".2%")
            figures = [
                "–" if value is None else format(value, style)
                for value, style in zip(values, styles, strict=True)
            ]
        cells = map(html.Td, (_METHODS[method], lane.state, *figures))
        rows.append(html.Tr([html.Th(method, scope="row"), *cells]))
    head = html.Thead(html.Tr([html.Th(heading, scope="col") for heading in _HEADINGS]))
    return html.Table([head, html.Tbody(rows)], className="race-table")
