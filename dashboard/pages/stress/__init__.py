"""The page that tests a schedule on fresh scenarios, and tunes it until it passes."""

from __future__ import annotations

from typing import Any

import dash_bootstrap_components as dbc
from dash import ClientsideFunction, Dash, Input, Output, State, ctx, dcc, html, no_update

from dashboard.components.fields import field_id
from dashboard.components.notices import notice
from dashboard.pages import Page
from dashboard.pages.stress import form, outcome
from dashboard.services import Services
from engine.runs import RunError
from engine.runs.stress import StressState, StressStore, StressTest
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
    store = StressStore(services.runs)
    runs = {run.id: run.label for run in services.runs.list() if run.summary().cost is not None}
    run_id, problem = query.get("run") or next(iter(runs), ""), None
    try:
        test = store.open(query["test"]) if "test" in query else _latest(store, run_id)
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
            form.layout(runs, test.run_id if test else run_id, test),
            html.Main(board, className="board"),
            dcc.Interval(id="stress-clock", interval=_LOOK_EVERY_MS, disabled=True),
        ],
        className="desk",
    )


def register(app: Dash, services: Services) -> None:
    """Add the callbacks that start, follow and stop a test, and keep the address."""
    store = StressStore(services.runs)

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
                return store.start(run_id, form.source(*typed)).id, None
            if ctx.triggered_id == "stress-tune":
                shown = store.open(test_id)
                return store.start(shown.run_id, shown.source(), tune=True).id, None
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
        return [form.option(test) for test in store.of_run(run_id)]

    @app.callback(
        output=_SHOWN,
        inputs={
            "test_id": Input("stress-test", "value"),
            "run_id": Input("stress-run", "value"),
            "_tick": Input("stress-clock", "n_intervals"),
        },
    )
    def show(test_id: str, run_id: str, _tick: int) -> dict[str, Any]:
        state, headline, offer = StressState("stopped"), outcome.invitation(bool(run_id)), False
        if test_id:
            test = store.open(test_id)
            state = test.state()
            headline = outcome.headline(state, _label(services, test))
            if state.outcome and not test.tune:
                offer = state.outcome.assessment.standing != "holds"
        running = state.phase == "running"
        return {
            "headline": headline,
            "details": outcome.details(state),
            "no_offer": not offer,
            "no_start": running or not run_id,
            "no_stop": not running,
            "at_rest": not running,
        }

    @app.callback(
        Input("stress-stop", "n_clicks"), State("stress-test", "value"), prevent_initial_call=True
    )
    def stop(_clicks: int, test_id: str) -> None:
        store.open(test_id).request_stop()

    app.clientside_callback(
        ClientsideFunction("scenarios", "takeFile"),
        Output("stress-file", "data"),
        Output("stress-file-name", "children"),
        Output("stress-file-remove", "disabled"),
        Output("stress-file-upload", "contents"),
        Input("stress-file-upload", "contents"),
        Input("stress-file-remove", "n_clicks"),
        State("stress-file-upload", "filename"),
        State("stress-most-bytes", "data"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        "(test, run) => { if (run) window.dash_clientside.address.set('run', run, { test }); }",
        Input("stress-test", "value"),
        Input("stress-run", "value"),
        prevent_initial_call=True,
    )


def _latest(store: StressStore, run_id: str) -> StressTest | None:
    return next(iter(store.of_run(run_id)), None)


def _label(services: Services, test: StressTest) -> str:
    try:
        return services.runs.open(test.run_id).label
    except RunError:
        return "a run that is no longer stored"


def _sentence(error: Exception) -> str:
    text = str(error)
    return f"{text[:1].upper() + text[1:] if isinstance(error, RunError) else text}."


PAGE = Page("/stress", "Stress test", 5, layout, register)
