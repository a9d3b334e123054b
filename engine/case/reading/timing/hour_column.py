"""Make one column of hours, in a table of a case, from however many tell the time."""

from collections.abc import Collection

import numpy as np

from engine.case.faults import listed
from engine.case.reading.body import Body
from engine.case.reading.headings import column_spellings, is_remark, match
from engine.case.reading.notes import quoted
from engine.case.reading.timing.columns import TimeCells, guess_times, time_cells, time_headings
from engine.case.reading.timing.labels import any_time
from engine.case.schema import TOTAL, Table

_MOST_CANDIDATES = 40


def take_times(table: Table, body: Body, names: Collection[str]) -> TimeCells | None:
    """Leave one such column in the body, headed so that it matches. Return what they all said.

    `names` head columns of MW, whatever they sound like.
    """
    if "hour" not in table.keys:
        return None
    index = column_spellings(table.name)
    roles = {
        heading: found.name if (found := match(heading, index)) else None
        for heading in body.headings[:_MOST_CANDIDATES]
        if heading.lower() == "hour" or not (heading in {"", TOTAL} or heading in names)
    }
    free = [h for h, role in roles.items() if role in {"hour", None} and not is_remark(h)]
    named = [heading for heading in free if roles[heading]]
    time, date = (free[0], "") if free == named and len(free) == 1 else guess_times(body, free)
    if named and time not in named and (not time or named[0].lower() == "hour"):
        time = named[0]
    if not (time or date):
        return None
    cells, used = time_cells(body, time, date), time_headings(body, time, date)
    if len(used) > 1:
        body.notes.append(f"{listed([*map(quoted, used)])} together give the times")
    elif used[0] not in named:
        body.notes.append(f"{quoted(used[0])} gives the times")
    spare = [h for h in free if h not in used and h not in named and _holds_times(body, h)]
    body.notes += [f"the column {quoted(heading)} is passed over" for heading in spare]
    gone = [body.headings.index(heading) for heading in [*used[1:], *spare]]
    if used[0] not in named:
        body.headings[body.headings.index(used[0])] = "hour"
    if gone:
        body.headings = [heading for at, heading in enumerate(body.headings) if at not in gone]
        body.cells = np.delete(body.cells, gone, axis=1)
    return cells


def _holds_times(body: Body, heading: str) -> bool:
    return bool(cells := body.sample(heading)) and all(map(any_time, cells))
