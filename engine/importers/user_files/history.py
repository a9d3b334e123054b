"""Past forecasts of wind beside what then blew, as a system's table ``wind_history``."""

import pandas as pd

from engine.case import Case, replace_tables
from engine.case.reading.numbers import is_gap
from engine.case.times import stamp
from engine.importers.user_files.forecast import megawatts
from engine.importers.user_files.roles import Picked
from engine.importers.user_files.times import Times


def past_wind(picked: Picked) -> tuple[pd.DataFrame, str]:
    """The rows that have both values, and a note on them. Raises CaseError."""
    picked.check()
    line, sheet = Times.of(picked).line(), picked.sheet
    if not line.dated:
        raise sheet.error(None, None, "needs a date and a time for each row; say which they are")
    columns = {}
    for role in ("forecast_mw", "actual_mw"):
        heading = picked.picks[role]
        unit = sheet.unit(heading) or sheet.title_unit or "MW"
        columns[role], causes = megawatts(sheet, heading, unit, line.lengths)
        for at in [at for at in causes if not is_gap(sheet.cells(heading)[at])][:1]:
            raise sheet.error(at, heading, causes[at])
    rows = pd.DataFrame(columns, pd.Index([*map(stamp, line.wall)], name="time")).dropna()
    rows = rows[~rows.index.duplicated()].sort_index()
    if rows.empty:
        raise sheet.error(None, None, "has no row with both a forecast and an actual")
    note = f"{sheet.name} gives {len(rows):,} past errors, {rows.index[0]} to {rows.index[-1]}."
    if left := len(line.wall) - len(rows):
        note += f" Rows that lack a value or repeat a time are left out: {left:,}."
    return rows, note


def with_history(system: Case, rows: pd.DataFrame) -> Case:
    """The system with these past forecasts and actuals beside its own. A new row wins."""
    both = pd.concat([rows, system.table("wind_history")])
    return replace_tables(system, wind_history=both[~both.index.duplicated()].sort_index())
