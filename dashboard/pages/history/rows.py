"""The table of runs: its columns, and a row for each run."""

from __future__ import annotations

import time
from typing import Any

from dashboard.components.banner import SHAPES
from dashboard.components.grid import Column, number_column
from engine.case import Settings
from engine.options import METHODS
from engine.review.wording import money
from engine.runs import Run, RunStore
from engine.runs.run import MOST_NAME, MOST_NOTE
from engine.runs.verdicts import store_verdict, stored_verdict

_JUDGING_S = 0.3

Row = dict[str, Any]

_WRAPS: Column = {"minWidth": 210, "wrapText": True, "autoHeight": True, "cellClass": "wraps"}
_STATUSES = {
    "queued": ("Starting", "normal", "hourglass-split"),
    "running": ("Running", "normal", "play-circle"),
    "optimal": ("Solved", "normal", "check2"),
    "finished": ("Finished", "normal", "check2"),
    "time_limit": ("Time limit", "caution", "exclamation-triangle-fill"),
    "stopped": ("Stopped", "caution", "stop-circle"),
    "infeasible": ("Infeasible", "alarm", "exclamation-octagon-fill"),
    "failed": ("Failed", "alarm", "exclamation-octagon-fill"),
    "interrupted": ("Interrupted", "alarm", "exclamation-octagon-fill"),
}


def _number(field: str, title: str, pattern: str, width: int, blank: str = "–") -> Column:
    return number_column(field, title, pattern, blank, width=width)


def _written(field: str, title: str, most: int) -> Column:
    return {
        "field": field,
        "headerName": title,
        "editable": True,
        "cellEditorParams": {"maxLength": most},
        "cellClass": f"writable {field}",
        "tooltipField": field,
        "flex": 1,
        "minWidth": 84,
    }


COLUMNS = [
    {
        "field": "created",
        "headerName": "Run",
        "valueGetter": {"function": "localTime(params.data.created)"},
        "cellRenderer": "RunLink",
        "sort": "desc",
        "width": 156,
    },
    _written("name", "Name", MOST_NAME),
    {"field": "status", "cellRenderer": "RunStatus", "tooltipField": "error", "width": 104},
    {"field": "verdict", "cellRenderer": "RunVerdict", "tooltipField": "reasons", "flex": 2}
    | _WRAPS,
    {"field": "date", "headerName": "For", "headerTooltip": "The operating date", "width": 92},
    _WRAPS | {"field": "case", "flex": 4, "minWidth": 140},
    _number("cost", "Cost", ",.0f", 104) | {"valueFormatter": {"function": "params.data.money"}},
    _number("confidence", "λ", "~g", 58, "off") | {"headerTooltip": "Confidence"},
    {"field": "inertia", "headerName": "Hw", "width": 62, "comparator": {"function": "byNumber"}},
    {"field": "loss", "width": 116, "comparator": {"function": "byNumber"}},
    _number("gap", "Gap, %", ".2f", 80),
    _written("note", "Note", MOST_NOTE),
    _number("seconds", "Time, s", ",.1f", 80),
]


def rows(runs: RunStore, case_labels: dict[str, str]) -> list[Row]:
    """Every run, newest first."""
    places = {run.id: place for place, run in enumerate(runs.queue.waiting(), 1)}
    listed, time_up = runs.list(), time.monotonic() + _JUDGING_S
    return [_row(run, places.get(run.id), case_labels) | _verdict(run, time_up) for run in listed]


def _verdict(run: Run, time_up: float) -> Row:
    """A run from an earlier release is judged when first listed, a few at each refresh."""
    approval, answer = run.approval, stored_verdict(run)
    if not answer and time.monotonic() < time_up and not run.state().active:
        answer = store_verdict(run)
    if not answer:
        return {}
    return {
        "verdict": "Approved · " * bool(approval) + answer.claim,
        "reasons": answer.text + (f" It is {approval}." if approval else ""),
        "verdictLevel": answer.level,
        "verdictShape": SHAPES[answer.level],
    }


def _row(run: Run, place: int | None, case_labels: dict[str, str]) -> Row:
    summary, method = run.summary(), run.options.method
    status, level, shape = _STATUSES.get(summary.status, (summary.status, "normal", "circle"))
    return {
        "id": run.id,
        "created": run.created.isoformat(),
        "name": run.name,
        "note": run.note,
        "status": f"Queued #{place}" if place else status,
        "level": level,
        "shape": shape,
        "active": summary.status in {"queued", "running"},
        "error": run.state().error if level == "alarm" else None,
        "case": case_labels.get(run.case_id or "", run.case_name)
        + f" · {method} method" * (method != METHODS[0]),
        "cost": summary.cost,
        "money": "–" if summary.cost is None else money(summary.cost, run.settings or Settings()),
        "gap": None if summary.gap is None else 100 * summary.gap,
        "seconds": summary.seconds,
    } | _settings(run)


def _settings(run: Run) -> Row:
    if not (settings := run.settings):
        return {}
    inertia = "own" if settings.wind_inertia_s is None else f"{settings.wind_inertia_s:g} s"
    floor = f", ≥ {settings.disturbance_mw:,g} MW" if settings.disturbance_mw else ""
    return {
        "date": str(settings.clock.date or "") if settings.clock else "",
        "confidence": settings.confidence if settings.frequency_security else None,
        "inertia": inertia if settings.virtual_inertia else "off",
        "loss": f"{100 * settings.disturbance_fraction:g}%{floor}",
    }
