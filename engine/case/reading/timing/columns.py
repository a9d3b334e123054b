"""Find the columns that tell a row's time, and gather what they and their headings say."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from engine.case.reading.body import Body
from engine.case.reading.headings import squashed
from engine.case.reading.raw_table import Cells
from engine.case.reading.timing import zones
from engine.case.reading.timing.labels import DAY, any_time, count, zone_fault

_COUNTS = re.compile(r"hour|period|interval|step|stunde|heure|hora|hr$|^(he|h|t|sp|tp|time)$")
_HOURS = re.compile(r"(?<!half)(?<!quarter)hour|stunde|heure|hora|hr$|^he?$")
_NO_COUNT = re.compile(r"load|demand|wind|mw|kw|price|cost")
_TIMES = re.compile(r"time(?!zone)|^mtu|^hour(end|beg)")
_DATES = re.compile(r"date$|day$|datum|fecha|dt$|^日期$")
_PARTS = {
    "year": r"^(year|yr|yyyy|jahr|年)$",
    "month": r"^(month|mon?|mm|monat|月)$",
    "day": r"^(day|dy|dd|dayofmonth|tag|日)$",
    "minute": r"^min(ute)?s?$",
    "interval": r"(interval|quarter)$",
    "zone": r"^(timezone|tz)$",
}
_ENDS = re.compile(r"\b(end(ing|ed|e)?|he|to|bis)\b|(hour|period|interval)end|endtime")
_STARTS = re.compile(r"begin|start|\b(hb|from|von)\b")
_COMPACT_DATE = re.compile(r"^((?:19|20)\d\d)(\d\d)(\d\d)$")


@dataclass(frozen=True, eq=False)
class TimeCells:
    """Each row's time or number, and its date if that stands apart."""

    labels: Cells
    dates: Cells | None = None
    zone: str = ""
    ends: bool | None = None
    """Whether a time is its interval's end. None if nothing says."""
    in_hours: bool = False
    """Whether the heading of numbers speaks of hours."""
    from_zero: bool = False
    """Whether numbers count from 0, even if no row has that."""

    @property
    def numbered(self) -> bool:
        """Whether the labels count the rows, and are no clock times."""
        some = self.labels[:: len(self.labels) // 50 + 1]
        return 2 * sum(count(label) is not None for label in some) > len(some)


def guess_times(body: Body, headings: Sequence[str]) -> tuple[str, str]:
    """The headings of the times and of any dates apart, among these. Either may be empty."""
    forms: dict[str, list[str]] = {"stamp": [], "date": [], "clock": [], "count": [], "": []}
    for heading in headings:
        forms[_form(body, heading)].append(heading)

    def best(some: list[str]) -> str:
        """It tells most rows apart. Local times go before UTC, and starts before ends."""
        distinct = {heading: len(set(body.column(heading))) for heading in some}
        most = [heading for heading in some if distinct[heading] >= 0.95 * max(distinct.values())]
        return min(most, key=lambda h: (zones.offset(zones.stated(h)) == 0, _ends(h) is True))

    stamps = [h for h in forms["stamp"] if len(set(body.sample(h))) > 3]
    hours = [h for h in forms["count"] if _HOURS.search(squashed(h))]
    unread = [
        h for h in forms[""] if _TIMES.search(squashed(h)) and not _NO_COUNT.search(h.lower())
    ]
    ranked = (stamps, forms["clock"], hours, forms["count"], forms["stamp"], unread)
    time = next((best(some) for some in ranked if some), "")
    if time in forms["stamp"]:
        return time, ""
    # The last of equals, as the day of issue tends to stand before the day that is meant.
    dates = max(forms["date"][::-1], key=lambda h: len(set(body.column(h))), default="")
    return time, dates or (_part(body, "year") and _part(body, "month") and _part(body, "day"))


def time_headings(body: Body, time: str, date: str) -> list[str]:
    """These two, and the columns that complete them: a year and a month, minutes, or a zone."""
    return [*filter(None, [time, date, *_completing(body, time, date).values()])]


def time_cells(body: Body, time: str, date: str) -> TimeCells:
    """What these columns say. With no column of times, each date's rows are in order."""
    more = {part: body.column(h) for part, h in _completing(body, time, date).items() if h}
    dates = None
    if "year" in more:
        dates = more["year"] + "-" + more["month"] + "-" + body.column(date)
    elif date:
        dates = np.array([_COMPACT_DATE.sub(r"\1-\2-\3", day) for day in body.column(date)], object)
    if time:
        labels = body.column(time)
    else:
        days = np.zeros(len(body.rows)) if dates is None else dates
        labels = (pd.Series(days).groupby(days).cumcount() + 1).astype(str).to_numpy(object)
    zone = zones.stated(f"{time} {date}", body.titles)
    cells = TimeCells(labels, dates, zone, _ends(time), bool(_HOURS.search(squashed(time))))
    if "minute" in more and cells.numbered:
        minutes = np.array([minute.zfill(2) for minute in more["minute"]], object)
        cells = replace(cells, labels=labels + ":" + minutes)
    elif "interval" in more and cells.numbered:
        cells = replace(cells, labels=_through_the_day(labels, more["interval"]), in_hours=False)
    if "zone" in more and not cells.numbered:
        cells = replace(cells, labels=cells.labels + " " + more["zone"])
    return cells


def _form(body: Body, heading: str) -> str:
    cells, word = body.sample(heading), squashed(heading)
    if _DATES.search(word) and all(map(_COMPACT_DATE.match, cells)) and cells:
        return "date"
    if 2 * sum(count(cell) is not None for cell in cells) > len(cells):
        return "count" if _COUNTS.search(word) and not _NO_COUNT.search(word) else ""
    times = [*filter(None, map(any_time, cells))]
    if 2 * len(times) <= len(cells):
        return "stamp" if cells and zone_fault(cells[0]) else ""
    if not times[0].dated:
        return "clock"
    return "stamp" if any(time.minutes % DAY for time in times) else "date"


def _ends(heading: str) -> bool | None:
    """A market settles an interval once it is over, so its time of settlement is an end."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", heading).lower()
    if _STARTS.search(words):
        return False
    return True if _ENDS.search(words) or squashed(heading) == "settlementdate" else None


def _part(body: Body, part: str) -> str:
    return next((h for h in body.headings if re.search(_PARTS[part], squashed(h))), "")


def _completing(body: Body, time: str, date: str) -> dict[str, str]:
    parts = ["zone"] * bool(time)
    if date and date == _part(body, "day") and _part(body, "year") and _part(body, "month"):
        parts += ["year", "month"]
    if _HOURS.search(squashed(time)):
        parts += ["minute", "interval"]
    found = {part: heading for part in parts if (heading := _part(body, part)) != time}
    if found.get("interval") and not all(map(count, body.sample(found["interval"]))):
        del found["interval"]
    return found


def _through_the_day(hours: Cells, parts: Cells) -> Cells:
    """Number intervals that count within their hour from the day's start."""
    hour, part = (np.array([*map(count, cells)], dtype=float) for cells in (hours, parts))
    if np.nanmax(part) > 12:  # they count through the day already
        return parts
    numbers = (hour - (0 not in hour)) * np.nanmax(part) + part
    return np.array(["" if np.isnan(number) else f"{number:.0f}" for number in numbers], object)
