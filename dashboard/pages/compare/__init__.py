"""Two to four stored runs side by side. The address names them: /compare?runs=A,B."""

from __future__ import annotations

from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Input, Output, dcc, html
from dash.exceptions import PreventUpdate

from dashboard.components import charts
from dashboard.components.notices import finding_list
from dashboard.figures import theme
from dashboard.figures.changed_commitments import changed_commitments
from dashboard.figures.overlays import Series, inertia_overlay, trajectory_overlay
from dashboard.pages import Page
from dashboard.pages.compare import entries, parts, tables
from dashboard.pages.compare.entries import Entry, Standing
from dashboard.pages.compare.tables import LETTERS
from dashboard.services import Services
from engine.review.finding import Finding
from engine.runs import Run

_MOST_OFFERED = 200
_NONE = "none"


def layout(services: Services, query: dict[str, str]) -> html.Div:
    """The four pickers, the answer, and the table beside the charts."""
    stored = services.runs.list()
    chosen = _with_a_partner(entries.split_ids(query.get("runs", ""))[: len(LETTERS)], stored)
    choices = _choices(stored, chosen)
    pickers = [
        _picker(letter, choices, run_id)
        for letter, run_id in zip(LETTERS, [*chosen, *[_NONE] * len(LETTERS)], strict=False)
    ]
    panels = [
        charts.panel("compare-inertia", "Inertia", "Stored energy, and its virtual part"),
        parts.trajectory_panel("compare"),
        charts.panel("compare-changes", "Changed commitments", "Click to pick an hour."),
    ]
    board = [
        html.Div(pickers, className="panel run-pickers"),
        html.Div(id="compare-answer", role="status"),
        html.Div(id="compare-remarks"),
        html.Div(
            [html.Div(id="compare-table"), html.Div(panels, id="compare-charts", hidden=True)],
            className="comparison",
        ),
    ]
    stores = [dcc.Store(id="compare-runs", data=[]), dcc.Store(id="compare-address")]
    return html.Div(
        [html.Main(board, className="board"), *stores, *entries.watcher("compare")],
        className="whatif",
    )


def register(app: Dash, services: Services) -> None:
    """Add the page's callbacks."""
    entries.watch(app, services, "compare")
    parts.pick_hour_on_click(app, "compare", ["changes", "inertia"])
    parts.keep_in_address(app, "compare-address")

    @app.callback(
        Output("compare-runs", "data"),
        Output("compare-address", "data"),
        [Input(f"compare-run-{letter}", "value") for letter in LETTERS],
    )
    def choose(*picked: str) -> tuple[list[str], dict[str, str]]:
        run_ids = ["" if choice == _NONE else choice for choice in picked]
        joined = ",".join(filter(None, run_ids))
        return run_ids, {"runs": joined} if joined else {}

    @app.callback(
        Output("compare-answer", "children"),
        Output("compare-remarks", "children"),
        Output("compare-table", "children"),
        Output("compare-charts", "hidden"),
        Output("compare-charts", "className"),
        Output("compare-hour", "options"),
        Input("compare-standing", "data"),
    )
    def summarise(standing: Standing | None) -> tuple[Any, ...]:
        runs, unread = _read(services, standing)
        outcomes = list(tables.charted(runs).values())
        return (
            tables.answer(runs),
            finding_list([*unread, *tables.remarks(runs)]),
            tables.side_by_side(runs) if runs else None,
            not outcomes,
            parts.charts_class(outcomes),
            parts.hour_choices(outcomes),
        )

    @app.callback(
        Output("compare-changes", "figure"),
        Output("compare-changes-frame", "style"),
        Output("compare-inertia", "figure"),
        Output("compare-frequency", "figure"),
        Input("compare-standing", "data"),
        Input("compare-hour", "value"),
    )
    def draw(standing: Standing | None, choice: str) -> tuple[Any, ...]:
        found = tables.charted(_read(services, standing)[0])
        if not found:
            raise PreventUpdate
        series = [Series(letter, LETTERS.index(letter), each) for letter, each in found.items()]
        hour = parts.chosen_hour(list(found.values()), choice)
        changes = theme.blank("This needs two schedules of one system.")
        if len(series) > 1:
            changes = changed_commitments(series[0], series[1:], hour)
        height = {"minHeight": changes["layout"].get("meta", {}).get("least_height_px", 0)}
        return changes, height, inertia_overlay(series, hour), trajectory_overlay(series, hour)


def _read(services: Services, standing: Standing | None) -> tuple[tables.Runs, list[Finding]]:
    """The runs by letter, and a word on each that cannot be read."""
    if standing is None:
        raise PreventUpdate
    picked = {letter: pair for letter, pair in zip(LETTERS, standing, strict=False) if pair[0]}
    read = dict(zip(picked, entries.read_entries(services, [*picked.values()]), strict=True))
    return (
        {letter: entry for letter, entry in read.items() if isinstance(entry, Entry)},
        [Finding("alarm", f"{k} is left out: {v}.") for k, v in read.items() if isinstance(v, str)],
    )


def _with_a_partner(chosen: list[str], stored: list[Run]) -> list[str]:
    """Set a lone run against the one that it started from, or else another of its case."""
    if len(chosen) > 1 or not stored:
        return chosen
    by_id = {run.id: run for run in stored}
    if not (run := by_id.get(chosen[0]) if chosen else stored[0]):
        return chosen
    alike = (other for other in stored if other.case_name == run.case_name and other is not run)
    partner = by_id.get(run.parent_id or "") or next(alike, None)
    pair = sorted([partner, run], key=lambda each: each.created) if partner else [run]
    return [each.id for each in pair]


def _choices(stored: list[Run], chosen: list[str]) -> list[dict[str, str]]:
    labels = {
        run.id: f"{run.label} · {run.created.astimezone():%d %b %H:%M:%S}"
        for place, run in enumerate(stored)
        if place < _MOST_OFFERED or run.id in chosen
    }
    labels |= {run_id: "Not in the history" for run_id in chosen if run_id not in labels}
    return [
        {"label": label, "value": value} for value, label in ({_NONE: "No run"} | labels).items()
    ]


def _picker(letter: str, choices: list[dict[str, str]], run_id: str) -> html.Div:
    control = f"compare-run-{letter}"
    label = [html.Span("Run ", className="visually-hidden"), tables.badge(letter)]
    return html.Div([html.Label(label, htmlFor=control), dbc.Select(choices, run_id, id=control)])


PAGE = Page("/compare", "Compare", layout, register)
