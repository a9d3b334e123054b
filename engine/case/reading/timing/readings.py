"""Make a timeline of a table's times, in each way that they can be read."""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from engine.arrays import Flags, Floats, Ints
from engine.case.reading.notes import quoted
from engine.case.reading.raw_table import Cells
from engine.case.reading.timing import zones
from engine.case.reading.timing.columns import TimeCells
from engine.case.reading.timing.labels import DAY, HOUR, Time, time, zone_fault
from engine.case.reading.timing.periods import numbered_periods
from engine.case.reading.timing.timeline import (
    Timeline,
    UnclearTimesError,
    in_zone,
    usual_gap,
)
from engine.case.reading.timing.zones import ZoneError

_AMERICAN = re.compile(r"/.*(?:[ap]\.?m|[ecmp][sd]t)\b", re.IGNORECASE)
_NEXT_DAY = "a date's rows run on through midnight, so the last are taken to be on the next day"


def timelines(cells: TimeCells, groups: Cells, step: float | None = None) -> list[Timeline]:
    """Each reading of the cells, the likeliest first: 01/02 may be either of two days.

    `step` is the length of a row, if that is known. Raises UnclearTimesError.
    """
    readings, errors = [], []
    dates = cells.labels if cells.dates is None else cells.dates
    month_first = _AMERICAN.search(f"{dates[0]} {cells.labels[0]} {cells.zone}")
    for day_first in (False, True) if month_first else (True, False):
        try:
            line = _read(cells, groups, step, day_first=day_first)
            readings.append(_beside_utc(line, cells.in_utc, step, day_first=day_first))
        except UnclearTimesError as error:
            errors.append(error)
        except ZoneError as error:
            raise UnclearTimesError(str(error)) from None
        if not re.search(r"(?<![\d:])\d\d?[-/. ]+\d\d?[-/. ]+\d", dates[0]):
            break
    if not readings:
        raise max(errors, key=lambda error: error.position or 0)
    if np.array_equal(readings[0].wall, readings[-1].wall):
        return readings[:1]
    return sorted(readings, key=lambda line: int(np.ptp(line.wall // DAY)))


def _read(cells: TimeCells, groups: Cells, step: float | None, *, day_first: bool) -> Timeline:
    midnights = np.zeros(len(groups), np.int64)
    if cells.dates is not None:
        midnights = _parsed(cells.dates, "date", day_first=day_first)[0] // DAY * DAY
    if cells.numbered:
        return numbered_periods(cells, midnights, groups, step, _order(cells, day_first=day_first))
    minutes, times, codes = _parsed(cells.labels, "time", day_first=day_first)
    dated = times[0].dated or cells.dates is not None
    short = _a_minute_short(minutes)
    if times[0].dated:
        midnights, minutes = minutes // DAY * DAY, minutes % DAY
    later = _through_midnight(minutes, groups, midnights if dated else None)
    runs_on = dated and bool((later[later != minutes] > DAY).any())  # past a last row of 00:00
    if runs_on and times[0].dated:
        later, runs_on = minutes, False
    wall, guesses = midnights + later + short, (_NEXT_DAY,) * runs_on
    offsets = np.array([one.offset for one in times], dtype=float)[codes]
    # In 01.02.2026 06:00-07:00, what looks like an offset is the interval's end.
    spans = times[0].spans or (len(set(offsets)) > 3 and np.ptp((offsets + wall) % DAY) == 0)
    if not dated or (spans and not times[0].spans):
        offsets[:] = np.nan
    elif not cells.zone and len(set(unzoned := np.isnan(offsets))) > 1:
        raise _mixed(cells.labels, int(np.argmax(unzoned != unzoned[0])))
    line = Timeline(wall, None, dated, groups, wall, guesses=guesses)
    line = _with_zones_of(line, {one.zone for one in times}, offsets)
    line = replace(line, lengths=_lengths(line, round(step or HOUR)))
    ends = False if spans else bool(short.all()) or cells.ends
    if ends is None and _runs_to_midnight(line):
        guess = "the times run from one step after midnight to midnight, so they are taken as ends"
        line = replace(line.from_ends(), guesses=(*line.guesses, guess))
    elif ends:
        line = replace(
            line.from_ends(), notes=(*line.notes, "each time is the end of its interval")
        )
    else:
        line = replace(line, ends=ends)
    return in_zone(line, cells.zone, offsets)


def _order(cells: TimeCells, *, day_first: bool) -> Ints:
    """What shows how numbered rows follow each other: a column in UTC, or else the file."""
    with suppress(UnclearTimesError):
        if cells.in_utc:
            return _parsed(cells.in_utc.labels, "time", day_first=day_first)[0]
    return np.arange(len(cells.labels))


def _a_minute_short(minutes: Ints) -> Flags:
    """The times such as 23:59 that stand for the end of their interval."""
    short: Flags = minutes % 5 == 4
    return short & (short | (minutes % 5 == 0)).all() & (minutes % HOUR == HOUR - 1).any()


def _beside_utc(
    line: Timeline, cells: TimeCells | None, step: float | None, *, day_first: bool
) -> Timeline:
    """With the instants of another column, if that keeps step with these times."""
    if not cells or line.utc is not None or not line.dated:
        return line
    ends = cells.ends if line.numbered else bool(line.ends)
    if ends is None or cells.ends not in {None, ends}:
        return line
    try:
        utc = _read(replace(cells, ends=ends), line.groups, step, day_first=day_first).wall
    except UnclearTimesError:
        return line
    ahead = np.unique(line.wall - utc)
    steady = np.ptp(ahead) in {0, HOUR} and len(ahead) <= 2 and abs(ahead[0]) <= 14 * HOUR
    return replace(line, utc=utc) if steady else line


def _parsed(labels: Cells, noun: str, *, day_first: bool) -> tuple[Ints, list[Time], Ints]:
    """Each row's minutes, the distinct times, and which of them each row has."""
    codes, distinct = pd.factorize(labels)
    times: list[Time] = []
    for at, label in enumerate(distinct):
        found = time(label, day_first=day_first)
        if not found or (noun == "date" and not found.dated):
            like = "like the others" if at else "in a known form, such as 2026-03-29 14:00"
            cause = zone_fault(label) or f"{quoted(label)} is not a {noun} {like}"
            raise UnclearTimesError(cause if label else "is blank", int(np.argmax(codes == at)))
        if times and found.dated != times[0].dated:
            raise _mixed(labels, int(np.argmax(codes == at)))
        times.append(found)
    return np.array([one.minutes for one in times])[codes], times, codes


def _mixed(labels: Cells, at: int) -> UnclearTimesError:
    cause = f"{quoted(labels[at])} is not in the form of {quoted(labels[0])}"
    return UnclearTimesError(f"{cause}; give a date and a UTC offset in every row or in none", at)


def _through_midnight(wall: Ints, groups: Cells, dates: Ints | None) -> Ints:
    """Rows that run on through midnight are in the order of the day. A date has a day at most."""
    way = -1 if dates is not None and np.sign(np.diff(wall)).sum() < 0 else 1  # newest first
    series = [groups] if dates is None else [groups[::way], dates[::way]]
    gaps = pd.Series(wall[::way]).groupby(series).diff().fillna(0)
    midnight = gaps < -DAY / 2
    if not (gaps + DAY * midnight).between(1 - HOUR, DAY / 4).all():
        return wall
    later = DAY * midnight.groupby(series).cumsum() + wall[::way]
    too_long = dates is not None and (later - later.groupby(series).transform("min")).max() >= DAY
    return wall if too_long else np.asarray(later)[::way]


def _with_zones_of(line: Timeline, names: set[str], offsets: Floats) -> Timeline:
    """With the instants, if every label has a zone."""
    if np.isnan(offsets).any():
        return line
    if names == {"gmt", "ist"}:  # Irish summer time, not India's
        offsets, names = offsets.clip(0, HOUR), set()
    said = {
        name: f"{name.upper()} is read as UTC{zones.offset_text(zones.offset(name) or 0)}"
        for name in sorted(names - {"z", "utc"})
        if name.isalpha()
    }
    return replace(
        line,
        utc=line.wall - offsets.astype(np.int64),
        notes=tuple(note for name, note in said.items() if name not in zones.DOUBTFUL),
        guesses=(*line.guesses, *(note for name, note in said.items() if name in zones.DOUBTFUL)),
    )


def _lengths(line: Timeline, lone: int) -> Ints:
    """The usual gap, or that of a row's own day: a long file may change its step."""
    minutes = line.wall if line.utc is None else line.utc
    instants, first, codes = np.unique(minutes, return_index=True, return_inverse=True)
    days = pd.Series(np.diff(instants, append=np.nan)).groupby(line.wall[first] // DAY)
    gaps = days.transform("median").where(days.transform("size") >= 12)
    return np.asarray(gaps.fillna(usual_gap(instants) or lone), dtype=np.int64)[codes]


def _runs_to_midnight(line: Timeline) -> bool:
    """From one step after it. A UTC day does that on a clock that is an hour ahead."""
    first = line.wall.argmin()
    if line.utc is not None and not line.utc[first] % DAY:
        return False
    after_one = line.wall[first] % DAY == line.lengths[first]
    return bool(after_one and not line.wall.max() % DAY)
