"""What stands around a download's rows: a second row of headings, headings again, and a footer."""

from dataclasses import replace

import numpy as np

from engine.case.reading.body import Body
from engine.case.reading.notes import quoted, rows_are
from engine.case.reading.numbers import is_number
from engine.case.reading.raw_table import Cells
from engine.case.reading.timing.labels import any_time, is_hour

_MOST_FOOTER_ROWS = 10


def without_margins(body: Body) -> Body:
    """With only the rows of data, and a note on each of the others."""
    body = replace(body)
    again = np.flatnonzero((body.cells == np.array(body.headings, dtype=object)).all(axis=1))
    if 0 < again.size < len(body.rows):  # files that were joined end to end
        body.notes.append(f"{rows_are(body.rows[again])} passed over, as the headings again")
        body.drop([*again])
    _join_headings(body)
    for _ in range(min(_MOST_FOOTER_ROWS, len(body.rows) - 1) * (len(body.headings) > 1)):
        if not _ends_in_a_footer(body.cells):
            break
        text = quoted(body.cells[-1, 0])
        body.notes.append(f"row {body.rows[-1]} is passed over as a footer: {text}")
        body.drop([-1])
    return body


def _join_headings(body: Body) -> None:
    """A first row of words above numbers completes the headings, which may span columns."""
    if len(body.rows) < 2 or any(map(_is_data, body.cells[0])):
        return
    if not any(word and is_number(cell) for word, cell in zip(*body.cells[:2], strict=True)):
        return
    above, headings = "", []
    for heading, word in zip(body.headings, body.cells[0], strict=True):
        above = heading or above
        headings.append(f"{above} {word}".strip() if word and word != heading else heading)
    body.headings = headings
    body.notes.append(f"row {body.rows[0]} completes the headings")
    body.drop([0])


def _ends_in_a_footer(cells: Cells) -> bool:
    """A line of text alone in its row, or a summary under a word of its own and with no time."""
    text, *others = cells[-1]
    if _is_data(text):
        return False
    narrow = 2 * (cells[-1] != "").sum() <= (cells[0] != "").sum()
    untimed = (narrow or any(map(any_time, cells[0]))) and not any(map(any_time, others))
    worded = text and not any(map(str.isdigit, text)) and (cells[:, 0] == text).sum() == 1
    return not any(others) or bool(untimed and worded)


def _is_data(cell: str) -> bool:
    return is_hour(cell) or is_number(cell)
