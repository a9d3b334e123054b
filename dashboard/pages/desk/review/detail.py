"""The day in one scenario or as a mean: events, dispatch, response, stores and the network."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from dash import Dash, Input, Output, State, html, no_update, set_props

from dashboard.components import charts
from dashboard.figures import theme
from dashboard.figures.dispatch import dispatch_stack
from dashboard.figures.fan import load_and_wind
from dashboard.figures.network import network_diagram
from dashboard.figures.response import binding_events, binding_height, response_held
from dashboard.figures.stores import store_levels
from dashboard.pages.desk.review import hour, lazy
from dashboard.pages.desk.review.shown import review_of
from dashboard.services import Services
from engine.review.review import Review
from engine.review.wording import hour_name


def layout() -> list[Any]:
    """The scenario and the hour, over the charts."""

    def panel(chart: str, title: str, class_name: str = "") -> html.Section:
        header = html.Header([html.H2(title), html.P(id=f"{chart}-note", className="help")])
        plot = html.Div(id=f"{chart}-plot", className="plot")
        return lazy.panel(chart, [header, plot], f"chart {class_name}")

    scenario = charts.picker("scenario", "Scenario to show", charts.ALL_SCENARIOS)
    parts = [
        html.Div([html.H2("In detail"), scenario, *hour.stepper()], className="section-bar"),
        panel("binding-events", "Binding event, and what it costs", "wide needs-frequency"),
        html.Div(
            [
                panel("response-held", "Response held", "needs-products"),
                panel("store-levels", "Stores' levels", "needs-stores"),
            ],
            className="wide optional-charts",
        ),
        panel("load-and-wind", "Load and available wind"),
        panel("dispatch-stack", "Dispatch and reserve"),
        panel("network", "Network", "network wide"),
    ]
    return [html.Div(parts, className="section needs-schedule")]


def register(app: Dash, services: Services) -> None:
    """Add a callback for each chart."""
    selection = (Input("run-shown", "data"), Input("scenario", "value"))

    def add(chart: str, draw: Any, *more: Input) -> None:
        @app.callback(
            Output(f"{chart}-plot", "children"),
            Output(f"{chart}-note", "children"),
            lazy.wanted(app, chart, *selection, *more),
            State("hour", "value"),
            State(chart, "id", allow_optional=True),
            prevent_initial_call=True,
        )
        def redraw(wanted: list[Any], hour_choice: str, on_page: str | None) -> Any:
            if not (review := review_of(services, wanted[0])):
                return no_update
            chosen = charts.chosen_hour(review.system, review.schedule, hour_choice)
            figure, note = draw(review, chosen, charts.chosen_scenario(review, wanted[1]))
            if not on_page:
                return charts.graph(chart, figure), note
            set_props(chart, {"figure": figure})  # which keeps the zoom
            return no_update, note

    add("binding-events", _binding)
    add("load-and-wind", _fan)
    add("response-held", partial(_in_scenario, response_held))
    add("store-levels", partial(_in_scenario, store_levels))
    add("dispatch-stack", partial(_in_scenario, dispatch_stack))
    add("network", _network, Input("hour", "value"))


def _fan(review: Review, chosen: int, scenario: int | None) -> tuple[Any, str]:
    return load_and_wind(review.system, chosen, scenario), "Over all scenarios"


def _binding(review: Review, chosen: int, _scenario: int | None) -> tuple[Any, str]:
    if not review.system.has_one_frequency:
        return theme.no_one_frequency(), ""
    set_props("binding-events-plot", {"style": {"height": f"{binding_height(review)}px"}})
    note = (
        "The loss, in MW, that comes nearest to a limit: shaded more where it reaches one. "
        "Beneath, the expected cost of response and virtual inertia."
    )
    return binding_events(review, chosen), note


def _in_scenario(
    draw: Callable[..., Any], review: Review, chosen: int, scenario: int | None
) -> tuple[Any, str]:
    note = "Mean of the scenarios"
    if scenario is not None:
        note = f"Scenario {review.system.scenario_names[scenario]}"
    return draw(review, chosen, scenario), note


def _network(review: Review, chosen: int, scenario: int | None) -> tuple[Any, str]:
    system = review.system
    which = "any scenario, at worst"
    if scenario is not None:
        which = f"scenario {system.scenario_names[scenario]}"
    note = f"Line loading in {which}. A larger mark stores more energy. Drag to zoom."
    if not system.grid.line_names:
        note = "This case is a single node with no lines. These give its inertia."
    when = hour_name(chosen, system.settings, capital=True)
    return network_diagram(review, chosen, scenario), f"{when}. {note}"
