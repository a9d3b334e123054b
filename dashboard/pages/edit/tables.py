"""The tables that describe the system, each in a grid that can be edited."""

from __future__ import annotations

import math
from typing import Any

import dash_bootstrap_components as dbc
import pandas as pd
from dash import ClientsideFunction, Dash, Input, State, dcc, html

from dashboard.components.grid import Column, grid
from dashboard.components.notices import icon, notice
from engine.case import DEVICE_TABLES, Case, schema
from engine.case.faults import plural
from engine.review.farm_storage import capped_note
from engine.system import System

Rows = list[dict[str, Any]]

_TITLES = {
    "offers": "Offers of response",
    "groups": "Groups of units",
    "lines": "Lines",
    "unit_hours": "Units in single hours",
    "link_hours": "Links in single hours",
    "line_hours": "Lines in single hours",
    "assumptions": "Assumptions",
}
EDITABLE = ("wind_farms", *(name for name in DEVICE_TABLES if name != "wind_farms"), *_TITLES)
"""The farms first, as they are few and their Hw is the usual thing to change."""
_WITH_SERIES = {table.owner for table in schema.TABLES.values()}
"""A row of these needs a column of another table too, so none is added or removed here."""
_HW = ("wind_farms", "inertia_s")
_EDITED = "params.value !== params.data.original[params.colDef.field]"
_OPTIONS = {
    "stopEditingWhenCellsLoseFocus": True,
    "undoRedoCellEditing": True,
    "enableBrowserTooltips": True,
    "rowClassRules": {"removed": "params.data.remove"},
}


def grid_id(table: str) -> str:
    """The element id of a table's grid."""
    return f"edit-{table.replace('_', '-')}"


def layout(case: Case) -> list[html.Section]:
    """A panel for each table. One with no rows shows only its heading."""
    meaning = "Hw is each farm's own virtual inertia constant, and storage_mw may cap it."
    farms = _panel(case, "wind_farms", meaning)
    if case.wind_farms["storage_mw"].notna().any() and (capped := capped_note(System(case))):
        farms.children.insert(1, notice("normal", f"{capped} This is before any edit here."))
    if (shared_s := case.settings.wind_inertia_s) is not None:
        text = (
            f"A setting now gives every farm an Hw of {shared_s:g} s, whatever this table says. "
            "Changing an Hw here clears that setting, so that all farms use the table."
        )
        farms.children.insert(1, notice("caution", text))
    how = "Double-click a cell or press Enter to change it. A blank takes the default."
    helps = {
        table: how if table == "units" else schema.TABLES[table].help for table in EDITABLE[1:]
    }
    return [farms, *(_panel(case, table, text) for table, text in helps.items())]


def register(app: Dash) -> None:
    """Let each button add a blank row to its grid."""
    for table in (table for table in EDITABLE if table not in _WITH_SERIES):
        app.clientside_callback(
            ClientsideFunction("edit", "addRow"),
            Input(f"{grid_id(table)}-add", "n_clicks"),
            *(State(grid_id(table), prop) for prop in ("id", "rowData")),
            State(f"{grid_id(table)}-blank", "data"),
            prevent_initial_call=True,
        )


def frame(table: str, rows: Rows) -> pd.DataFrame:
    """A grid's rows as the case's table, with the cells as they were typed.

    Those that are ticked for removal are left out, and new ones that are still untouched.
    """
    names, blank = [column.name for column in schema.TABLES[table].columns], _blank(table)
    kept = [
        row
        for row in rows
        if not row.get("remove") and any(row.get(name) not in (blank[name], "") for name in names)
    ]
    return pd.DataFrame(kept, columns=names, dtype=object).set_index(schema.TABLES[table].keys)


def _blank(table: str) -> dict[str, Any]:
    columns = schema.TABLES[table].columns
    return {column.name: column.default if column.kind == "flag" else None for column in columns}


def _panel(case: Case, table: str, how: str) -> Any:
    values, keys = case.table(table).reset_index(), schema.TABLES[table].keys
    filled = values.notna() & (values != math.inf)
    rows: Any = values.astype(object).where(filled, None).to_dict("records")
    name, *others = schema.TABLES[table].columns
    if assumed := sum(values.get("inertia_assumed", [])):
        how += (
            f" Inertia is assumed for {assumed} of them: untick inertia_assumed as you review each."
        )
    width = 40 + 7 * min(max(12, *map(len, values[name.name]), 0), 30)
    columns = [
        _column(table, name) | {"pinned": "left", "flex": 0, "width": width, "minWidth": width},
        *(_column(table, c) for c in others if not c.network_needs or len(case.buses)),
    ]
    for column in (column for column in columns if column["field"] in keys):
        column["editable"] = {"function": "!!params.data.added"}
    title = _TITLES.get(table) or plural(DEVICE_TABLES[table].noun or name.name).capitalize()
    header: list[Any] = [html.H2(title), html.P(how, className="help")]
    if table not in _WITH_SERIES:
        remove = {
            "field": "remove",
            "headerName": "Remove",
            "cellDataType": "boolean",
            "editable": True,
        }
        columns.append(remove | {"pinned": "right", "filter": False, "flex": 0, "width": 96})
        label = [
            icon("plus-lg"),
            "Add a row",
            html.Span(f" to {title}", className="visually-hidden"),
        ]
        header.append(dbc.Button(label, id=f"{grid_id(table)}-add", color="light"))
        header.append(dcc.Store(id=f"{grid_id(table)}-blank", data=_blank(table)))
    rows = [row | {"original": row, "remove": False} for row in rows]
    cells = html.Div(
        grid(grid_id(table), columns, rows, options=_OPTIONS),
        id=f"{grid_id(table)}-holder",
        hidden=values.empty,
    )
    no_use = values.empty and (
        table in _WITH_SERIES or (table.startswith("line") and case.buses.empty)
    )
    return html.Section([html.Header(header), cells], className="panel edit-table", hidden=no_use)


def _column(table: str, column: schema.Column) -> Column:
    label = f"{column.name} (Hw)" if (table, column.name) == _HW else column.name
    kinds: dict[str, Column] = {
        "text": {"cellDataType": "text"},
        "flag": {"cellDataType": "boolean"},
    }
    number: Column = {
        "cellDataType": False,
        "type": "rightAligned",
        "filter": "agNumberColumnFilter",
        "valueParser": {"function": "numberIfItIsOne(params.newValue)"},
    }
    return {
        "field": column.name,
        "headerName": label,
        "headerTooltip": f"{column.help} ({column.unit})" if column.unit else column.help,
        "editable": True,
        "minWidth": max(62 + 7 * len(label), 104),
        "cellClassRules": {"edited": _EDITED},
        **kinds.get(column.kind, number),
    }
