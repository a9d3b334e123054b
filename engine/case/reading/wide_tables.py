"""Turn a table with hours or scenarios across into one with a row for each scenario and hour."""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd

from engine.case.draft import LONE_SCENARIO
from engine.case.faults import Fault, abridged
from engine.case.reading.body import Body
from engine.case.reading.headings import column_spellings, is_remark, match, squashed
from engine.case.reading.notes import quoted
from engine.case.reading.raw_table import Cells
from engine.case.reading.timing.labels import count, is_hour
from engine.case.schema import TOTAL

_SCENARIO = re.compile(r"(s|sc|scen|scenario|场景)\d+")
_SUMMARIES = {"mean", "average", "median", "min", "max", "std", "sum"}
_PARTS = {"farm", "windfarm", "plant", "bus", "area", "node"}


def hours_run_across(body: Body, names: Collection[str] = ()) -> bool:
    """Tell whether the headings are hours, and not buses or farms that have numbers for names."""
    labels = body.headings[_label_columns(body) :]
    hours = [label for label in labels if label not in names and is_hour(label)]
    if not len(body.rows) or len(hours) * 2 <= len(labels):
        return False
    if any(_role(heading) == "hour" for heading in body.headings[1:]):
        return False
    if _names_rows(body.headings[0]) or not _hours_down(body):
        return True
    return not any(map(str.isdigit, hours)) and _role(body.headings[0]) != "hour"


def upright(body: Body, names: Collection[str], steps: int | None) -> Body:
    """Return the body with hours down.

    `names` may head its columns of MW. `steps` is the length of the day, if that is known.
    """
    if hours_run_across(body, names):
        return _from_hours_across(body, names)
    corner, *others = body.headings
    if body.table != "wind" or not (others and len(body.rows)) or any(h in names for h in others):
        return body
    if _role(corner) != "scenario" and all(_SCENARIO.fullmatch(squashed(h)) for h in others):
        return _from_scenarios_across(body)
    if steps and _role(corner) is None and all(map(str.isdigit, others)):  # numbers both ways
        if (len(others) == steps) != (len(body.rows) == steps):
            across = len(others) == steps
            return _from_hours_across(body, names) if across else _from_scenarios_across(body)
        cause = "has numbers down and across; head the first column 'scenario' if hours run across"
        return _refused(body, cause)
    return body


def _hours_down(body: Body) -> bool:
    first = body.cells[:50, 0]
    return sum(map(is_hour, first)) * 2 > len(first)


def _refused(body: Body, cause: str) -> Body:
    body.refuse(None, cause)
    return replace(body, cells=body.cells[:0], rows=body.rows[:0])


def _only_hours(body: Body, lead: int) -> Body:
    """Keep the columns of labels and of hours, and account for each of the others."""
    kept = list(range(lead))
    for position, heading in enumerate(body.headings[lead:], start=lead):
        if is_hour(heading):
            kept.append(position)
        elif is_remark(heading):
            body.notes.append(f"the column {quoted(heading)} is passed over")
        elif squashed(heading).startswith(("prob", "weight")):
            body.refuse(heading, "belongs in the scenarios table")
        else:
            body.refuse(heading, "is not an hour; to have it passed over, begin its heading with _")
    for row, label in zip(body.rows, body.cells[:, 0], strict=True):
        if squashed(label) in _SUMMARIES:
            body.notes.append(f"row {row}, {quoted(label)}, is read like any other")
    return replace(body, headings=[body.headings[at] for at in kept], cells=body.cells[:, kept])


def _role(heading: str) -> str | None:
    found = match(heading, column_spellings("wind"))
    return found.name if found else None


def _names_rows(corner: str) -> bool:
    word = squashed(re.split(r"[/\\(\[]", corner)[0])
    return _role(word) == "scenario" or word in _PARTS


def _label_columns(body: Body) -> int:
    return 2 if len(body.headings) > 2 and squashed(body.headings[1]) in _PARTS else 1


def _from_hours_across(body: Body, names: Collection[str]) -> Body:
    lead, corner = _label_columns(body), body.headings[0]
    body = _only_hours(body, lead)
    hours, first = np.array(body.headings[lead:], dtype=object), body.cells[:, 0]
    parts = squashed(corner) in _PARTS or all(label in names for label in first)
    if lead == 2:
        scenarios, series, what = first, body.cells[:, 1], "a scenario and a name"
    elif _role(corner) == "scenario" or (body.table == "wind" and not parts):
        scenarios, series, what = first, _filled(first, TOTAL), "a scenario of the total"
    else:
        lone = LONE_SCENARIO if body.table == "wind" else ""
        scenarios, series, what = _filled(first, lone), first, "one series of MW"
    group, groups = pd.factorize(scenarios)
    column, columns = pd.factorize(series)
    repeated = pd.Series(group * len(columns) + column).duplicated().to_numpy()
    found = (
        Fault(body.table, int(row), corner or None, "repeats the name of an earlier row")
        for row in body.rows[repeated]
    )
    body.faults.extend(abridged(found, int(repeated.sum())))
    counts = pd.Series([count(hour) for hour in hours], dtype=float)
    for hour in hours[(counts.duplicated() & counts.notna()).to_numpy()][:1]:
        body.refuse(hour, "this hour appears twice")
    if len(groups) * len(columns) > len(first):
        return _refused(body, "has hours across, so each scenario needs a row for each name")
    source = np.zeros((len(groups), len(columns)), int)
    source[group, column] = np.arange(len(first))
    values = body.cells[:, lead:][source].transpose(0, 2, 1).reshape(-1, len(columns))
    positions = {name: at for at, name in enumerate(columns)}

    def place(fault: Fault) -> Fault:
        if fault.row is None:
            return fault
        at, hour = divmod(fault.row - 1, len(hours))
        if fault.column == "hour":
            return replace(fault, row=body.header_row, column=hours[hour])
        row = int(body.rows[source[at, positions.get(fault.column, 0)]])
        return replace(fault, row=row, column=corner if fault.column == "scenario" else hours[hour])

    body.notes.append(f"the hours run across, and each row is {what}")
    labels = {"scenario": np.repeat(groups, len(hours)), "hour": np.tile(hours, len(groups))}
    if not any(groups) and body.table != "wind":
        del labels["scenario"]
    return replace(_stacked(body, labels, list(columns), values), place=place)


def _from_scenarios_across(body: Body) -> Body:
    scenarios, hours = np.array(body.headings[1:], dtype=object), body.cells[:, 0]

    def place(fault: Fault) -> Fault:
        if fault.row is None:
            return fault
        at, hour = divmod(fault.row - 1, len(hours))
        column = "hour" if fault.column == "hour" else scenarios[at]
        return replace(fault, row=int(body.rows[hour]), column=column)

    body.notes.append("each column is a scenario of the total")
    labels = {"scenario": np.repeat(scenarios, len(hours)), "hour": np.tile(hours, len(scenarios))}
    values = body.cells[:, 1:].T.reshape(-1, 1)
    return replace(_stacked(body, labels, [TOTAL], values), place=place)


def _filled(like: Cells, text: str) -> Cells:
    return np.full(len(like), text, dtype=object)


def _stacked(body: Body, labels: dict[str, Cells], series: list[str], values: Cells) -> Body:
    """The new rows count from 1, for `place` to trace. The corner may state a unit."""
    return replace(
        body,
        headings=[*labels, *series],
        cells=np.column_stack([*labels.values(), values]),
        rows=np.arange(1, len(values) + 1),
        titles=[*body.titles, body.headings[0]],
    )
