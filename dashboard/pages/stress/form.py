"""The side panel: which schedule, which scenarios, and the tests made so far."""

from __future__ import annotations

from typing import Any

import dash_bootstrap_components as dbc
from dash import html

from dashboard.components.fields import field
from dashboard.components.file_slot import file_bytes, file_slot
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
    data = file_bytes(file["name"], file["content"], MOST_UPLOAD_MB)
    return ScenarioSource(numbers[0], numbers[1], (str(file["name"]), data))


def _file() -> html.Div:
    purpose = "Or test on every scenario of your own table, laid out as the case's wind is."
    return file_slot("stress-file", "Wind", "None: they are generated", purpose, MOST_UPLOAD_MB)
