"""Each table of devices, in a grid that can be edited."""

from __future__ import annotations

import math
from typing import Any

import pandas as pd
from dash import html

from dashboard.components.grid import Column, grid, text_column
from dashboard.components.notices import notice
from engine.case import DEVICE_TABLES, Case, schema
from engine.case.faults import plural
from engine.review.farm_storage import capped_note
from engine.system import System

Rows = list[dict[str, Any]]

_HW = ("wind_farms", "inertia_s")
_EDITED = "params.value !== params.data.original[params.colDef.field]"
_OPTIONS = {
    "stopEditingWhenCellsLoseFocus": True,
    "undoRedoCellEditing": True,
    "enableBrowserTooltips": True,
}


def grid_id(table: str) -> str:
    """The element id of a table's grid."""
    return f"edit-{table.replace('_', '-')}"


def layout(case: Case) -> list[html.Section]:
    """The farms first, as they are few and their Hw is the usual thing to change."""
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
    return [farms, *(_panel(case, table, how) for table in DEVICE_TABLES if table != "wind_farms")]


def frame(case: Case, table: str, rows: Rows) -> pd.DataFrame:
    """A grid's rows as the case's table, with the cells as they were typed."""
    original = case.table(table)
    typed = pd.DataFrame(rows, columns=[original.index.name, *original.columns], dtype=object)
    return typed.set_index(original.index.name).reindex(original.index)


def _panel(case: Case, table: str, how: str) -> Any:
    values = case.table(table).reset_index()
    filled = values.notna() & (values != math.inf)
    rows: Any = values.astype(object).where(filled, None).to_dict("records")
    name, *others = schema.TABLES[table].columns
    if assumed := sum(values.get("inertia_assumed", [])):
        how += (
            f" Inertia is assumed for {assumed} of them: untick inertia_assumed as you review each."
        )
    width = 40 + 7 * min(max(map(len, values[name.name]), default=0), 30)
    columns = [
        text_column(name.name, name.name, pinned="left", flex=0, width=width),
        *(_column(table, c) for c in others if not c.network_needs or len(case.buses)),
    ]
    cells = grid(
        grid_id(table), columns, [row | {"original": row} for row in rows], options=_OPTIONS
    )
    title = plural(DEVICE_TABLES[table].noun or name.name).capitalize()
    header = html.Header([html.H2(title), html.P(how, className="help")])
    return html.Section([header, cells], className="panel edit-table", hidden=values.empty)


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
