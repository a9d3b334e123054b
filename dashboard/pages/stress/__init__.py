"""The page that tests a schedule on fresh scenarios, and tunes it until it passes."""

from __future__ import annotations

import time
from contextlib import suppress
from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Input, Output, State, ctx, dcc, html, no_update

from dashboard.components.areas import area_banner
from dashboard.components.clock import paused
from dashboard.components.fields import field_id
from dashboard.components.file_slot import register_slot
from dashboard.components.live import queue_place
from dashboard.components.notices import notice
from dashboard.components.schedule_picker import asked_or_newest, stored_schedules
from dashboard.pages import Page
from dashboard.pages.stress import form, outcome
from dashboard.services import Services
from engine.case import CaseError, Settings
from engine.runs import RunError, RunStore
from engine.runs.stress import StressTest, stress_folder
from engine.studies.stress.scenario_sets import COUNT, SEED

_LOOK_EVERY_MS = 1000
_OFFER = (
    "Solve again with a higher λ, and then with more scenarios, until the target holds. "
    "The verdict then comes from scenarios that the tuning never saw."
)
_SHOWN = {
    "headline": Output("stress-verdict", "children"),
    "details": Output("stress-details", "children"),
    "no_offer": Output("stress-offer", "hidden"),
    "no_start": Output("stress-start", "disabled"),
    "no_stop": Output("stress-stop", "disabled"),
    "at_rest": Output("stress-clock", "disabled"),
}


def layout(services: Services, query: dict[str, str]) -> html.Div:
    """The controls at the side; beside them the test asked for, or else the run's latest."""
    store = services.runs
    schedules = stored_schedules(store)
    run_id, problem = asked_or_newest(query, schedules), None
    try:
        test = _open(store, query["test"]) if "test" in query else _latest(store, run_id)
    except RunError as error:
        test, problem = None, notice("alarm", f"That test cannot be shown: {error}")
    offer = [html.P(_OFFER), dbc.Button("Tune the schedule", id="stress-tune")]
    board = [
        html.Div(problem, id="stress-problem", role="alert"),
        html.Div(id="stress-verdict", role="status"),
        html.Div(offer, id="stress-offer", className="panel stress-offer", hidden=True),
        html.Div(id="stress-details", className="stress-details"),
    ]
    return html.Div(
        [
            form.layout(schedules, test.run_id if test else run_id, test),
            html.Main(board, className="board"),
            dcc.Interval(id="stress-clock", interval=_LOOK_EVERY_MS, disabled=True),
        ],
        className="desk",
    )


def register(app: Dash, services: Services) -> None:
    """Add the callbacks that start, follow and stop a test, and keep the address."""
    store = services.runs

    @app.callback(
        Output("stress-test", "value"),
        Output("stress-problem", "children"),
        Input("stress-run", "value"),
        Input("stress-start", "n_clicks"),
        Input("stress-tune", "n_clicks"),
        State("stress-test", "value"),
        *(State(field_id(setting.name), "value") for setting in (COUNT, SEED)),
        State("stress-file", "data"),
        prevent_initial_call=True,
    )
    def choose(run_id: str, _start: int, _tune: int, test_id: str, *typed: Any) -> tuple[Any, Any]:
        try:
            if ctx.triggered_id == "stress-start":
                source = form.source(*typed)
                return StressTest.submit(store.queue, store.open(run_id), source).id, None
            if ctx.triggered_id == "stress-tune":
                shown = _open(store, test_id)
                run = store.open(shown.run_id)
                return StressTest.submit(store.queue, run, shown.source(), tune=True).id, None
        except (RunError, ValueError) as error:
            return no_update, notice("alarm", f"The test did not start. {_sentence(error)}")
        latest = _latest(store, run_id)
        return latest.id if latest else "", None

    @app.callback(
        Output("stress-test", "options"),
        Input("stress-test", "value"),
        State("stress-run", "value"),
    )
    def list_tests(_test_id: str, run_id: str) -> list[dict[str, str]]:
        return [form.option(test) for test in StressTest.of_run(store.folder, run_id)]

    @app.callback(
        output=_SHOWN,
        inputs={
            "test_id": Input("stress-test", "value"),
            "run_id": Input("stress-run", "value"),
            "_tick": Input("stress-clock", "n_intervals"),
        },
        running=paused("stress-clock"),
    )
    def show(test_id: str, run_id: str, _tick: int) -> dict[str, Any]:
        return _shown(store, test_id, run_id) | _refusal(services, run_id)

    @app.callback(
        Input("stress-stop", "n_clicks"), State("stress-test", "value"), prevent_initial_call=True
    )
    def stop(_clicks: int, test_id: str) -> None:
        _open(store, test_id).request_stop()

    register_slot(app, "stress-file")
    app.clientside_callback(
        "(test, run) => { if (run) window.dash_clientside.address.set({ run, test }); }",
        Input("stress-test", "value"),
        Input("stress-run", "value"),
        prevent_initial_call=True,
    )


def _shown(store: RunStore, test_id: str, run_id: str) -> dict[str, Any]:
    headline, details, offer, active = outcome.invitation(bool(run_id)), [], False, False
    if test_id:
        test = _open(store, test_id)
        status = test.status()
        details, active = outcome.details(status, _settings(store, test)), status.state.active
        if active and (place := store.queue.place(test)):
            headline = queue_place(place, time.time() - test.created.timestamp())
        else:
            headline = outcome.headline(status, _label(store, test))
        if status.outcome and not test.tune:
            offer = status.outcome.assessment.standing != "holds"
    return {
        "headline": headline,
        "details": details,
        "no_offer": not offer,
        "no_start": active or not run_id,
        "no_stop": not active,
        "at_rest": not active,
    }


def _refusal(services: Services, run_id: str) -> dict[str, Any]:
    """The outputs that differ for a run of several synchronous areas."""
    with suppress(RunError, CaseError, OSError):  # a test of it says why it cannot be read
        system = services.view(run_id, None).system
        if refusal := area_banner("This run cannot be stress tested.", system, run_id):
            return {"headline": refusal, "no_start": True}
    return {}


def _open(store: RunStore, test_id: str) -> StressTest:
    return StressTest.with_id(stress_folder(store.folder), test_id)


def _latest(store: RunStore, run_id: str) -> StressTest | None:
    return next(iter(StressTest.of_run(store.folder, run_id)), None)


def _label(store: RunStore, test: StressTest) -> str:
    try:
        return store.open(test.run_id).label
    except RunError:
        return "a run that is no longer stored"


def _settings(store: RunStore, test: StressTest) -> Settings:
    """The run's clock and currency, for as long as it is stored."""
    with suppress(RunError):
        if settings := store.open(test.run_id).settings:
            return settings
    return Settings()


def _sentence(error: Exception) -> str:
    text = str(error)
    return f"{text[:1].upper() + text[1:] if isinstance(error, RunError) else text}."


PAGE = Page("/stress", "Stress test", layout, register)
