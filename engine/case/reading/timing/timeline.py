"""When each row's interval begins, and how long it lasts."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from engine.arrays import Flags, Floats, Ints
from engine.case.reading.raw_table import Cells
from engine.case.reading.timing import zones
from engine.case.reading.timing.labels import DAY, HOUR


class UnclearTimesError(ValueError):
    """Times do not make a day. `position` is that of the row that shows it."""

    def __init__(self, cause: str, position: int | None = None) -> None:
        super().__init__(cause)
        self.position = position


@dataclass(frozen=True, eq=False)
class Timeline:
    """The minute at which each row begins on the wall clock, and in UTC where that is known."""

    wall: Ints
    utc: Ints | None
    dated: bool
    groups: Cells
    lengths: Ints
    """In minutes; 0 for a time that the clocks skip."""
    ends: bool | None = None
    """Whether the labels were the intervals' ends. None if nothing showed it."""
    notes: tuple[str, ...] = ()
    guesses: tuple[str, ...] = ()
    """The notes on what the file left open."""
    numbers: Ints | None = None
    """Each row's place in its day, if the rows are numbered and have no times."""

    @property
    def numbered(self) -> bool:
        """Whether the rows are."""
        return self.numbers is not None

    @cached_property
    def again(self) -> Flags:
        """Whether an earlier row of its scenario has the same time on the wall clock."""
        order = self.wall if self.utc is None else self.utc
        newest_first = self.utc is None and np.sign(np.diff(self.wall)).sum() < 0
        in_file = np.arange(len(order)) * (-1 if newest_first else 1)
        at = np.lexsort((in_file, in_file if self.numbers is None else self.numbers, order))
        rows = pd.DataFrame({"group": self.groups, "wall": self.wall}).iloc[at]
        return rows.duplicated().sort_index().to_numpy()

    def only(self, rows: Ints) -> "Timeline":
        """With these rows alone."""
        utc = None if self.utc is None else self.utc[rows]
        return replace(
            self,
            wall=self.wall[rows],
            utc=utc,
            groups=self.groups[rows],
            lengths=self.lengths[rows],
            numbers=None if self.numbers is None else self.numbers[rows],
        )

    def from_ends(self) -> "Timeline":
        """Given that its times are ends. An interval begins on the clock that then holds."""
        if self.utc is None:
            return replace(self, wall=self.wall - self.lengths, ends=True)
        order, utc = np.argsort(self.utc), self.utc - self.lengths
        before = order[(np.searchsorted(self.utc[order], utc, side="right") - 1).clip(0)]
        return replace(self, wall=utc + (self.wall - self.utc)[before], utc=utc, ends=True)


def clocks_may_change(day: date) -> bool:
    """Whether it is a Sunday in spring or autumn."""
    return day.isoweekday() == 7 and day.month in {3, 4, 9, 10, 11}


def at_night(minutes: int) -> bool:
    """Whether it is a time of day at which clocks change."""
    return bool(HOUR <= minutes % DAY < 4 * HOUR)


def usual_gap(minutes: Ints) -> int:
    """The commonest time from one of these to the next; 0 if there is only one."""
    gaps, often = np.unique(np.diff(np.unique(minutes)), return_counts=True)
    return int(gaps[often.argmax()]) if gaps.size else 0


def in_zone(line: Timeline, zone: str, own: Floats) -> Timeline:
    """With the instants of a zone that holds for the table, where a label has none of its `own`."""
    if not (zone and line.dated) or line.utc is not None:
        return line
    offsets = np.where(np.isnan(own), zones.offsets(zone, line.wall, line.again), own)
    real = ~np.isnan(offsets)
    utc = line.wall - np.nan_to_num(offsets).astype(np.int64)
    line = replace(line, utc=utc, lengths=line.lengths * real)
    if (fixed := zones.offset(zone)) is not None and (offsets[real] != fixed).any():
        return replace(line, guesses=(*line.guesses, f"{zone} is taken to include summer time"))
    return replace(line, notes=(*line.notes, f"the times are in {zone}"))
