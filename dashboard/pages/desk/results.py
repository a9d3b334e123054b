"""Showing a run: the verdict, the figures and the charts."""

from __future__ import annotations

from typing import Any

from dash import Dash, Input, Output, ctx, html

from dashboard.components import charts
from dashboard.components.fields import field_id
from dashboard.components.notices import notice
from dashboard.components.settings_form import FIELDS, changes
from dashboard.components.summary import attention, invitation, verdict_banner
from dashboard.components.tiles import tiles
from dashboard.figures import theme
from dashboard.figures.commitment import commitment_heatmap
from dashboard.figures.flows import tie_flows
from dashboard.figures.inertia import inertia_stack
from dashboard.figures.trajectories import frequency_trajectories
from dashboard.following import Shown
from dashboard.services import RunView, Services
from engine.runs import RunState

_HOURLY_CHARTS = ("commitment-heatmap", "inertia-stack", "tie-flows")


def layout() -> list[Any]:
    """The answer first, and the detail below it."""
    return [
        html.Div(invitation(), id="verdict", role="status"),
        html.Div(id="findings"),
        html.Div(id="tiles", className="tiles"),
        html.Div(charts.chart_panels(), id="charts", className="charts"),
    ]


def register(app: Dash, services: Services) -> None:
    """Add the callbacks that draw whichever run is in `run-shown`."""

    def view_of(shown: Shown) -> RunView:
        return services.view(shown["run_id"], shown["revision"])

    @app.callback(
        Output("verdict", "children"),
        Output("findings", "children"),
        Output("tiles", "children"),
        Output("charts", "className"),
        Output("hour", "options"),
        Output("flow", "options"),
        Input("run-shown", "data"),
        prevent_initial_call=True,
    )
    def summarise(shown: Shown) -> tuple[Any, ...]:
        view, state = view_of(shown), RunState(**shown["state"])
        return (
            verdict_banner(view, state),
            attention(view, state),
            tiles(view.study, view.schedule) if view.schedule else None,
            charts.grid_class(view.study, empty=not (view.schedule or state.active)),
            charts.hour_choices(view.study, view.schedule),
            charts.flow_choices(view.flows),
        )

    @app.callback(
        output={chart: Output(chart, "figure") for chart in charts.CHARTS},
        inputs=[Input("run-shown", "data"), Input("hour", "value"), Input("flow", "value")],
        prevent_initial_call=True,
    )
    def draw(shown: Shown | None, hour: str, flow: str) -> dict[str, theme.Figure]:
        return _figures(view_of(shown) if shown else None, hour, flow)

    @app.callback(
        Output("hour", "value"),
        Output("flow", "value"),
        Input("run-id", "data"),
        prevent_initial_call=True,
    )
    def reset_pickers(_run_id: str) -> tuple[str, str]:
        return charts.AUTOMATIC, charts.AUTOMATIC

    @app.callback(
        Output("hour", "value", allow_duplicate=True),
        [Input(chart, "clickData") for chart in _HOURLY_CHARTS],
        prevent_initial_call=True,
    )
    def pick_hour(*_clicks: object) -> str:
        return str(round(ctx.triggered[0]["value"]["points"][0]["x"]))

    @app.callback(
        output=Output("out-of-date", "children"),
        inputs={
            "shown": Input("run-shown", "data"),
            "case_id": Input("case-id", "data"),
            "values": {name: Input(field_id(name), "value") for name in FIELDS},
        },
        prevent_initial_call=True,
    )
    def mark_out_of_date(shown: Shown | None, case_id: str, values: dict[str, object]) -> Any:
        return _out_of_date(view_of(shown), case_id, values) if shown else None


def _figures(view: RunView | None, hour_choice: str, flow_choice: str) -> dict[str, theme.Figure]:
    if not (view and view.schedule):
        return {chart: theme.blank(purpose) for chart, (_, purpose) in charts.CHARTS.items()}
    study, schedule = view.study, view.schedule
    hour = charts.chosen_hour(study, schedule, hour_choice)
    return {
        "commitment-heatmap": commitment_heatmap(study, schedule, hour),
        "inertia-stack": inertia_stack(study, schedule, hour),
        "frequency-trajectories": frequency_trajectories(study, schedule, hour),
        "tie-flows": tie_flows(study, charts.chosen_flows(view.flows, flow_choice), hour),
    }


def _out_of_date(view: RunView, case_id: str, values: dict[str, object]) -> html.Div | None:
    if case_id != view.run.case_id:
        reason = "belongs to another case"
    elif changed := changes(view.study.settings, view.run.options, values):
        reason = f"was made with {'; '.join(changed)}"
    else:
        return None
    return notice("caution", f"Out of date: this result {reason}. Solve again to update it.")
