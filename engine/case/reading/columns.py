"""Decide which column of its table each heading stands for, and in which unit."""

import re
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from engine.case.draft import LONE_SCENARIO
from engine.case.faults import Fault, likely, listed
from engine.case.reading import measures
from engine.case.reading.body import Body
from engine.case.reading.headings import (
    Match,
    is_remark,
    match,
    readings,
    spellings,
)
from engine.case.reading.notes import quoted
from engine.case.reading.raw_table import Cells
from engine.case.reading.timing.columns import TimeCells
from engine.case.reading.timing.hour_column import take_times
from engine.case.reading.timing.labels import count
from engine.case.schema import TOTAL, Column, Table

_TOTALS = spellings({TOTAL: ["total load", "total demand", "total wind", "system load"]})
_LONE = spellings({TOTAL: ["load", "demand", "wind", "wind power", "output", "value", "负荷"]})
_TO_PASS_OVER = "; to have it passed over, begin its heading with _"
_OF_ALL = re.compile(r"\b(total|load|demand|consumption|wind)\b", re.IGNORECASE)


@dataclass(frozen=True)
class ColumnCells:
    """The cells under a heading, and what to multiply their numbers by."""

    cells: Cells
    scale: float = 1
    currency: str = ""
    per_step: bool = False
    """Whether the numbers are then MWh in each step, and not yet MW."""
    times: TimeCells | None = None
    """For the hours: all that the table says of each row's time."""


def find_columns(
    table: Table, body: Body, names: Collection[str], spelt: Mapping[str, str]
) -> dict[str, ColumnCells]:
    """Return the cells by column; record notes and faults in the body.

    `names` are those that may head a column of MW, and `spelt` indexes the fixed columns.
    """
    fixed = {column.name: column for column in table.columns}
    times = take_times(table, body, names)
    matches = _matches(table, body, names, spelt)
    titled = _title_unit(body)
    given: dict[str, ColumnCells] = {}
    renamed = []
    for position, found in matches.items():
        heading, column = body.headings[position], fixed.get(found.name, table.series)
        if found.name in given or column is None:
            body.refuse(heading, "this heading appears twice" + _as(heading, found.name))
            continue
        if heading != found.name:
            renamed.append(f"{quoted(heading) if heading else 'the first column'} as {found.name}")
        in_series = column is table.series
        if (
            titled
            and not found.unit
            and column.unit == "MW"
            and (in_series or measures.factor(titled, "MW"))
        ):
            found = Match(found.name, titled, named_unit=not in_series)  # noqa: PLW2901
        cells = body.cells[:, position]
        if found.name == "hour":
            given["hour"] = ColumnCells(cells, times=times or TimeCells(cells))
        elif in_series and (energy := measures.factor(found.unit, "MWh")):
            given[found.name] = ColumnCells(cells, energy, per_step=True)
        else:
            scale = _scale(body, heading, found, column)
            given[found.name] = ColumnCells(cells, scale, measures.currency(found.unit))
    if renamed:
        body.notes.append(f"the headings are matched: {listed(renamed, 30)}")
    if table.name == "wind" and _is_one_scenario(table, given):
        body.notes.append(f"no scenario is named, so there is one, {LONE_SCENARIO}")
        given["scenario"] = ColumnCells(np.full(len(body.rows), LONE_SCENARIO, dtype=object))
    return given


def _as(heading: str, name: str) -> str:
    return "" if heading.lower() == name.lower() else f", as it stands for {name}"


def _is_one_scenario(table: Table, given: dict[str, ColumnCells]) -> bool:
    if "scenario" in given or "hour" not in given or not table.columns[0].required:
        return False
    times = given["hour"].times or TimeCells(given["hour"].cells)
    rows = list(times.labels if times.dates is None else times.dates + times.labels)
    return len(set(rows)) >= len(rows) - len(rows) // 25  # the clocks may repeat one hour in 25


def _matches(
    table: Table, body: Body, names: Collection[str], spelt: Mapping[str, str]
) -> dict[int, Match]:
    """Exact names come first, so that a bus called Time keeps its column."""
    fixed = [column.name for column in table.columns]
    known = fixed + [TOTAL] * bool(table.series)
    exact = {h.lower() for h in body.headings} & set(known)
    index = {word: name for word, name in spelt.items() if name in fixed}
    if table.series:
        index = {word: name for word, name in (_TOTALS | index).items() if name not in exact}
    lower = Counter(name.lower() for name in names)
    folded = {name.lower(): name for name in names if lower[name.lower()] == 1}
    matches = {}
    for position, heading in enumerate(body.headings):
        if heading.lower() in known:
            matches[position] = Match(heading.lower())
        elif heading in names:
            matches[position] = Match(heading)
        elif is_remark(heading):
            body.notes.append(f"the column {quoted(heading)} is passed over")
        elif found := match(heading, index):
            matches[position] = found
        elif heading and table.series and (body.holds_numbers(heading) or not body.sample(heading)):
            matches[position] = _series(heading, names, folded)
        elif heading:
            stem = next(readings(heading), (heading,))[0]
            hint = likely(stem, known) or _TO_PASS_OVER
            wrong = "holds text, not MW" if table.series else "is not a column of this table"
            body.refuse(heading, wrong + hint)
    series = [at for at, found in matches.items() if found.name not in fixed]
    if len(series) == 1 and matches[series[0]].name not in names:
        matches[series[0]] = _lone(table, body.headings[series[0]], matches[series[0]], names)
    return dict(sorted((matches | _unheaded(table, body, matches)).items()))


def _lone(table: Table, heading: str, found: Match, names: Collection[str]) -> Match:
    """The only column of MW is the total, unless it may be a misspelt farm or bus."""
    if measures.is_power_or_energy(heading):
        return Match(TOTAL, heading)
    if total := match(heading, _LONE):
        return total
    if table.name not in {"load", "wind"} or likely(found.name, names):
        return found
    says_so = _OF_ALL.search(heading.replace("_", " "))
    one_node = table.name == "load" and found.unit and not names
    return Match(TOTAL, found.unit) if says_so or one_node else found


def _series(heading: str, names: Collection[str], folded: dict[str, str]) -> Match:
    """Brackets that hold no unit are part of the name, unless the name is known without them."""
    for stem, unit in readings(heading):
        if name := stem if stem in names else folded.get(stem.lower()):
            return Match(name, unit)
    stated = (Match(stem, unit) for stem, unit in readings(heading) if stem and _is_power(unit))
    return next(stated, Match(heading))


def _is_power(unit: str) -> bool:
    """Include what is often given in place of MW, so that it is converted or refused."""
    return measures.is_power_or_energy(unit) or bool(
        re.fullmatch(r"mvar?|%|p\.?u\.?", unit.lower())
    )


def _unheaded(table: Table, body: Body, matches: dict[int, Match]) -> dict[int, Match]:
    """A first column with no heading is the key if that is missing, or else may number the rows."""
    taken = {found.name for found in matches.values()}
    key = "hour" if table.series and "hour" not in taken else table.key
    found = {}
    for position, heading in enumerate(body.headings):
        cells = body.cells[:, position]
        if heading or not (filled := np.flatnonzero(cells != "")).size:
            continue
        first = count(cells[0])
        numbered = first in {0, 1} and all(count(c) == n for n, c in enumerate(cells, first or 0))
        if position == 0 and key not in taken and not (numbered and "hour" in taken):
            found[position] = Match(key)
        elif position == 0 and numbered:
            body.notes.append("the first column is passed over, as it only numbers the rows")
        else:
            cause = f"a cell holds {quoted(cells[filled[0]])}, but has no heading above it"
            body.faults.append(
                body.place(Fault(table.name, int(body.rows[filled[0]]), None, cause))
            )
    return found


def _title_unit(body: Body) -> str:
    """A title may state the unit of all the power below it: "Wind output (kW)"."""
    stated = measures.in_title(body.titles)
    if len(stated) > 1 and any(
        measures.factor(unit, "MW") not in {1, None} or measures.factor(unit, "MWh")
        for unit in stated
    ):
        body.refuse(None, f"the rows above state {listed(stated)}; put each unit in its heading")
    return stated[0] if len(stated) == 1 else ""


def _scale(body: Body, heading: str, found: Match, column: Column) -> float:
    own = measures.own_unit(column.unit, column.range.high)
    if not found.unit or not own:
        return 1
    scale = measures.factor(found.unit, own)
    if scale is None:
        cause = f"is given in {quoted(found.unit)}, but must be {measures.described(own)}"
        body.refuse(heading, f"{cause}; convert the values and change the unit")
    elif scale != 1 and found.named_unit:
        body.refuse(heading, f"is named for {own} but said to be in {found.unit}; state one unit")
    elif scale != 1:
        body.notes.append(
            f"values in {found.unit} are multiplied by {scale:g} to be {measures.described(own)}"
        )
    return scale or 1
