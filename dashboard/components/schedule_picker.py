"""Picking one of the stored runs that have a schedule."""

from __future__ import annotations

import dash_bootstrap_components as dbc
from dash import html

from engine.runs import RunStore


def stored_schedules(runs: RunStore) -> dict[str, str]:
    """What to call each, by its run's id; the newest first."""
    return {run.id: run.label for run in runs.list() if run.summary().cost is not None}


def asked_or_newest(query: dict[str, str], schedules: dict[str, str]) -> str:
    """The run to open on. Empty if the address names none, and there is none."""
    return query.get("run") or next(iter(schedules), "")


def schedule_picker(
    control_id: str, schedules: dict[str, str], run_id: str, help_text: str
) -> html.Section:
    """A section of the side panel. A run that has no schedule is listed only while it is chosen."""
    choices = [{"label": label, "value": each} for each, label in schedules.items()]
    if run_id and run_id not in schedules:
        choices.insert(0, {"label": "No schedule", "value": run_id})
    return html.Section(
        [
            html.Label("Schedule", htmlFor=control_id, className="eyebrow"),
            dbc.Select(choices, run_id, id=control_id, placeholder="None yet"),
            html.P(help_text, className="help"),
        ]
    )
