"""Parse the ways to label an hour: 7, t=7, 07:00, 2026-03-29 07:00+02:00 and 3/29/26 7 a.m. PDT."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import date

from engine.case.reading.notes import quoted
from engine.case.reading.timing import zones

HOUR, DAY = 60, 1440
_COUNT = re.compile(
    r"(?:(?:t|hh?|he|hr|hour|step|period|[st]p|ptu|isp|时段) ?[=_#-]? ?|第)?"
    r"(\d{1,9})(?:[.,]0+)? ?[h时点abx*]?",
    re.ASCII,
)
_CLOCK = r"(\d{1,2})(?:[ab]?:(\d\d)(?::(\d\d(?:[.,]\d+)?))?|(?= ?[ap]\.?m)) ?(?:([ap])\.?m\.?)?"
_ZONE = rf"(?: ?\(?(?P<zone>{zones.SIGNED}|[a-z]{{1,5}}|\*)\)?)?"
_MONTHS = (
    *("jan|jän|ene|gen", "f[eé][bv]", "m[aä]r|maar|mr[tz]", "a[pbv]r", "ma[yigj]|mei"),
    *("jun|juin|giu", "jul|juil|lug", "aug|ao[uû]|ago", "se[pt]", "o[cktu]t", "nov", "d[eéi][czs]"),
)
"""How their names begin in English, German, French, Spanish, Portuguese, Italian and Dutch."""
_WORD = "[a-zäçéû]{3,10}"
_DATE = rf"(\d{{1,4}}|{_WORD})[-/. 年]{{1,2}}(\d\d?|{_WORD})[-/., 月]{{1,2}}(\d{{1,4}})日?"
_TIME = re.compile(rf"{_CLOCK}(?P<end> ?(?:[-–~]|to) ?\d\d?:\d\d[:\d apm.]*)?{_ZONE}", re.ASCII)
_STAMP = re.compile(
    rf"{_DATE}(?:(?:t|,? |[:_]){_CLOCK}{_ZONE})?(?P<end> (?:[-–]|to) .+)?", re.ASCII
)
_RESPELT = {
    r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ": "",
    r"\[[\w/]+\]$": "",
    r"(?<=[ap]\.) (?=m\.)": "",
    r"(?<=\d)(?:st|nd|rd|th|er)(?= )| de(?= )": "",
    r"^(\d{4})(\d\d)(\d\d)[t ](\d\d):?(\d\d)(?::?\d\d)?": r"\1-\2-\3 \4:\5",
    r"^(\d\d?)([a-z]{3})(?=\d{4})": r"\1 \2 ",
    r"^(\d+[-/.]\d+[-/.]\d+ \d\d?)\*?$": r"\1:00",
    r"(?<=\dt)(\d\d)(?=z?$|[+-])": r"\1:00",
    r"/(?=\d{4}-\d\d-\d\dt|pt\d)": " - ",
    r"^(\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?),? (\d+[-/.]\w+[-/.]\d+)": r"\2 \1",
    r"(?<=\d )(\d\d?)\.(\d\d)(?:\.\d\d(?:\.0+)?)?(?=$| )": r"\1:\2",
    r"(?:^|(?<= ))(\d\d?)h(\d\d)\b": r"\1:\2",
    r"^(\d\d) ?[-–] ?(\d\d)$": r"\1:00-\2:00",
}
"""Rarer forms, and how each becomes a usual one."""
_SECOND_PASS = {"dst", "*"}
_LONGEST = 70


@dataclass(frozen=True)
class Time:
    """Minutes on the wall clock, from the start of the calendar if the label has a date."""

    minutes: int
    dated: bool = False
    zone: str = ""
    spans: bool = False
    """Whether the label also gives the interval's end."""

    @property
    def offset(self) -> int | None:
        """From UTC, in minutes."""
        return zones.offset(self.zone) if self.zone else None


def count(label: str) -> int | None:
    """Return the number of an hour that is counted."""
    found = _COUNT.fullmatch(_plain(label))
    return int(found[1]) if found else None


def time(label: str, *, day_first: bool = True) -> Time | None:
    """Return a clock time or a timestamp. A span, 00:00-01:00, gives its start."""
    found = _parts(label)
    if not found or _unknown_zone(found):
        return None
    zone = "" if found["zone"] in _SECOND_PASS else found["zone"] or ""
    try:
        if found.re is _TIME:
            return Time(_minutes(*found.groups()[:4]), False, zone, bool(found["end"]))
        day = _date(*found.groups()[:3], day_first=day_first)
        minutes = day.toordinal() * DAY + _minutes(*found.groups()[3:7])
    except ValueError:
        return None
    return Time(minutes, True, zone, bool(found["end"]))


def any_time(label: str) -> Time | None:
    """The same, with the day or the month first."""
    return time(label) or time(label, day_first=False)


def is_hour(label: str) -> bool:
    """Tell whether a label can stand for an hour."""
    return count(label) is not None or bool(any_time(label))


def zone_fault(label: str) -> str | None:
    """Say so if a label is a time but for the name of its zone."""
    if (found := _parts(label)) and _unknown_zone(found):
        zone = found["zone"].upper()
        return f"{quoted(label)} is in the unknown time zone {zone}; give an offset such as +01:00"
    return None


def _parts(label: str) -> re.Match[str] | None:
    text = _plain(label)
    if found := _TIME.fullmatch(text) or _STAMP.fullmatch(text):
        return found
    for rare, usual in _RESPELT.items():
        text = re.sub(rare, usual, text)
    return _TIME.fullmatch(text) or _STAMP.fullmatch(text)


def _unknown_zone(found: re.Match[str]) -> bool:
    return found["zone"] not in {None, *_SECOND_PASS} and zones.offset(found["zone"]) is None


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
    return hour * HOUR + minute + (int((seconds or "0")[:2]) >= 30)


def _date(first: str, second: str, third: str, *, day_first: bool) -> date:
    if len(first) == 4 and first.isdigit():
        year, month, day = first, second, third
    elif second.isalpha() or (day_first and first.isdigit()):
        day, month, year = first, second, third
    else:
        month, day, year = first, second, third
    named = (n for n, start in enumerate(_MONTHS, 1) if re.match(start, month))
    number = int(month) if month.isdigit() else next(named, 0)
    found = date(int(year) + 2000 * (len(year) <= 2), number, int(day))
    if not 1900 < found.year < 3000:
        raise ValueError("no such year")
    return found
