"""One setting over several values. Each point is a stored run, and the address names them all."""

from __future__ import annotations

from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Input, Output, State, dcc, html
from dash.exceptions import PreventUpdate

from dashboard.components import charts
from dashboard.components.notices import finding_list, icon
from dashboard.figures import theme
from dashboard.figures.overlays import Series, inertia_overlay, trajectory_overlay, units_overlay
from dashboard.figures.sweep_curve import sweep_curve
from dashboard.pages import Page
from dashboard.pages.compare import entries, parts
from dashboard.pages.compare.entries import Entry, Standing
from dashboard.pages.sweep import form, table
from dashboard.services import Services
from engine.review.finding import Finding
from engine.studies.sweep.plans import MOST_POINTS, PRESETS, SWEPT
from engine.studies.sweep.points import SweepPoint, to_csv

Address = dict[str, str]

_CHARTS = ("cost", "units", "inertia", "frequency")


def layout(services: Services, query: Address) -> html.Div:
    """The form at the side; the answer, the table and the charts beside it."""
    start, fault = form.start_of(services, query)
    panels = [
        charts.panel("sweep-cost", "Cost of security", "Each optimum lies on its grey bar."),
        charts.panel("sweep-units", "Units running", "Click to pick an hour."),
        charts.panel("sweep-inertia", "Inertia", "Stored energy, and its virtual part"),
        parts.trajectory_panel("sweep"),
    ]
    actions = [
        dbc.Button([icon("download"), "Points as CSV"], id="sweep-csv", color="light"),
        dcc.Link("Compare side by side", id="sweep-compare", href="/compare"),
    ]
    results = [
        html.Div(id="sweep-table"),
        html.Div(panels, id="sweep-charts", className="charts"),
        html.Div(actions, className="sweep-actions"),
    ]
    board = [
        html.Div(fault, id="sweep-faults", role="alert"),
        html.Div(id="sweep-out-of-date", role="status"),
        html.Div(id="sweep-answer", role="status"),
        html.Div(id="sweep-remarks"),
        html.Div(results, id="sweep-results", hidden=True),
    ]
    return html.Div(
        [
            form.layout(services, start, query),
            html.Main(board, className="board"),
            dcc.Store(id="sweep-runs", data=entries.split_ids(query.get("runs", ""))[:MOST_POINTS]),
            dcc.Store(id="sweep-address", data=query),
            dcc.Download(id="sweep-download"),
            *entries.watcher("sweep"),
        ],
        className="desk whatif",
    )


def register(app: Dash, services: Services) -> None:
    """Add the page's callbacks."""
    form.register(app, services)
    entries.watch(app, services, "sweep")
    parts.pick_hour_on_click(app, "sweep", ["units", "inertia"])
    parts.keep_in_address(app, "sweep-address")

    @app.callback(
        Output("sweep-answer", "children"),
        Output("sweep-remarks", "children"),
        Output("sweep-table", "children"),
        Output("sweep-results", "hidden"),
        Output("sweep-charts", "className"),
        Output("sweep-hour", "options"),
        Output("sweep-compare", "href"),
        Output("sweep-go", "disabled"),
        Output("sweep-stop", "disabled"),
        Input("sweep-standing", "data"),
        Input("sweep-address", "data"),
    )
    def summarise(standing: Standing, address: Address) -> tuple[Any, ...]:
        rows, unread = _read(services, standing, address)
        solved = {entry.run.id: entry.outcome for _, entry in rows if entry.outcome}
        preset, active = PRESETS.get(address.get("preset", "")), entries.is_active(standing)
        first = f"{preset.shows if preset else 'cost'}-first" if solved else "no-schedule"
        return (
            table.answer(rows),
            finding_list([*unread, *table.remarks(rows)]),
            table.points_table(rows) if rows else None,
            not rows,
            f"charts {first} {parts.charts_class(solved.values())}".strip(),
            parts.hour_choices(list(solved.values())),
            f"/compare?runs={','.join(list(solved)[:4])}",
            active,
            not active,
        )

    @app.callback(
        [Output(f"sweep-{chart}", "figure") for chart in _CHARTS],
        Input("sweep-standing", "data"),
        Input("sweep-hour", "value"),
        State("sweep-address", "data"),
    )
    def draw(standing: Standing, choice: str, address: Address) -> list[theme.Figure]:
        points = [point for point, _ in _read(services, standing, address)[0]]
        series = [Series(p.name, place, p.outcome) for place, p in enumerate(points) if p.outcome]
        if not series:
            return [theme.blank()] * len(_CHARTS)
        hour = parts.chosen_hour([each.outcome for each in series], choice)
        overlays = (units_overlay, inertia_overlay, trajectory_overlay)
        return [sweep_curve(points), *(overlay(series, hour) for overlay in overlays)]

    @app.callback(
        Output("sweep-download", "data"),
        Input("sweep-csv", "n_clicks"),
        State("sweep-standing", "data"),
        State("sweep-address", "data"),
        prevent_initial_call=True,
    )
    def download(_clicks: int, standing: Standing, address: Address) -> Any:
        if not (points := [point for point, _ in _read(services, standing, address)[0]]):
            raise PreventUpdate
        return dcc.send_string(to_csv(points), f"sweep-{points[0].setting}.csv")


def _read(
    services: Services, standing: Standing | None, address: Address
) -> tuple[list[table.Row], list[Finding]]:
    """The points, and a word on each that cannot be read."""
    if standing is None:
        raise PreventUpdate
    setting = address["vary"] if address.get("vary") in SWEPT else next(iter(SWEPT))
    read = entries.read_entries(services, standing)
    rows = [
        (
            SweepPoint(setting, entry.case.settings, entry.status, entry.outcome, entry.diagnosis),
            entry,
        )
        for entry in read
        if isinstance(entry, Entry)
    ]
    causes = (cause for cause in read if isinstance(cause, str))
    return rows, [Finding("alarm", f"A point is left out: {cause}.") for cause in causes]


PAGE = Page("/sweep", "Sweep", layout, register)
