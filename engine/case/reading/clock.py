"""Put clock times and timestamps in order, across midnight and the days when clocks change."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from engine.case.reading.hour_labels import DAY, Time, time
from engine.case.reading.notes import quoted
from engine.case.reading.raw_table import Cells
from engine.case.times import Clock, wall_clock

Minutes = NDArray[np.int64]
_HOUR = 60
_SUNDAY = 6
_CHANGE_MONTHS = {3, 4, 9, 10, 11}
_IF_CHANGED = "if the clocks change that day, add the date or UTC offset, or number the hours"


class UnclearTimesError(ValueError):
    """Times do not make a day. `position` is that of the row that shows it."""

    def __init__(self, cause: str, position: int | None = None) -> None:
        super().__init__(cause)
        self.position = position


@dataclass(frozen=True)
class Timeline:
    """Each row's minutes on the wall clock, and in UTC where offsets are given."""

    wall: Minutes
    utc: Minutes | None
    dated: bool
    groups: Cells

    def repeats(self, minutes: Minutes) -> Minutes:
        """Count, for each row, the earlier rows of its scenario with the same minutes."""
        return (
            pd.Series(minutes)
            .groupby([self.groups, minutes])
            .cumcount()
            .to_numpy()
            .astype(np.int64)
        )


def timelines(distinct: Cells, codes: NDArray[np.intp], groups: Cells) -> list[Timeline]:
    """Return each reading of the labels, the shortest first: 01/02 may be either of two days."""
    readings = [[time(label, day_first=order) for label in distinct] for order in (True, False)]
    whole = [[*filter(None, reading)] for reading in readings if all(reading)]
    if not whole:
        at = min(readings, key=lambda reading: reading.count(None)).index(None)
        cause = (
            f"{quoted(distinct[at])} is not a time like the others" if distinct[at] else "is blank"
        )
        raise UnclearTimesError(cause, int(np.argmax(codes == at)))
    forms = [(found.dated, found.offset is None) for found in whole[0]]
    if len(set(forms)) > 1:
        at = next(at for at, form in enumerate(forms) if form != forms[0])
        raise UnclearTimesError(
            f"{quoted(distinct[at])} is not in the form of {quoted(distinct[0])}; "
            "give a date and a UTC offset in every row or in none",
            int(np.argmax(codes == at)),
        )
    lines = [_timeline(r, codes, groups) for r in whole[: 1 if whole[0] == whole[-1] else 2]]
    return sorted(lines, key=lambda line: int(np.ptp(line.wall)))


def _timeline(found: list[Time], codes: NDArray[np.intp], groups: Cells) -> Timeline:
    wall = np.array([one.minutes for one in found])[codes]
    if found[0].offset is not None:
        return Timeline(wall, wall - np.array([one.offset for one in found])[codes], True, groups)
    if not found[0].dated:  # rows that run on through midnight are in the order of the day
        gaps = pd.Series(wall).groupby(groups).diff().fillna(0)
        midnight = gaps < -DAY / 2
        if (gaps + DAY * midnight).between(1 - _HOUR, DAY / 4).all():
            wall = wall + DAY * midnight.groupby(groups).cumsum().to_numpy()
    return Timeline(wall, None, found[0].dated, groups)


@dataclass(frozen=True)
class TimedDay:
    """The steps of the day as the times of one table, in order."""

    table: str
    line: Timeline
    spacing: float | None
    first: str
    last: str
    notes: tuple[str, ...]

    @classmethod
    def of(
        cls, table: str, line: Timeline, labels: Cells, step: float | None, *, witnessed: bool
    ) -> "TimedDay":
        """Order a table's times; raise UnclearTimesError unless they are `step` minutes apart.

        `witnessed` tells that other series are as long, so that a gap is no slip.
        """
        minutes = line.utc
        notes: list[str] = []
        if minutes is None:
            minutes, notes = _without_clock_changes(line, labels, witnessed=witnessed)
        elif len(set(line.wall - minutes)) > 1:
            notes = ["the UTC offset changes, and the hours follow the time that really passes"]
        instants, rows = np.unique(minutes, return_index=True)
        gaps = np.diff(instants)
        spacing = float(pd.Series(gaps).mode()[0]) if gaps.size else step
        if step and spacing != step:
            raise UnclearTimesError(
                f"the times are {spacing:g} minutes apart, but step_minutes is {step:g}; "
                f"put step_minutes = {spacing:g} in the settings table, or change the times"
            )
        for at in np.flatnonzero(gaps != spacing)[:1]:
            before, after = labels[rows[at]], labels[rows[at + 1]]
            changed = gaps[at] - _HOUR == spacing and _at_night(line.wall[rows[at + 1]] - _HOUR)
            raise UnclearTimesError(
                f"{quoted(after)} comes {gaps[at]:,} minutes after {quoted(before)}, but the other "
                f"times are {spacing:g} apart; add what is missing"
                + f"; {_IF_CHANGED}"
                * int(changed),
                int(rows[at + 1]),
            )
        utc = None if line.utc is None else instants
        steps = Timeline(line.wall[rows], utc, line.dated, np.full(len(rows), "", dtype=object))
        return cls(table, steps, spacing, labels[rows[0]], labels[rows[-1]], tuple(notes))

    @property
    def length(self) -> int:
        """The number of steps."""
        return len(self.line.wall)

    def settings(self) -> dict[str, str]:
        """``start`` and ``clock_changes``. Times that run from a step after midnight are ends."""
        wall, step = self.line.wall, int(self.spacing or 0)
        ends = len(wall) > 1 and wall[0] % DAY == step and not wall[-1] % DAY
        moved = np.diff(wall) - step
        changes = tuple((int(at) + 2, int(moved[at])) for at in np.flatnonzero(moved))
        offset = None if self.line.utc is None else int(wall[0] - self.line.utc[0])
        first = wall_clock(int(wall[0]) - step * ends, dated=self.line.dated)
        return Clock(first, self.line.dated, offset, step, changes).settings_from()

    def steps(self, line: Timeline) -> NDArray[np.float64]:
        """Return each row's step from 1, or NaN where its time is not exactly one of the day's."""
        own, other = self.line.wall, line.wall
        if self.line.utc is not None and line.utc is not None:
            own, other = self.line.utc, line.utc
        elif not (self.line.dated and line.dated):
            own, other = own % DAY, other % DAY
            if (
                line.wall.max() == DAY
                and not self.line.wall[0] % DAY
                and self.length <= DAY / (self.spacing or 1)
            ):
                other = line.wall  # 24:00 ends the day that 00:00 begins
        often = pd.Series(own).value_counts().reindex(other, fill_value=1).to_numpy()
        index = pd.MultiIndex.from_arrays([own, self.line.repeats(own)])
        wanted = pd.MultiIndex.from_arrays([other, np.minimum(line.repeats(other), often - 1)])
        found = index.get_indexer(wanted)
        given = pd.Series(other).groupby([line.groups, other]).transform("size").to_numpy()
        return np.where((found < 0) | (given < often), np.nan, found + 1)


def _without_clock_changes(
    line: Timeline, labels: Cells, *, witnessed: bool
) -> tuple[Minutes, list[str]]:
    """Return minutes that run evenly where the clocks skip or repeat an hour of the night."""
    wall, minutes = line.wall, line.wall.copy()
    notes: list[str] = []
    instants = np.unique(wall)
    if len(instants) < 3:
        return minutes, notes
    gaps = np.diff(instants)
    step = int(pd.Series(gaps).mode()[0])
    if step > _HOUR:
        return minutes, notes

    def believed(start: int) -> bool:
        if not line.dated:
            return witnessed and _at_night(start) and np.ptp(wall) + step == DAY
        return _at_night(start) and clocks_may_change(date.fromordinal(start // DAY))

    for after in instants[1:][gaps == step + _HOUR]:
        if believed(after - _HOUR):
            minutes[wall >= after] -= _HOUR
            label = quoted(labels[np.argmax(wall == after)])
            notes.append(f"the clocks go forward before {label}, so that day has 23 hours")
    again = line.repeats(wall) == 1
    twice = np.unique(wall[again])
    for run in np.split(twice, np.flatnonzero(np.diff(twice) > step) + 1):
        if len(run) * step != _HOUR or not _at_night(run[0]):
            continue
        at = int(np.argmax(again & (wall == run[0])))
        if not believed(run[0]):
            cause = f"{quoted(labels[at])} is given twice; delete one, or {_IF_CHANGED}"
            raise UnclearTimesError(cause, at)
        minutes[(wall > run[-1]) | (again & (wall >= run[0]))] += _HOUR
        notes.append(
            f"the clocks go back and {quoted(labels[at])} comes twice, so that day has 25 hours"
        )
    return minutes, notes


def clocks_may_change(day: date) -> bool:
    """Whether it is a Sunday in spring or autumn."""
    return day.weekday() == _SUNDAY and day.month in _CHANGE_MONTHS


def _at_night(minutes: int) -> bool:
    return bool(_HOUR <= minutes % DAY < 4 * _HOUR)
