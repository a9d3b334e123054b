"""A download that has a row for each zone or kind at each time, as a column for each of them."""

import re
from collections import Counter
from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd

from engine.case.faults import Fault, listed
from engine.case.limits import MOST_CELLS
from engine.case.reading import measures
from engine.case.reading.body import Body
from engine.case.reading.headings import squashed, stated_unit
from engine.case.reading.timing.columns import guess_times, time_headings
from engine.importers.user_files.identifiers import is_identifier

_MOST_SERIES = 200
_MOST_KEYS = 8
_NAMING = re.compile(r"(id|no|code|zone|area|region|bus|node)$")


def side_by_side(body: Body) -> Body:
    """Give each series a column. What a column of units says goes to its heading, or the titles."""
    cells = pd.DataFrame(body.cells, columns=body.headings, dtype=object)
    units = next((heading for heading in body.headings if holds_units(body, heading)), None)
    time, date = guess_times(body, body.headings)
    when = time_headings(body, time, date)
    if time and (keys := _keys(body, cells, when)) and (wide := _widened(body, when, keys, units)):
        return wide
    stated = [*dict.fromkeys(filter(None, cells[units]))] if units else []
    if len(stated) > 1:
        body.refuse(units, f"holds {listed(stated)}; give all the rows in one unit")
    return replace(body, titles=[*(f"({unit})" for unit in stated), *body.titles])


def may_name_series(body: Body, heading: str) -> bool:
    """Whether a column holds several texts, or numbers that stand for names."""
    if not 1 < len(set(body.column(heading))) <= _MOST_SERIES:
        return False
    if not body.holds_numbers(heading):
        return bool(body.sample(heading))
    return bool(_NAMING.search(squashed(heading))) and all(map(str.isdigit, body.sample(heading)))


def distinct(headings: list[str]) -> list[str]:
    """A heading that is blank or came before is told by its place."""
    seen: Counter[str] = Counter()
    found = []
    for place, heading in enumerate(headings, 1):
        seen[heading] += 1
        found.append(
            heading if heading and seen[heading] == 1 else f"{heading} column {place}".strip()
        )
    return found


def holds_units(body: Body, heading: str) -> bool:
    """Whether a column says in which unit each row's power or energy is."""
    cells = body.sample(heading)
    return all(map(measures.is_unit, cells)) and any(map(measures.is_power_or_energy, cells))


def _keys(body: Body, cells: pd.DataFrame, when: list[str]) -> list[str]:
    """The one or two columns that tell apart the rows of one time. Names go before numbers."""
    if cells.duplicated(when).mean() < 0.4:
        return []
    naming = [
        heading
        for heading in sorted(body.headings, key=body.holds_numbers)
        if heading not in when and may_name_series(body, heading)
    ][:_MOST_KEYS]
    some = ([*keys] for size in (1, 2) for keys in combinations(naming, size))
    # The clocks may repeat an hour.
    return next((keys for keys in some if cells.duplicated([*when, *keys]).mean() < 0.05), [])


def _widened(body: Body, when: list[str], keys: list[str], units: str | None) -> Body | None:
    cells = pd.DataFrame(body.cells, columns=body.headings, dtype=object)
    column, names = pd.factorize(cells[keys[0]].str.cat(cells[keys[1:]], sep=" "))
    numeric = [h for h in body.headings if h not in [*when, *keys] and body.holds_numbers(h)]
    numeric = [h for h in numeric if not is_identifier(body, h)] or numeric
    values = [h for h in numeric if cells[h].groupby(column).nunique().max() > 1] or numeric
    passes = cells.groupby([*when, *keys]).cumcount()
    row = cells.groupby([*(cells[h] for h in when), passes], sort=False).ngroup().to_numpy()
    if (row.max() + 1) * len(names) * len(values) > MOST_CELLS:
        return None
    source = np.full((row.max() + 1, len(names)), -1)
    source[row, column] = np.arange(len(row))
    stated = body.column(units)[source.max(axis=0)] if units else [""] * len(names)
    series = {
        _heading(name, value, stated[at], alone=len(values) == 1): (value, source[:, at])
        for value in values
        for at, name in enumerate(names)
    }
    some = source.max(axis=1)

    def place(fault: Fault) -> Fault:
        if fault.row is None or fault.column not in series:
            return body.place(fault)
        value, rows = series[fault.column]
        at = rows[np.argmax(body.rows[some] == fault.row)]
        return body.place(replace(fault, row=int(body.rows[at]) if at >= 0 else None, column=value))

    wide = [np.where(rows < 0, "", body.column(value)[rows]) for value, rows in series.values()]
    return replace(
        body,
        headings=distinct([*when, *series]),
        cells=np.column_stack([*(body.column(heading)[some] for heading in when), *wide]),
        rows=body.rows[some],
        place=place,
    )


def _heading(name: str, value: str, unit: str, *, alone: bool) -> str:
    own = stated_unit(value)
    text, unit = (name, own or unit) if alone else (f"{name} {value}", "" if own else unit)
    return f"{text} ({unit})" if unit else text
