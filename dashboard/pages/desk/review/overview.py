"""The schedule, the strip of margins, and the three charts below them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

from dash import Dash, Input, Output, State, ctx, dcc, html, no_update

from dashboard.components import charts
from dashboard.figures import theme
from dashboard.figures.commitment import commitment_heatmap, idle_text
from dashboard.figures.flows import tie_flows
from dashboard.figures.inertia import inertia_stack, inertia_title
from dashboard.figures.strip import margin_strip
from dashboard.figures.trajectories import frequency_trajectories
from dashboard.following import Shown
from dashboard.pages.desk.review.parts import outputs
from dashboard.pages.desk.review.shown import review_in, review_of, screen, view_of
from dashboard.services import RunView, Services

_STRIP_HELP = "The % of each limit that is spare: shaded is tight, red is over. Click an hour."
GLANCE = (
    "commitment-heatmap.figure",
    "commitment-heatmap-frame.style",
    "commitment-note.children",
    "margin-strip.figure",
)


def layout(briefing: html.Div, tiles: html.Div) -> list[Any]:
    """The schedule over its margins, with the briefing beside them; then the tiles and charts."""
    header = html.Header([html.H2("Margins"), html.P(_STRIP_HELP, className="help")])
    strip = html.Section(
        [header, charts.plot("margin-strip")], className="panel chart strip needs-schedule"
    )
    schedule, *others = charts.chart_panels()
    return [
        html.Div([html.Div([schedule, strip], className="day"), briefing], className="glance"),
        tiles,
        html.Div(others, id="charts", className="charts"),
        dcc.Store(id="glance-drawn"),
    ]


def glance(
    services: Services, shown: Shown, choice: str = charts.AUTOMATIC, *, fold: bool = True
) -> Sequence[Any]:
    """The parts of `GLANCE`: the two charts that are in view as the page opens."""
    draw = partial(_glance, choice=choice, fold=fold)
    return screen(services, shown, f"glance {choice} {fold}", draw)


def _glance(view: RunView, choice: str, *, fold: bool) -> tuple[Any, ...]:
    if not (review := review_in(view)):
        return _blank("commitment-heatmap"), {}, "", _blank("margin-strip")
    system, schedule = review.system, review.schedule
    hour = charts.chosen_hour(system, schedule, choice)
    figure = commitment_heatmap(system, schedule, hour, fold=fold)
    heights_px = figure["layout"].get("meta", {}).get("heights_px", ())
    style = {name: f"{px}px" for name, px in zip(("--least", "--most"), heights_px, strict=False)}
    idle = idle_text(system, schedule)
    note = "Cheapest first." + f" Idle all day: {idle}." * bool(idle)
    return figure, style, note, margin_strip(review, hour)


def register(app: Dash, services: Services) -> None:
    """Add a callback for each thing that makes a chart change."""
    # The browser paints nothing while plotly draws. So `day` arrives with the verdict and the
    # panels' sizes, the charts in view follow it, and the others follow them.
    below, run, picked = (
        Input("glance-drawn", "data"),
        State("run-shown", "data"),
        State("hour", "value"),
    )
    callback = partial(app.callback, prevent_initial_call=True)

    @callback(
        Output("glance-drawn", "data"),
        *outputs(GLANCE),
        Input("day", "data"),
        Input("unfold", "value"),
        run,
        picked,
    )
    def draw_glance(_day: object, unfold: bool, shown: Shown | None, choice: str) -> Any:
        if not shown:
            return no_update
        drawn = shown if "day.data" in ctx.triggered_prop_ids else no_update
        return drawn, *glance(services, shown, choice, fold=not unfold)

    @callback(
        Output("inertia-stack", "figure"),
        Output("inertia-stack-title", "children"),
        below,
        run,
        picked,
    )
    def draw_inertia(_drawn: object, shown: Shown | None, choice: str) -> tuple[theme.Figure, str]:
        view = view_of(services, shown)
        if not (view and view.schedule):
            return _blank("inertia-stack"), charts.CHARTS["inertia-stack"][0]
        hour = charts.chosen_hour(view.system, view.schedule, choice)
        return inertia_stack(view.system, view.schedule, hour), inertia_title(view.system)

    @callback(
        Output("frequency-trajectories", "figure"),
        Output("frequency-trajectories-title", "children"),
        below,
        Input("hour", "value"),
        Input("event", "value"),
        run,
    )
    def draw_hour(
        _drawn: object, choice: str, named: str, shown: Shown | None
    ) -> tuple[theme.Figure, str]:
        title = charts.CHARTS["frequency-trajectories"][0]
        if not (review := review_of(services, shown)):
            return _blank("frequency-trajectories"), title
        system, schedule = review.system, review.schedule
        if not system.has_one_frequency:
            return theme.no_one_frequency(), title
        hour, event = (
            charts.chosen_hour(system, schedule, choice),
            charts.chosen_event(system, schedule, named),
        )
        event = review.events.binding[hour - 1].event if event is None else event
        title = f"Frequency if {review.events.names[event]}" if event else title
        return frequency_trajectories(system, schedule, hour, event), title

    @callback(Output("tie-flows", "figure"), below, Input("flow", "value"), run, picked)
    def draw_flows(_drawn: object, flow: str, shown: Shown | None, choice: str) -> theme.Figure:
        view = view_of(services, shown)
        if not (view and view.schedule):
            return _blank("tie-flows")
        hour = charts.chosen_hour(view.system, view.schedule, choice)
        return tie_flows(view.system, charts.chosen_flows(view.flows, flow), hour)


def _blank(chart: str) -> theme.Figure:
    return theme.blank(charts.CHARTS[chart][1] if chart in charts.CHARTS else "")
