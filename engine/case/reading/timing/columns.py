"""Find the columns that tell a row's time, and gather what they and their headings say."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from engine.case.reading.body import Body
from engine.case.reading.headings import squashed
from engine.case.reading.raw_table import Cells
from engine.case.reading.timing import labels, zones
from engine.case.reading.timing.codes import decoder
from engine.case.reading.timing.labels import DAY, HOUR, any_time, count, zone_fault

_COUNTS = re.compile(
    r"hour|period|interval|step|stunde|heure|hora|hr$|^(he|hh?|t|[st]p|ptu|isp|time)$"
)
_HOURS = re.compile(r"(?<!half)(?<!quarter)hour|stunde|heure|hora|hr$|^he?$")
_NO_COUNT = re.compile(r"load|demand|wind|mw|kw|price|cost")
_TIMES = re.compile(r"time(?!zone)|^mtu|^hour(end|beg)")
_DATE = re.compile(r"(?<![a-z])(date|datum)$", re.IGNORECASE)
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
_LIKE_A_TIME = re.compile(r"\d:\d\d|\d[-/. ]\w+[-/. ](19|20)\d\d|^(19|20)\d\d[-/.]\d+[-/.]\d")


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
    in_utc: "TimeCells | None" = None
    """The same times in another column, which shows how far these are ahead of UTC."""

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

    stamps = [h for h in forms["stamp"] if len(set(body.sample(h))) > 3]
    hours = [h for h in forms["count"] if _HOURS.search(squashed(h))]
    # The last of equals, as the day of issue tends to stand before the day that is meant.
    date = max(forms["date"][::-1], key=lambda h: len(set(body.column(h))), default="")
    if date and all(_in_utc(body, h) and _a_day_each(body, h, date) for h in stamps):
        stamps = []  # the date, with a time or a period beside it, is the operator's own day
    unread = [h for h in forms[""] if _may_be_times(body, h)]  # to be refused, not passed over
    ranked = (stamps, forms["clock"], hours, forms["count"], forms["stamp"])
    time = next((_best(body, some) for some in ranked if some), "")
    if time in forms["stamp"]:
        return time, ""
    date = date or (_part(body, "year") and _part(body, "month") and _part(body, "day"))
    if time:
        return time, date or next(filter(_DATE.search, unread), "")
    return next((h for h in unread if not date or _TIMES.search(squashed(h))), ""), date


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
        dates = _column(body, date)
        filled = np.where(dates == "", 0, np.arange(len(dates)))
        dates = dates[np.maximum.accumulate(filled)]  # a date may stand only in its first row
    if time:
        given = _column(body, time)
    else:
        days = np.zeros(len(body.rows)) if dates is None else dates
        given = (pd.Series(days).groupby(days).cumcount() + 1).astype(str).to_numpy(object)
    zone = zones.stated(f"{time} {date}", body.titles)
    cells = TimeCells(given, dates, zone, _ends(time), bool(_HOURS.search(squashed(time))))
    if time and not _in_utc(body, time) and (twins := _utc_stamps(body)):
        twin = _best(body, twins)
        cells = replace(cells, in_utc=TimeCells(_column(body, twin), None, "UTC", _ends(twin)))
    if "minute" in more and cells.numbered:
        minutes = np.array([minute.zfill(2) for minute in more["minute"]], object)
        cells = replace(cells, labels=given + ":" + minutes)
    elif "interval" in more and cells.numbered:
        cells = replace(cells, labels=_through_the_day(given, more["interval"]), in_hours=False)
    elif dates is not None and cells.ends and cells.in_hours and 0 in {*map(count, set(given))}:
        cells = replace(cells, labels=given + ":00")  # the hour that ends at 0 is the day's last
    if "zone" in more and not cells.numbered:
        cells = replace(cells, labels=cells.labels + " " + more["zone"])
    return cells


def _best(body: Body, headings: list[str]) -> str:
    """It tells most rows apart. Local times go before UTC, and starts before ends."""
    distinct = {heading: len(set(body.column(heading))) for heading in headings}
    most = [heading for heading in headings if distinct[heading] >= 0.95 * max(distinct.values())]
    return min(most, key=lambda h: (_in_utc(body, h), (False, None, True).index(_ends(h))))


def _in_utc(body: Body, heading: str) -> bool:
    first = any_time(next(iter(_sample(body, heading)), ""))
    return bool(first and 0 in {first.offset, zones.offset(zones.stated(heading))})


def _a_day_each(body: Body, stamps: str, date: str) -> bool:
    """Whether the first date's stamps span a day at most. Those of a day of issue run on."""
    own = _column(body, stamps)[body.column(date) == body.column(date)[0]][[0, -1]]
    ends = ([labels.time(cell, day_first=order) for cell in own] for order in (True, False))
    return any(a and b and abs(a.minutes - b.minutes) <= DAY + HOUR for a, b in ends)


def _utc_stamps(body: Body) -> list[str]:
    return [h for h in body.headings[:20] if _in_utc(body, h) and _form(body, h) == "stamp"]


def _may_be_times(body: Body, heading: str) -> bool:
    word, cells = squashed(heading), body.sample(heading)
    named = (_TIMES.search(word) or _DATE.search(heading)) and not _NO_COUNT.search(word)
    return bool(named or (cells and all(map(_LIKE_A_TIME.search, cells)) and len(set(cells)) > 3))


def _form(body: Body, heading: str) -> str:
    cells, word = _sample(body, heading), squashed(heading)
    if 2 * sum(count(cell) is not None for cell in cells) > len(cells):
        return "count" if _COUNTS.search(word) and not _NO_COUNT.search(word) else ""
    times = [*filter(None, map(any_time, cells))]
    if 2 * len(times) <= len(cells):
        return "stamp" if cells and zone_fault(cells[0]) else ""
    if not times[0].dated:
        return "clock"
    return "stamp" if any(time.minutes % DAY for time in times) else "date"


def _sample(body: Body, heading: str) -> list[str]:
    cells = body.sample(heading)
    return [*map(decoder(heading, cells), cells)]


def _column(body: Body, heading: str) -> Cells:
    """Its cells, with any that are one number for a time in a usual form."""
    return np.array([*map(decoder(heading, body.sample(heading)), body.column(heading))], object)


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
