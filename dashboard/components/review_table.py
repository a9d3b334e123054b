"""A table of a solved day as a grid, with a line that says what it holds."""

from __future__ import annotations

import math
from typing import Any

import pandas as pd

from dashboard.components.grid import Column, grid, number_column, text_column
from engine.review import tables
from engine.review.areas import withheld
from engine.review.review import Review
from engine.review.wording import hour_name, period

TABLES = {
    "hours": "Hours",
    "events": "Events",
    "units": "Plant and links",
    "lines": "Lines",
    "scenarios": "Scenarios",
}

_NO_BOUND = 1e99
"""JSON has no infinity. This sorts and filters like it, and is shown in words."""
_STATE_COLOURS = {
    "cell-alarm": "params.value == 'Overloaded' || params.value == 'Over a limit'",
    "cell-caution": "params.value == 'Waived' || params.value == 'Waived, over a limit'",
}
_OPTIONS = {"rowClassRules": {"row-chosen": "params.data.chosen"}}


def review_table(
    grid_id: str, review: Review, kind: str, hour: int, scenario: int | None
) -> tuple[Any, str]:
    """The grid, or None if it has no rows. A row's id names what a click on it picks."""
    step = period(review.system.settings)
    when = hour_name(hour, review.system.settings, capital=True)
    one = None if scenario is None else f"Scenario {review.system.scenario_names[scenario]}."
    chosen, why = None, withheld(review.system)
    if why and kind == "events":
        return None, why
    if kind == "hours":
        table, chosen = tables.hours_table(review, scenario), hour - 1
        note = one or f"{tables.hours_meaning(review.system)}."
        note += f" Click a row to pick its {step}."
    elif kind == "events":
        table, chosen = tables.events_table(review, scenario), hour - 1
        note = f"{one or 'Mean holdings.'} Click a row to pick its {step}."
    elif kind == "units":
        table = tables.units_table(review, hour, scenario)
        note = f"{when}. {one or 'Mean of the scenarios.'}"
    elif kind == "lines":
        table = tables.lines_table(review, hour, scenario)
        note = f"{when}. {one or 'The mean flow, and the peak of any scenario.'}"
    else:
        table, chosen = tables.scenarios_table(review, hour), scenario
        note = f"{when}. Click a row to pick its scenario."
    if table.empty:
        return None, "This case has no lines."
    rows = [
        {str(heading): _cell(value, str(heading)) for heading, value in row.items()}
        | {"id": f"{kind}:{position}", "chosen": position == chosen}
        for position, row in zip(table.index, table.to_dict("records"), strict=True)
    ]
    columns = [_column(heading, table[heading]) for heading in table.columns]
    return grid(grid_id, columns, rows, options=_OPTIONS, getRowId="params.data.id"), note


def _column(heading: str, values: pd.Series[Any]) -> Column:
    if heading == "State":
        return text_column(heading, heading, cellClassRules=_STATE_COLOURS, minWidth=150)
    if not pd.api.types.is_numeric_dtype(values):
        return text_column(heading, heading, flex=2, tooltipField=heading)
    width = 40 + 6 * max(map(len, heading.split()))
    column = number_column(heading, heading, f",.{tables.decimals(heading)}f", minWidth=width)
    shown = column["valueFormatter"]["function"]
    column["valueFormatter"]["function"] = (
        f"params.value == {_NO_BOUND} ? '{tables.endless(heading)}' : ({shown})"
    )
    return column


def _cell(value: object, heading: str) -> object:
    if not isinstance(value, float):
        return value
    return None if math.isnan(value) else round(min(value, _NO_BOUND), tables.decimals(heading))
