"""The files: a slot for each, its first rows, and which of its columns is which."""

from __future__ import annotations

import hashlib
from collections.abc import Collection, Mapping
from contextlib import suppress
from functools import lru_cache
from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Input, Output, State, ctx, dcc, html

from dashboard.components.file_slot import SlotFile, file_bytes, file_slot, register_slot
from dashboard.components.notices import notice
from dashboard.services import Services
from engine.case import CaseError
from engine.case.limits import MOST_UPLOAD_MB
from engine.case.reading.measures import OF_A_SERIES
from engine.case.reading.timing.zones import PLACES
from engine.case.schema import TABLES
from engine.importers.user_files import kinds, roles
from engine.importers.user_files.kinds import KINDS
from engine.importers.user_files.roles import Picked
from engine.importers.user_files.sheet import Sheet, open_sheet
from engine.importers.user_files.times import Times
from engine.review.wording import counted

NEW = "new"
"""In place of a stored system: one made from the unit list."""
MOST_FILE_MB = MOST_UPLOAD_MB // len(KINDS)
"""All the files travel in one request."""
_ROWS, _COLUMNS = 3, 30
_NO_COLUMN = "none"
_STATED = {
    kinds.MEASURE: ("Given in", {unit: unit for unit in OF_A_SERIES}),
    kinds.MARKS: ("A time marks", {end: f"Its interval's {end}" for end in kinds.STAMPS}),
    kinds.ZONE: ("Time zone", {z: z.replace("_", " ") for z in ["UTC", *sorted(PLACES)]}),
}
"""The label and the options of each pick that is no column."""
_TEXTS = {
    "units": ("Needed", "A row for each unit, with a name, its greatest output and its cost."),
    "farms": ("Optional", "A row for each farm. Without it, all the wind is one farm."),
    "history": ("Optional", "Past forecasts beside what then blew. It is kept with the system."),
    "load": ("Drop a CSV file or a workbook", "It may hold other dates and other columns."),
    "wind": ("Drop a CSV file or a workbook", "One total, or a column for each farm."),
}


def slot(kind: str) -> html.Div:
    """Empty at first."""
    name = f"tomorrow-{kind}"
    sheets = [html.Label("Sheet", htmlFor=f"{name}-sheet"), dbc.Select([], id=f"{name}-sheet")]
    parts = [
        file_slot(name, KINDS[kind].title, *_TEXTS[kind], MOST_FILE_MB),
        html.Div(sheets, id=f"{name}-sheets", className="tomorrow-sheets", hidden=True),
        html.Div(id=f"{name}-columns", className="tomorrow-columns"),
        dcc.Store(id=f"{name}-read"),
    ]
    return html.Div(parts, className="tomorrow-slot")


def picked(
    kind: str,
    file: SlotFile,
    sheet: str | None,
    choices: Mapping[str, str],
    parts: Collection[str] = (),
) -> Picked:
    """The file with its columns as the pickers have them, by id. Raises CaseError."""
    opened = _opened(kind, file["name"], file["content"], sheet)
    allowed = _values(opened) | {pick: pick for _, picks in _STATED.values() for pick in picks}
    given = {
        role: allowed[value]
        for role in [*KINDS[kind].roles, *_STATED]
        if (value := choices.get(_picker_key(kind, role, opened), "")) in allowed
    }
    given = {role: pick for role, pick in given.items() if pick or role not in _STATED}
    return roles.with_picks(KINDS[kind], opened, given, parts)


def register(app: Dash, services: Services) -> None:
    """Add the callbacks that take each file and show it."""
    for kind in KINDS:
        register_slot(app, f"tomorrow-{kind}")
        _register_columns(app, services, kind)


def _register_columns(app: Dash, services: Services, kind: str) -> None:
    name = f"tomorrow-{kind}"

    @app.callback(
        Output(f"{name}-columns", "children"),
        Output(f"{name}-sheet", "options"),
        Output(f"{name}-sheet", "value"),
        Output(f"{name}-sheets", "hidden"),
        Output(f"{name}-read", "data"),
        Input(name, "data"),
        Input(f"{name}-sheet", "value"),
        State("tomorrow-system", "value"),
        State("tomorrow-farms", "data"),
        State(f"{name}-read", "data"),
        prevent_initial_call=True,
    )
    def show(
        file: SlotFile | None, sheet: str | None, system: str, farms: SlotFile | None, read: int
    ) -> tuple[Any, ...]:
        read = (read or 0) + 1
        if not file:
            return None, [], None, True, read
        sheet = None if f"{name}.data" in ctx.triggered_prop_ids else sheet
        try:
            found = picked(kind, file, sheet, {}, _parts(services, system, farms))
        except CaseError as error:
            alarm = notice("alarm", "This file cannot be read.", error.faults)
            sheets = _sheets(kind, file) if sheet else []
            return alarm, sheets, sheet, not sheets, read
        sheets = found.sheet.sheets
        content = [_first_rows(found), _pickers(kind, found)]
        return content, sheets, found.sheet.raw.name, len(sheets) < 2, read


def _sheets(kind: str, file: SlotFile) -> list[str]:
    return _opened(kind, file["name"], file["content"], None).sheets


@lru_cache(maxsize=2 * len(KINDS))
def _opened(kind: str, name: str, content: str | None, sheet: str | None) -> Sheet:
    data = file_bytes(name, content, MOST_FILE_MB)
    return open_sheet(name, data, KINDS[kind].table, KINDS[kind].about, sheet)


def _parts(services: Services, system: str, farms: SlotFile | None) -> list[str]:
    """The names that help to guess a forecast's columns."""
    with suppress(CaseError):
        if system != NEW:
            return roles.parts_of(services.cases.open(system))
        if farms and (found := picked("farms", farms, None, {})).picks["farm"]:
            return list(found.sheet.cells(found.picks["farm"]))
    return []


def _values(sheet: Sheet) -> dict[str, str]:
    """Picks by the value of their option, which no heading can be mistaken for."""
    columns = {str(place): heading for place, heading in enumerate(sheet.headings)}
    return {_NO_COLUMN: roles.NONE, **columns, roles.ALL: roles.ALL}


def _picker_key(kind: str, role: str, sheet: Sheet) -> str:
    """The same for every file with these headings, so that the browser can recall a choice."""
    return f"{kind}.{role}.{hashlib.sha256(repr(sheet.headings).encode()).hexdigest()[:12]}"


def _pickers(kind: str, found: Picked) -> html.Div:
    sheet, fields = found.sheet, []
    values = {pick: value for value, pick in _values(sheet).items()}

    needed = [name for name, role in found.kind.roles.items() if role.required]

    def add(role: str, label: str, options: Mapping[str, str], value: str) -> None:
        select = dbc.Select(
            [{"label": text, "value": key} for key, text in options.items()],
            value,
            id={"pick": _picker_key(kind, role, sheet)},
            name=f"{kind}.{role}",
            persistence=True,
            class_name="needed" if role in needed else None,
        )
        fields.append(html.Label([html.Span(label), select]))

    for name, role in found.kind.roles.items():
        options = {_NO_COLUMN: "Choose a column…" if role.required else role.without}
        options |= {values[heading]: heading for heading in sheet.headings}
        if name == kinds.VALUE and len(sheet.numeric) > 1:
            options[roles.ALL] = "All the columns of numbers"
        add(name, role.label, options, values[found.picks[name]])
    for name, (label, picks) in _STATED.items():
        if (kinds.VALUE if name == kinds.MEASURE else kinds.TIME) in found.picks:
            add(name, label, {_NO_COLUMN: "As in the file", **picks}, _NO_COLUMN)
    known = {column.name for column in TABLES[found.kind.table].columns} - {*found.kind.roles}
    others = [found.picks[name] for name in found.picks if name in known]
    also = html.P(f"Also read: {', '.join(others)}.", className="help") if others else None
    return html.Div([*fields, also], className="tomorrow-pickers")


def _first_rows(found: Picked) -> html.Div:
    sheet = found.sheet
    head = html.Tr([html.Th(heading, scope="col") for heading in sheet.headings[:_COLUMNS]])
    rows = [
        html.Tr([html.Td(cell[:40]) for cell in row[:_COLUMNS]]) for row in sheet.body.cells[:_ROWS]
    ]
    total = len(sheet.body.rows)
    size = f"{f'The first {_ROWS} of ' * (total > _ROWS)}{counted(total, 'row')}"
    with suppress(CaseError):  # the preview of the day says what is wrong with the times
        if kinds.TIME in found.picks and (dates := Times.of(found).dates):
            size += f", for {' to '.join(map(str, dict.fromkeys([dates[0], dates[-1]])))}"
    table = html.Table([html.Caption(size), html.Thead(head), html.Tbody(rows)])
    named: dict[str, Any] = {"aria-label": f"The first rows of {sheet.name}"}
    return html.Div(table, className="tomorrow-rows", tabIndex=0, role="region", **named)
