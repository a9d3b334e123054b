"""The page that tries a finished schedule against another event, without solving again."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Input, Output, ctx, html, no_update

from dashboard.components.areas import area_banner
from dashboard.components.charts import AUTOMATIC
from dashboard.components.fields import field, field_id
from dashboard.components.notices import notice
from dashboard.components.schedule_picker import asked_or_newest, schedule_picker, stored_schedules
from dashboard.pages import Page
from dashboard.pages.replay import outcome
from dashboard.services import Services
from engine.case import SETTINGS, Setting
from engine.runs import RunError

_KEPT = "Its units and reserve are kept. Nothing is solved again."
_FIELDS = {
    "virtual_inertia": Setting(
        "replay-virtual",
        True,
        "Virtual inertia",
        "Switch it off to take it away from farms and stores. All reserve stays as scheduled.",
        kind="flag",
    ),
    "loss_mw": Setting(
        "replay-loss",
        None,
        "Loss (Δ)",
        "The same loss in every scenario and hour.",
        unit="MW",
        unset="–",
    ),
    "loss_fraction": replace(
        SETTINGS["disturbance_fraction"],
        name="replay-share",
        default=None,
        label="Loss, share of wind",
        help="From 0 to 1. With both given, the larger applies; with neither, the scheduled loss.",
        unset="–",
    ),
}


def layout(services: Services, query: dict[str, str]) -> html.Div:
    """The run and the event at the side, and what follows beside them."""
    schedules = stored_schedules(services.runs)
    run = schedule_picker("replay-run", schedules, asked_or_newest(query, schedules), _KEPT)
    event = [
        html.H2("What happens", className="eyebrow"),
        *_select("replay-trip", "Event", outcome.AS_SCHEDULED),
        *(field(setting, setting.default) for setting in _FIELDS.values()),
        *_select("replay-failed", "Product that fails to deliver", outcome.NONE_FAILS),
    ]
    hour = [
        html.Label("Curves for", htmlFor="replay-hour", className="eyebrow"),
        dbc.Select([{"label": "Tightest hour", "value": AUTOMATIC}], AUTOMATIC, id="replay-hour"),
        html.P("Or click an hour in a chart.", className="help"),
    ]
    side = html.Div([run, html.Section(event), html.Section(hour)], className="side-scroll")
    return html.Div(
        [html.Aside(side, className="side"), html.Main(outcome.layout(), className="board")],
        className="desk",
    )


def _select(control_id: str, label: str, first: dict[str, str]) -> list[Any]:
    return [html.Label(label, htmlFor=control_id), dbc.Select([first], AUTOMATIC, id=control_id)]


def register(app: Dash, services: Services) -> None:
    """Add the callbacks that redraw the page, pick an hour and keep the address."""

    @app.callback(
        output=outcome.OUTPUTS,
        inputs={
            "run_id": Input("replay-run", "value"),
            "typed": {name: Input(field_id(s.name), "value") for name, s in _FIELDS.items()},
            "chosen": {
                name: Input(f"replay-{name}", "value") for name in ("hour", "trip", "failed")
            },
        },
    )
    def redraw(run_id: str, typed: dict[str, object], chosen: dict[str, str]) -> dict[str, Any]:
        if not run_id:
            return outcome.nothing(outcome.invitation("There is no schedule to replay yet."))
        event: dict[str, Any] = {}
        for name, setting in _FIELDS.items():
            try:
                event[name] = setting.parse(typed[name])
            except ValueError as error:
                cause = str(error).removesuffix(f" (or write '{setting.unset}')")
                return outcome.nothing(notice("alarm", f"{setting.label}: {cause}"))
        try:
            view = services.view(run_id, services.runs.open(run_id).result_revision())
        except RunError as error:
            return outcome.nothing(notice("alarm", f"There is nothing to replay: {error}"))
        if not view.schedule:
            state = view.run.state()
            why = " yet" if state.active else f": {state.error}" if state.error else ""
            return outcome.nothing(outcome.invitation(f"This run has no schedule{why}."))
        if refusal := area_banner("This run cannot be replayed.", view.system, run_id):
            return outcome.nothing(refusal)
        return outcome.shown(view, view.schedule, event, chosen)

    @app.callback(
        Output("replay-hour", "value"),
        *(Input(chart, "clickData") for chart in outcome.BY_HOUR),
        prevent_initial_call=True,
    )
    def pick_hour(*_clicks: object) -> Any:
        click = ctx.triggered[0]["value"]
        return str(click["points"][0]["x"]) if click else no_update

    app.clientside_callback(
        "run => { if (run) window.dash_clientside.address.set({ run }); }",
        Input("replay-run", "value"),
        prevent_initial_call=True,
    )


PAGE = Page("/replay", "Replay", layout, register)
