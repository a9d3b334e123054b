"""Lay a timeline on the steps of a day, across midnight and the days when clocks change."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from engine.arrays import Floats, Ints
from engine.case.reading.notes import quoted
from engine.case.reading.raw_table import Cells
from engine.case.reading.timing.labels import DAY, HOUR
from engine.case.reading.timing.timeline import (
    Timeline,
    UnclearTimesError,
    at_night,
    clocks_may_change,
    usual_gap,
)
from engine.case.times import Clock, minutes_of, wall_clock

_IF_CHANGED = "if the clocks change that day, add the date or UTC offset, or number the hours"


def clock_from(line: Timeline, first: int, step: float, *, witnessed: bool = False) -> Clock:
    """Steps from this minute of the wall clock, with each change of clocks that the rows show.

    `witnessed` tells that other series are as long, so that a gap with no date is no slip.
    """
    passed, rows = np.unique(_passed(line, witnessed=witnessed), return_index=True)
    ahead = line.wall[rows] - passed
    moved, start = np.diff(ahead), first - ahead[0]
    changes = tuple(
        (round((passed[at + 1] - start) / step) + 1, int(moved[at])) for at in np.flatnonzero(moved)
    )
    offset = None if line.utc is None else int(ahead[0])
    return Clock(wall_clock(first, dated=line.dated), line.dated, offset, step, changes)


def even_steps(
    line: Timeline, labels: Cells, step: float | None, *, witnessed: bool
) -> tuple[Clock, Ints]:
    """The clock that starts with the rows, and a row for each of its steps.

    Raises UnclearTimesError unless they are evenly spaced, and `step` minutes apart if it is given.
    """
    passed = _passed(line, witnessed=witnessed)
    for at in np.flatnonzero(line.lengths == 0)[:1]:
        raise UnclearTimesError(f"the clocks skip {quoted(labels[at])}; delete its row", int(at))
    instants, rows = np.unique(passed, return_index=True)
    gaps, spacing = np.diff(instants), usual_gap(instants) or step or int(line.lengths[0])
    if step and spacing != step:
        raise UnclearTimesError(
            f"the times are {spacing:g} minutes apart, but step_minutes is {step:g}; "
            f"put step_minutes = {spacing:g} in the settings table, or change the times"
        )
    twice = pd.DataFrame({"group": line.groups, "at": passed}).duplicated().to_numpy()
    for at in np.flatnonzero(twice)[:1]:
        if line.utc is None and at_night(line.wall[at]) and twice.mean() < 0.25:
            cause = f"{quoted(labels[at])} is given twice; delete one, or {_IF_CHANGED}"
            raise UnclearTimesError(cause, int(at))
    for at in np.flatnonzero(gaps != spacing)[:1]:
        before, after = labels[rows[at]], labels[rows[at + 1]]
        changed = gaps[at] - HOUR == spacing and at_night(line.wall[rows[at + 1]] - HOUR)
        raise UnclearTimesError(
            f"{quoted(after)} comes {gaps[at]:,} minutes after {quoted(before)}, but the other "
            f"times are {spacing:g} apart; add what is missing" + f"; {_IF_CHANGED}" * int(changed),
            int(rows[at + 1]),
        )
    return clock_from(line, int(line.wall[rows[0]]), spacing, witnessed=witnessed), rows


def minutes_into(clock: Clock, steps: int, line: Timeline) -> Floats:
    """How long after the clock's start each row begins; NaN for a time that the clocks skip.

    Rows go by instant where both know their UTC offset, and otherwise by the wall clock.
    """
    first = minutes_of(clock.first)
    real: Floats = np.where(line.lengths > 0, 0.0, np.nan)
    if line.utc is not None and clock.offset_min is not None:
        return real + (line.utc - first + clock.offset_min)
    wall, span = line.wall - first, minutes_of(clock.wall(steps + 1)) - first
    if not (line.dated and clock.dated):
        wall = wall % DAY if span <= DAY else wall - wall.min() // DAY * DAY
    inside = np.flatnonzero((wall >= 0) & (wall < span) & (line.lengths > 0))
    if clock.changes and inside.size:
        # Two files may put the same change an hour apart. Then the time that passes counts.
        own = replace(line, wall=wall + first, utc=None, dated=clock.dated).only(inside)
        changes = clock_from(own, first, clock.step_minutes).changes
        clock = replace(clock, changes=changes or clock.changes)
    minutes, moved = real + wall, 0
    for step, by in clock.changes:
        when = (step - 1) * clock.step_minutes + moved
        minutes[(wall >= when) | (line.again & (wall >= when + by) & (by < 0))] -= by
        minutes[(wall >= when) & (wall < when + by)] = np.nan
        moved += by
    return minutes


def zone_guess(clock: Clock, *, known: bool) -> str | None:
    """What is taken for granted if only one of the day and some dated times has a `known` zone."""
    if not clock.dated or known == (clock.offset_min is not None):
        return None
    lacking = (
        "the times have a time zone but the day has none" if known else "no time zone is given"
    )
    return f"{lacking}, so the times are matched to the day's as they are written"


def _passed(line: Timeline, *, witnessed: bool) -> Ints:
    """Minutes that run evenly where the clocks skip or repeat an hour of the night."""
    if line.utc is not None:
        return line.utc
    wall, minutes = line.wall, line.wall.copy()
    instants = np.unique(wall)
    if len(instants) < 3 or (step := usual_gap(instants)) > HOUR:
        return minutes

    def believed(start: int) -> bool:
        if not line.dated:
            return witnessed and at_night(start) and np.ptp(wall) + step == DAY
        return at_night(start) and clocks_may_change(date.fromordinal(start // DAY))

    for after in instants[1:][np.diff(instants) == step + HOUR]:
        if believed(after - HOUR):
            minutes[wall >= after] -= HOUR
    twice = np.unique(wall[line.again])
    for run in np.split(twice, np.flatnonzero(np.diff(twice) > step) + 1):
        if len(run) * step == HOUR and believed(run[0]):
            minutes[(wall > run[-1]) | (line.again & (wall >= run[0]))] += HOUR
    return minutes
