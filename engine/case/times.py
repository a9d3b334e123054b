"""The date and the clock time of each step, on days of 23 and 25 hours too."""

import re
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import lru_cache

from engine.case.reading.timing import labels, zones

_CHANGE = re.compile(r"(\d{1,5}) *: *([+-]\d{1,3})")
_NO_DATE = date(2000, 1, 3)


@dataclass(frozen=True)
class Clock:
    """Steps count from 1, and a step's time is that of its start, on the wall clock."""

    first: datetime
    dated: bool
    offset_min: int | None
    """From UTC, at the start."""
    step_minutes: float
    changes: tuple[tuple[int, int], ...] = ()
    """Each step from which the clocks are changed, and by how many minutes."""

    @property
    def date(self) -> date | None:
        """The operating date: that of the first step."""
        return self.first.date() if self.dated else None

    @property
    def date_text(self) -> str:
        """For example "Sun 29 Mar 2026"; empty with no date."""
        return f"{self.first:%a} {self.first.day} {self.first:%b %Y}" if self.dated else ""

    def wall(self, step: int) -> datetime:
        """When a step starts."""
        return self.first + timedelta(minutes=(step - 1) * self.step_minutes + self._moved(step))

    def label(self, step: int) -> str:
        """For example "14:00". A time that comes twice, or on a later day, says so."""
        now = self.wall(step)
        later = (now.date() - self.first.date()).days
        day = "" if not later else f"{now:%a} {now.day} " if self.dated else f"day {later + 1} "
        again = any(at <= step and (step - at) * self.step_minutes < -by for at, by in self.changes)
        return f"{day}{now:%H:%M}{' (2nd)' * again}"

    def span(self, first: int, last: int) -> str:
        """From the start of one step to the end of another: "02:00–05:00"."""
        end = self.wall(last) + timedelta(minutes=self.step_minutes)
        if end.time() == time() and end.date() - self.wall(first).date() == timedelta(1):
            return f"{self.label(first)}–24:00"
        return f"{self.label(first)}–{self.label(last + 1)}"

    def stamp(self, step: int) -> str:
        """As the setting ``start`` and other programs take it: "2026-03-29 03:00+02:00"."""
        text = format(self.wall(step), "%Y-%m-%d %H:%M" if self.dated else "%H:%M")
        if self.offset_min is None:
            return text
        return text + zones.offset_text(self.offset_min + self._moved(step))

    def extent(self, steps: int) -> str:
        """From the start to the end of so many steps, with the dates if there are any."""
        return f"{self.stamp(1)} to {self.stamp(steps + 1)}" if self.dated else self.span(1, steps)

    def settings_from(self, step: int = 1, steps: int = 10**5) -> dict[str, str]:
        """``start`` and ``clock_changes`` for so many steps from this one on."""
        inside = ((at - step + 1, by) for at, by in self.changes if step < at < step + steps)
        changes = ", ".join(f"{at}:{by:+}" for at, by in inside)
        return {"start": self.stamp(step), "clock_changes": changes}

    def _moved(self, step: int) -> int:
        return sum(minutes for at, minutes in self.changes if at <= step)


def wall_clock(minutes: int, *, dated: bool) -> datetime:
    """A time as `labels` counts it."""
    days, minutes = divmod(minutes, labels.DAY)
    day = date.fromordinal(days) if dated else _NO_DATE
    return datetime.combine(day, time(*divmod(minutes, 60)))


def stamp(minutes: int, *, dated: bool = True) -> str:
    """The same as text: "2026-03-29 14:00"."""
    return format(wall_clock(int(minutes), dated=dated), "%Y-%m-%d " * dated + "%H:%M")


def minutes_of(when: datetime) -> int:
    """The reverse of `wall_clock`."""
    return when.toordinal() * labels.DAY + when.hour * labels.HOUR + when.minute


@lru_cache(maxsize=64)
def read_clock(start: str, clock_changes: str, step_minutes: float) -> Clock | None:
    """None if there is no start. Raises ValueError with the setting's name and the cause."""
    matches = [_CHANGE.fullmatch(part.strip()) for part in clock_changes.split(",") if part.strip()]
    if not all(matches):
        raise ValueError(
            f"clock_changes: '{clock_changes}' is not a step and minutes, such as 3:+60 or 4:-60"
        )
    if not start:
        return None
    found = labels.time(start)
    if not found or found != labels.time(start, day_first=False):
        raise ValueError(f"start: '{start}' is not a time such as 2026-03-29 00:00, or 06:00")
    changes = tuple((int(match[1]), int(match[2])) for match in matches if match)
    first = wall_clock(found.minutes, dated=found.dated)
    return Clock(first, found.dated, found.offset, step_minutes, changes)
