"""The schedule as a workbook: a summary, the on/off tables, the dispatch and the settings."""

from __future__ import annotations

import io
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from engine.arrays import Floats
from engine.results.cost import COST_PARTS
from engine.review.areas import withheld
from engine.review.findings import findings
from engine.review.fleet import Fleet, shown_status
from engine.review.independent_check import checked, overruled
from engine.review.review import Review
from engine.review.tables import (
    decimals,
    endless,
    events_table,
    holdings_table,
    hour_headings,
    hours_table,
    lines_table,
    priced,
    scenarios_table,
)
from engine.review.verdict import verdict
from engine.review.wording import LEVELS, OUTCOMES, conditions

_WIDEST = 110


def schedule_workbook(review: Review) -> bytes:
    """The bytes of an .xlsx file. Names are stored as text, whatever they look like."""
    system, schedule = review.system, review.schedule
    book, hours = Workbook(), hour_headings(system)
    book.remove(book.worksheets[0])

    def by_hour(series: Callable[[Fleet], Floats]) -> pd.DataFrame:
        rows = np.hstack([review.mean(series(fleet)) for fleet in review.scheduled]).T.round(3)
        nouns = [d.noun for d in system.devices if d.scheduled and (d or d is system.farms)]
        members = [name for fleet in review.scheduled for name in fleet.device.names]
        names = pd.Index(members, name=" or ".join(nouns))
        return pd.DataFrame(rows, names, hours).reset_index()

    level_mwh, stores = review.mean(schedule.dispatch.level_mwh).T.round(3), system.stores
    levels = pd.DataFrame(level_mwh, pd.Index(stores.names, name=stores.noun), hours)
    _fill(book.create_sheet("Summary"), _summary(review))
    for row in book["Summary"].iter_rows(min_col=2):
        row[0].alignment = Alignment(horizontal="left", wrap_text=True)
    for title, table in {
        **{
            entry.replace("_", " ").capitalize(): status.set_axis(hours, axis=1).reset_index()
            for entry, status in shown_status(system, schedule).items()
        },
        "Mean output (MW)": by_hour(lambda fleet: fleet.output_mw),
        "Mean reserve (MW)": by_hour(lambda fleet: fleet.reserve_mw),
        "Mean store levels (MWh)": levels.reset_index(),
        "Mean response held (MW)": holdings_table(review)[
            : None if len(system.products) > 1 else 0
        ],
        "Hours": hours_table(review),
        "Binding events": events_table(review),
        "Scenarios (day's largest)": scenarios_table(review, None),
        "Lines (at their fullest)": lines_table(review, None),
        "Settings": pd.DataFrame(system.settings.to_dict().items(), columns=["setting", "value"]),
    }.items():
        if len(table):
            sheet = book.create_sheet(title)
            _fill(sheet, [list(table.columns), *table.to_numpy(dtype=object).tolist()])
            sheet.freeze_panes = "B2"
            sheet.auto_filter.ref = sheet.dimensions
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _summary(review: Review) -> list[Sequence[Any]]:
    system, result, cost = review.system, review.result, review.schedule.cost
    outcome = checked(review.case, result)
    checks = [outcome.headline] if outcome.passed else outcome.violations()
    return [
        ("Case", review.case.name),
        *review.identity.items(),
        ("Verdict", overruled(verdict(system, result), outcome).text),
        *([("Left out", why)] if (why := withheld(system)) else []),
        *(("Check", text) for text in checks),
        ("Made with", conditions(system.settings, len(system.scenario_names))),
        ("Solve", f"{result.method} method, {OUTCOMES[result.status]}"),
        *((LEVELS[item.level], item.text) for item in findings(system, result)),
        (priced("Expected cost", system.settings), cost.total),
        *((label, getattr(cost, part)) for part, label in COST_PARTS.items()),
        ("Lower bound", result.lower_bound),
        ("Gap (%)", None if result.gap is None else 100 * result.gap),
    ]


def _fill(sheet: Worksheet, rows: Sequence[Sequence[Any]]) -> None:
    for column, values in enumerate(zip(*rows, strict=True), start=1):
        heading = str(values[0])
        places = decimals(heading) if heading.endswith(")") else 2
        for row, value in enumerate((_storable(each, heading) for each in values), start=1):
            cell = sheet.cell(row, column, value)
            if isinstance(value, str):
                cell.data_type = "s"  # or a name such as =1+1 would become a formula
            elif isinstance(value, float) and heading != "value":
                cell.number_format = f"#,##0.{'0' * places}".rstrip(".")
        sheet.cell(1, column).font = Font(bold=True)
        longest = max(9 if isinstance(value, float) else len(str(value)) for value in values)
        sheet.column_dimensions[get_column_letter(column)].width = min(longest + 4, _WIDEST)


def _storable(value: Any, heading: str) -> Any:
    if isinstance(value, str):
        return ILLEGAL_CHARACTERS_RE.sub(" ", value) or None
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else endless(heading)
    return value
