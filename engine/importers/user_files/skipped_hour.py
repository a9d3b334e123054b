"""Downloads that fill the hour which the clocks skip in spring, to give every day 24 hours."""

from dataclasses import replace
from datetime import date

import numpy as np

from engine.arrays import Flags
from engine.case.reading.numbers import is_gap
from engine.case.reading.timing.labels import DAY, HOUR
from engine.case.reading.timing.timeline import Timeline, at_night
from engine.case.reading.timing.zones import clocks_go_forward
from engine.importers.user_files.kinds import VALUE
from engine.importers.user_files.roles import Picked
from engine.importers.user_files.times import Times


def without_fillers(picked: Picked) -> tuple[Picked, list[date]]:
    """The file without the rows that only stand in for that hour, and their dates."""
    sheet, line = picked.sheet, Times.of(picked).line()
    days = np.unique(line.wall // DAY) if line.dated else ()
    if not (springs := [day for day in map(date.fromordinal, days) if clocks_go_forward(day)]):
        return picked, []
    empty = np.all([_is_empty(picked, heading) for heading in picked.headings(VALUE)], axis=0)
    fillers = {day: rows for day in springs if (rows := _fillers(line, day, empty)).any()}
    if not fillers:
        return picked, []
    body = replace(sheet.body)
    body.drop(np.flatnonzero(np.any([*fillers.values()], axis=0)).tolist())
    return replace(picked, sheet=replace(sheet, body=body)), [*fillers]


def _is_empty(picked: Picked, heading: str) -> Flags:
    sheet = picked.sheet
    values, _ = sheet.numbers(heading, sheet.reader([heading]), "MW", 1.0)
    return np.asarray((values == 0) | [*map(is_gap, sheet.cells(heading))])


def _fillers(line: Timeline, day: date, empty: Flags) -> Flags:
    """The day's empty rows, if it has 24 hours and they are one, at night or numbered last."""
    own = line.wall // DAY == day.toordinal()
    rows, step = own & empty, line.lengths[own].max()
    minutes = line.wall[rows] % DAY
    if own.sum() * step != DAY or len(minutes) * step != HOUR or np.ptp(minutes) >= HOUR:
        return rows & False
    placed = at_night(minutes.min()) or (line.numbered and minutes.min() == DAY - HOUR)
    denied = line.utc is not None and line.lengths[own].all()  # by the zone of its times
    return rows & bool(placed and not denied)
