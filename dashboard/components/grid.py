"""Tables that sort and filter. Cells hold text or numbers, never markup."""

from __future__ import annotations

from typing import Any

import dash_ag_grid as dag

Column = dict[str, Any]

_ROW_PX = 28
_HEADER_PX = 50
_SCROLL_BAR_PX = 20
_MOST_ROWS_SHOWN = 14


def text_column(field: str, label: str, **extra: Any) -> Column:
    """A column of names or words."""
    return {"field": field, "headerName": label, "cellDataType": "text", **extra}


def number_column(
    field: str, label: str, pattern: str = ",.0f", blank: str = "", **extra: Any
) -> Column:
    """A column of numbers, shown in a d3 format such as ",.1f" or ".0%". None is `blank`."""
    shown = f"params.value == null ? '{blank}' : d3.format('{pattern}')(params.value)"
    return {
        "field": field,
        "headerName": label,
        "cellDataType": "number",
        "type": "rightAligned",
        "valueFormatter": {"function": shown},
        **extra,
    }


def grid(
    grid_id: Any,
    columns: list[Column],
    rows: list[dict[str, Any]],
    *,
    options: dict[str, Any] | None = None,
    **props: Any,
) -> dag.AgGrid:
    """A grid as tall as its rows, up to a screenful. `options` are AG Grid's, `props` Dash's."""
    height = _HEADER_PX + _ROW_PX * min(max(len(rows), 3), _MOST_ROWS_SHOWN) + _SCROLL_BAR_PX
    defaults = {
        "className": "grid",
        "style": {"height": f"{height}px"},
        "defaultColDef": {"filter": True, "flex": 1, "minWidth": 96, "wrapHeaderText": True},
        "dashGridOptions": {
            "rowHeight": _ROW_PX,
            "headerHeight": _HEADER_PX,
            "animateRows": False,
            "suppressContentVisibilityAuto": True,  # or a grid out of view prints blank
            "suppressFieldDotNotation": True,
            "suppressMovableColumns": True,
            "enableCellTextSelection": True,
            "ensureDomOrder": True,
            # Arrow keys move inside a grid. Tab leaves it, unless a cell is being edited.
            "tabToNextHeader": {"function": "false"},
            "tabToNextCell": {"function": "params.editing && params.nextCellPosition || false"},
            **(options or {}),
        },
    }
    return dag.AgGrid(id=grid_id, columnDefs=columns, rowData=rows, **(defaults | props))
