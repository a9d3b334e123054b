"""Find the headings and the rows of a table among titles, comments and totals."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from engine.case.faults import Fault
from engine.case.reading.headings import match, squashed
from engine.case.reading.measures import is_unit
from engine.case.reading.notes import quoted, rows_are
from engine.case.reading.numbers import is_gap, is_number, respell
from engine.case.reading.raw_table import Cells, RawTable
from engine.case.reading.timing.labels import any_time, is_hour
from engine.case.values import to_number

_MOST_TITLE_ROWS = 40
_SAMPLE = 60
_TOTALS = {"total", "totals", "sum", "grandtotal", "summe", "gesamt", "合计", "总计"}
_COMMENT = re.compile(r"#+ |//|(?:sources?|notes?) ?:", re.IGNORECASE)


@dataclass
class Body:
    """A table's headings and cells. `place` moves a fault to where the file has the cell."""

    table: str
    headings: list[str]
    header_row: int
    cells: Cells
    rows: NDArray[np.int64]
    titles: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    place: Callable[[Fault], Fault] = lambda fault: fault

    def column(self, heading: str) -> Cells:
        """The cells under a heading."""
        return self.cells[:, self.headings.index(heading)]

    def sample(self, heading: str) -> list[str]:
        """The first of them that hold anything."""
        return list(islice((cell for cell in self.column(heading) if not is_gap(cell)), _SAMPLE))

    def holds_numbers(self, heading: str) -> bool:
        """Whether most of those are numbers."""
        cells = self.sample(heading)
        return 2 * sum(map(is_number, cells)) > len(cells)

    def drop(self, positions: list[int]) -> None:
        """Leave out the rows at these positions."""
        self.cells = np.delete(self.cells, positions, axis=0)
        self.rows = np.delete(self.rows, positions)

    def refuse(self, column: str | None, cause: str) -> None:
        """Record a fault of the headings."""
        self.faults.append(Fault(self.table, self.header_row, column, cause))


def find_body(table: str, raw: RawTable, spellings: Mapping[str, str]) -> Body:
    """Cut a raw table down to its body. `spellings` are those of the headings to expect."""
    cells = raw.cells[:, (raw.cells != "").any(axis=0)]
    top = _header(cells[:_MOST_TITLE_ROWS], spellings)
    body = Body(table, list(cells[top]), int(raw.rows[top]), cells[top + 1 :], raw.rows[top + 1 :])
    for row, number in zip(cells[:top], raw.rows, strict=False):
        if _is_data(row, body.headings):
            cause = f"stands above the headings in row {body.header_row}; move it below them"
            body.faults.append(Fault(table, int(number), None, cause))
        body.titles.extend(filter(None, row))
    if top:
        title = quoted(body.titles[0])
        body.notes.append(f"{rows_are(raw.rows[:top])} passed over as a title: {title}")
    _join_units(body)
    _drop_comments(body)
    _drop_total(body)
    return body


def _header(rows: Cells, spellings: Mapping[str, str]) -> int:
    """The headings are the first row to look like them that is not far narrower than the rest."""
    widths = (rows != "").sum(axis=1)
    best, most = 0, -1.0
    for position, row in enumerate(rows):
        if _COMMENT.match(row[0]):
            continue
        known = {found.name for cell in row[:60] if cell and (found := match(cell, spellings))}
        across = "hour" in spellings and widths[position] > 2 and all(map(is_hour, row[-2:]))
        below = rows[min(position + 1, len(rows) - 1), -1]
        marked = across and math.isnan(_number(row[-1])) and not any_time(below)
        wide = widths[position] * 2 > np.median(widths[position:])
        full = widths[position] >= np.median(widths[position:]) - 1 and widths[position] > 1
        score = (len(known) + 2 * marked if wide else 0) + 0.5 * full
        if score > most:
            best, most = position, score
        if full and widths[position] > 2 and (across or _is_data(row, list(row))):
            break  # the headings are not below the data
    return best


def _is_data(row: Cells, headings: list[str]) -> bool:
    filled = [cell for cell in row if cell]
    numbers = sum(not math.isnan(_number(cell)) for cell in filled)
    if len(filled) < max(2, sum(map(bool, headings)) - 1):
        return False
    return numbers >= 2 or (numbers == 1 and is_hour(filled[0]))


def _join_units(body: Body) -> None:
    """A row of units under the headings belongs to them."""
    if not len(body.rows):
        return
    row = np.where(body.cells[0] == body.headings, "", body.cells[0])  # a merged heading
    stated = {cell for cell in row if cell.strip("-–()[]")}
    if not all(is_unit(cell) or cell[0] + cell[-1] in {"()", "[]"} for cell in stated):
        return
    if not any(row[1:]) or body.table == "settings" or row[0] in {"W", "S", "D", "H"}:
        return  # such a letter is more likely a name than a unit
    body.headings = [
        f"{heading} ({cell.strip('()[]')})" if cell in stated and heading else heading
        for heading, cell in zip(body.headings, row, strict=True)
    ]
    body.notes.append(f"row {body.rows[0]} gives the units of the columns")
    body.drop([0])


def _drop_comments(body: Body) -> None:
    alone = np.flatnonzero((body.cells[:, 1:] == "").all(axis=1))
    if comments := [int(at) for at in alone if _COMMENT.match(body.cells[at, 0])]:
        body.notes.append(f"{rows_are(body.rows[comments])} passed over as a comment")
        body.drop(comments)


def _drop_total(body: Body) -> None:
    """A last row called Total is no unit or hour if it adds up a column above it."""
    if len(body.rows) < 3 or squashed(body.cells[-1, 0]) not in _TOTALS:
        return
    sums = [
        math.isclose(total, sum(_number(cell or "0") for cell in column[:-1]), rel_tol=1e-3)
        for column in body.cells.T[1:]
        if abs(total := _number(column[-1])) > 0
    ]
    if sum(sums) * 2 > len(sums):
        body.notes.append(f"row {body.rows[-1]} is passed over, as it sums the rows above it")
        body.drop([-1])
    elif any(sums):
        body.notes.append(f"row {body.rows[-1]} is read like any other, though it holds a sum")


def _number(cell: str) -> float:
    return to_number(respell(cell, None, "")[0].replace(",", ""))
