"""What an upload leaves open: its day, a column of its load or wind, or its synchronous area."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from typing import Any

import dash_bootstrap_components as dbc
from dash import State, dcc, html

from dashboard.components.areas import NEIGHBOURS, area_select
from engine.case import Case
from engine.case.areas import apart, synchronous_areas
from engine.importers import DateNeededError, Extras
from engine.importers.request import SCENARIOS, ColumnNeededError

Answers = dict[str, str]
_COLUMNS = ("load", "wind")
_FIELDS = ("date", "scenarios", "seed", "area", *_COLUMNS)
STATE = {
    "earlier": State("import-answers", "data"),
    "typed": {name: State(f"import-{name}", "value", allow_optional=True) for name in _FIELDS},
}
"""The answers to earlier questions, and the fields of the one on screen."""


def extras_of(answers: Answers) -> Extras:
    """Raise ValueError, naming the field."""
    try:
        day = dt.date.fromisoformat(answers["date"]) if "date" in answers else None
    except ValueError:
        raise ValueError("Date: choose a day.") from None
    try:
        count, seed = (
            int(text) if (text := answers.get(n)) else None for n in ("scenarios", "seed")
        )
    except ValueError:
        raise ValueError("Scenarios and seed must be whole numbers.") from None
    columns = {table: answers[table] for table in _COLUMNS if table in answers}
    return Extras(day, count, seed, columns=columns, area=answers.get("area"))


def day_question(days: DateNeededError, answers: Answers) -> html.Section:
    """With the scenarios and their seed, where the format draws any."""
    first, last = str(days.first), str(days.last)
    fields = {"Date": dbc.Input(id="import-date", type="date", value=first, min=first, max=last)}
    how = f"It runs from {first} to {last}."
    if "scenarios" in days.options:
        for label, name, usual in (("Wind scenarios", "scenarios", SCENARIOS), ("Seed", "seed", 0)):
            fields[label] = dbc.Input(
                id=f"import-{name}", inputmode="numeric", placeholder=str(usual)
            )
        how += (
            " Each wind scenario adds another day's forecast error to this day's forecast, and the "
            "seed picks those days."
        )
    return _question(f"Which day of {days.source}?", how, fields, "Import this day", answers)


def column_question(columns: ColumnNeededError, answers: Answers) -> html.Section:
    """For a load or a wind beside a network."""
    options = [{"label": heading, "value": heading} for heading in columns.headings]
    select = dbc.Select(options, columns.headings[0], id=f"import-{columns.table}")
    title = f"Which column of {columns.source} is the {columns.table}?"
    how = "It has several columns of numbers, and their headings do not tell."
    return _question(title, how, {"Column": select}, "Take this column", answers)


def area_question(case: Case, answers: Answers) -> html.Section | None:
    """None unless the case has several."""
    if len(areas := synchronous_areas(case)) < 2:
        return None
    how = f"The case has {apart(areas)}. Keep one to secure it. {NEIGHBOURS}"
    fields = {"Area": area_select(areas, "import-area")}
    return _question("Which synchronous area?", how, fields, "Keep this area", answers)


def _question(
    title: str, how: str, fields: Mapping[str, Any], action: str, answers: Answers
) -> html.Section:
    controls = [html.Div([html.Label(label, htmlFor=c.id), c]) for label, c in fields.items()]
    parts = [
        html.H2(title),
        html.P(how, className="help"),
        html.Div([*controls, dbc.Button(action, id="import-go")], className="import-fields"),
        html.Div(id="import-faults"),
        dcc.Store(id="import-answers", data=answers),
    ]
    return html.Section(parts, className="panel import-question")
