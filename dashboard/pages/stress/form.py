"""The side panel: which schedule, which scenarios, and the tests made so far."""

from __future__ import annotations

import base64
from typing import Any

import dash_bootstrap_components as dbc
from dash import dcc, html

from dashboard.components.fields import field
from dashboard.components.notices import icon
from dashboard.components.schedule_picker import schedule_picker
from engine.case.limits import MOST_UPLOAD_MB
from engine.runs.stress import StressTest
from engine.studies.stress.scenario_sets import COUNT, SEED, ScenarioSource


def layout(schedules: dict[str, str], run_id: str, test: StressTest | None) -> html.Aside:
    """The controls, set as they were for the test on screen."""
    kept = "Its units and virtual inertia are kept. Each scenario is dispatched afresh."
    schedule = schedule_picker("stress-run", schedules, run_id, kept)
    scenarios = [
        html.H2("Scenarios", className="eyebrow"),
        field(COUNT, test.count if test else COUNT.default),
        field(SEED, test.seed if test else SEED.default),
        _file(),
    ]
    earlier = [
        html.Label("Tests of this schedule", htmlFor="stress-test", className="eyebrow"),
        dbc.Select(
            [option(test)] if test else [],
            test.id if test else "",
            id="stress-test",
            placeholder="None yet",
        ),
    ]
    actions = [
        dbc.Button("Test", id="stress-start", disabled=True),
        dbc.Button("Stop", id="stress-stop", color="light", disabled=True),
    ]
    sections = [schedule, html.Section(scenarios), html.Section(earlier)]
    return html.Aside(
        [html.Div(sections, className="side-scroll"), html.Div(actions, className="side-actions")],
        className="side",
    )


def option(test: StressTest) -> dict[str, str]:
    """A test as the list names it."""
    scenarios = test.file_name or f"{test.count:,}, seed {test.seed}"
    kind = "Tuning" if test.tune else "Test"
    label = f"{kind} on {scenarios} · {test.created.astimezone():%d %b %H:%M}"
    return {"label": label, "value": test.id}


def source(count: object, seed: object, file: dict[str, Any] | None) -> ScenarioSource:
    """What the controls ask for. Raises ValueError, naming the control."""
    numbers = []
    for setting, typed in ((COUNT, count), (SEED, seed)):
        try:
            numbers.append(int(setting.parse(typed) or 0))
        except ValueError as error:
            raise ValueError(f"{setting.label}: {error}") from error
    if not file:
        return ScenarioSource(numbers[0], numbers[1])
    if file["content"] is None:
        raise ValueError(f"{file['name']} is larger than the {MOST_UPLOAD_MB} MB of one upload")
    data = base64.b64decode(file["content"].partition(",")[2])
    return ScenarioSource(numbers[0], numbers[1], (str(file["name"]), data))


def _file() -> html.Div:
    purpose = "Or test on every scenario of your own table, laid out as the case's wind is."
    upload = dbc.Button([icon("upload"), "Wind"], color="light", title=purpose)
    remove = [icon("x-lg"), html.Span("Remove the wind table", className="visually-hidden")]
    parts = [
        dcc.Upload(
            upload, id="stress-file-upload", className_active="drop-active", style_active={}
        ),
        html.Span(id="stress-file-name", className="file-name"),
        html.Span("None: they are generated", className="file-none"),
        dbc.Button(remove, id="stress-file-remove", color="light", disabled=True),
        html.P(purpose, className="help"),
        dcc.Store(id="stress-file"),
        dcc.Store(id="stress-most-bytes", data=MOST_UPLOAD_MB * 10**6),
    ]
    return html.Div(parts, className="scenarios-file")
