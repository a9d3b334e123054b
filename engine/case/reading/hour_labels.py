"""Parse the ways to label an hour: 7, t=7, 07:00 and 2026-03-29 07:00+02:00."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import date

DAY = 1440
_COUNT = re.compile(
    r"(?:(?:t|h|he|hr|hour|step|period|时段) ?[=_#-]? ?|第)?(\d{1,9})(?:[.,]0+)? ?(?:h|时|点)?",
    re.ASCII,
)
_CLOCK = r"(\d{1,2})(?::(\d\d)(?::(\d\d(?:[.,]\d+)?))?|(?= ?[ap]\.?m)) ?(?:([ap])\.?m\.?)?"
_ZONE = r"(?: ?(?P<zone>(?:utc|gmt)?[+-]\d\d?(?::?\d\d)?|z|utc|gmt))?"
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DATE = r"(\d{1,4}|[a-z]{3,9})[-/. 年]{1,2}(\d{1,2}|[a-z]{3,9})[-/., 月]{1,2}(\d{1,4})日?"
_TIME = re.compile(rf"{_CLOCK}(?: ?[-–~] ?\d{{1,2}}:\d\d)?", re.ASCII)
_STAMP = re.compile(rf"{_DATE}(?:(?:t|,? ){_CLOCK}{_ZONE})?(?: [-–] .+)?", re.ASCII)
_LONGEST = 70


@dataclass(frozen=True)
class Time:
    """Minutes on the wall clock, from the start of the calendar if the label has a date."""

    minutes: int
    dated: bool = False
    offset: int | None = None


def count(label: str) -> int | None:
    """Return the number of an hour that is counted."""
    found = _COUNT.fullmatch(_plain(label))
    return int(found[1]) if found else None


def time(label: str, *, day_first: bool = True) -> Time | None:
    """Return a clock time or a timestamp. A span, 00:00-01:00, gives its start."""
    text = _plain(label)
    try:
        if found := _TIME.fullmatch(text):
            return Time(_minutes(*found.groups()))
        if found := _STAMP.fullmatch(text):
            day = _date(*found.groups()[:3], day_first=day_first)
            minutes = day.toordinal() * DAY + _minutes(*found.groups()[3:7])
            return Time(minutes, dated=True, offset=_offset(found["zone"]))
    except ValueError:
        return None
    return None


def is_hour(label: str) -> bool:
    """Tell whether a label can stand for an hour."""
    return count(label) is not None or bool(time(label) or time(label, day_first=False))


def _plain(label: str) -> str:
    if len(label) > _LONGEST:
        return ""
    return " ".join(unicodedata.normalize("NFKC", label).lower().split())


def _minutes(hours: str | None, minutes: str | None, seconds: str | None, half: str | None) -> int:
    hour, minute = int(hours or 0), int(minutes or 0)
    if hour > (12 if half else 48) or minute > 59:
        raise ValueError("no such time")
    if half:
        hour = hour % 12 + 12 * (half == "p")
    return hour * 60 + minute + (int((seconds or "0")[:2]) >= 30)


def _date(first: str, second: str, third: str, *, day_first: bool) -> date:
    if len(first) == 4 and first.isdigit():
        year, month, day = first, second, third
    elif second.isalpha() or (day_first and first.isdigit()):
        day, month, year = first, second, third
    else:
        month, day, year = first, second, third
    number = _MONTHS.index(month[:3]) + 1 if month.isalpha() else int(month)
    found = date(int(year) + 2000 * (len(year) <= 2), number, int(day))
    if not 1900 < found.year < 3000:
        raise ValueError("no such year")
    return found


def _offset(zone: str | None) -> int | None:
    if not zone:
        return None
    found = re.search(r"([+-])(\d\d?):?(\d\d)?$", zone)
    return int(f"{found[1]}1") * (int(found[2]) * 60 + int(found[3] or 0)) if found else 0
