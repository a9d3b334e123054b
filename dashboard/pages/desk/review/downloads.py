"""What leaves the desk: the schedule, the result and the report, and the day's last hour."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Input, Output, State, dcc, html, no_update

from dashboard.components.notices import icon
from dashboard.exports import EXPORTS
from dashboard.following import Shown
from dashboard.pages.desk.review import approval
from dashboard.pages.desk.review.shown import review_of
from dashboard.services import Services
from engine.results.provenance import Provenance
from engine.runs import JobState, Run
from engine.runs.days import operating_date


def buttons() -> html.Div:
    """A button for each kind of file, and links that show once the run has ended."""
    parts = [
        dbc.Button(
            [icon("download"), html.Span("Download ", className="visually-hidden"), export.label],
            id=f"download-{kind}",
            color="light",
            title=f"Download {export.purpose}",
        )
        for kind, export in EXPORTS.items()
    ]
    files = html.Div([dcc.Download(id=f"file-{kind}") for kind in EXPORTS], hidden=True)
    hand_over = html.A(
        [icon("arrow-right"), "Start the next day from here"],
        id="hand-over",
        className="btn btn-light",
    )
    stress = html.A([icon("shuffle"), "Stress test"], id="to-stress", className="btn btn-light")
    onward = html.Div([hand_over, stress], className="onward")
    return html.Div(
        [*parts, onward, approval.layout(), files], className="panel downloads needs-schedule"
    )


def register(app: Dash, services: Services) -> None:
    """Add a callback for each button, so that a slow file never cancels another."""

    def add(kind: str) -> None:
        export = EXPORTS[kind]

        @app.callback(
            Output(f"file-{kind}", "data"),
            Input(f"download-{kind}", "n_clicks"),
            State("run-shown", "data"),
            running=[(Output(f"download-{kind}", "active"), True, False)],
            prevent_initial_call=True,
        )
        def download(_clicks: int, shown: Shown | None) -> Any:
            if not (shown and (review := review_of(services, shown))):
                return no_update
            stem = re.sub(r"\W+", "-", review.case.name)[:60].strip("-") or "case"
            run, clock = services.runs.open(shown["run_id"]), review.case.settings.clock
            name = "-".join(
                map(str, filter(None, (clock and clock.date, stem, run.id, export.ending)))
            )
            signed = replace(review, provenance=Provenance(run.id, run.approval))
            return dcc.send_bytes(export.content(signed), name)

    for kind in EXPORTS:
        add(kind)
    approval.register(app, services)


def links(run: Run, state: JobState) -> tuple[str | None, str | None]:
    """To the next day and to the stress test, once the run has ended."""
    if state.active:
        return None, None
    page = "/tomorrow" if operating_date(run) else "/scenarios"
    return f"{page}?run={run.id}&next=day", f"/stress?run={run.id}"
