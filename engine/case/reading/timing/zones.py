"""Time zones by name: PDT after a time, or (CET/CEST) in a heading."""

import re
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from engine.arrays import Flags, Floats, Ints
from engine.case.reading.notes import quoted

_NAMES = {
    -10: "hst",
    -9: "akst",
    -8: "pst akdt",
    -7: "mst pdt",
    -6: "cst mdt",
    -5: "est cdt",
    -4: "ast edt",
    -3: "adt brt",
    0: "z utc gmt wet",
    1: "cet mez bst west",
    2: "cest mesz eet sast",
    3: "eest msk",
    5.5: "ist",
    8: "awst sgt hkt",
    9: "jst kst",
    9.5: "acst",
    10: "aest",
    10.5: "acdt",
    11: "aedt",
    12: "nzst",
    13: "nzdt",
}
_OFFSETS = {name: int(hours * 60) for hours, names in _NAMES.items() for name in names.split()}
DOUBTFUL = {"ast", "cst", "ist"}
"""Names that more than one part of the world uses."""
PLACES = {
    "Europe/Brussels": "cet mez cet/cest mez/mesz",
    "Europe/Helsinki": "eet eet/eest",
    "Europe/Lisbon": "wet wet/west",
    "Europe/London": "gmt/bst",
    "Europe/Dublin": "gmt/ist",
    "America/New_York": "ept est/edt",
    "America/Chicago": "cpt cst/cdt",
    "America/Denver": "mpt mst/mdt",
    "America/Los_Angeles": "ppt pst/pdt",
    "Australia/Sydney": "aest/aedt",
    "Pacific/Auckland": "nzst/nzdt",
}
_WITH_SUMMER_TIME = {name: place for place, names in PLACES.items() for name in names.split()}
SIGNED = r"(?:(?:utc|gmt) ?)?[+-]\d\d?(?::?\d\d)?"
_KNOWN = "|".join(sorted({*_OFFSETS, *_WITH_SUMMER_TIME} - {"z"}, key=len, reverse=True))
_PLACE = r"(?:Africa|America|Asia|Atlantic|Australia|Europe|Pacific)/\w+"
_NAMED = rf"(?<![a-z])({_PLACE}|(?=utc|gmt){SIGNED}|{_KNOWN})(?![a-z])"
_IN_HEADING = re.compile(_NAMED, re.IGNORECASE)
_IN_TITLE = re.compile(rf"(?:times?|zone)(?: are| is| in|\W)+{_NAMED}", re.IGNORECASE)
EPOCH_MINUTES = pd.Timestamp(0).toordinal() * 1440


class ZoneError(ValueError):
    """A name is that of no time zone."""


def offset(zone: str) -> int | None:
    """Minutes ahead of UTC, for a name or a signed offset that is the same all year."""
    if not re.fullmatch(SIGNED, zone := zone.lower()):
        return _OFFSETS.get(zone)
    sign, hours, minutes = re.findall(r"([+-])(\d\d?):?(\d\d)?$", zone)[0]
    return int(f"{sign}1") * (int(hours) * 60 + int(minutes or 0))


def stated(heading: str, titles: Sequence[str] = ()) -> str:
    """The zone that the heading of the times names, or else a title that speaks of them."""
    words = re.sub(r"(?<=[a-z])(?=UTC|GMT)", " ", heading)
    found = _IN_HEADING.search(words) or _IN_TITLE.search(" ".join(titles))
    return found[1] if found else ""


def offsets(zone: str, wall: Ints, again: Flags) -> Floats:
    """Each time's offset, or NaN if the clocks skip it. Raises ZoneError.

    `again` marks the second pass of a repeated hour. CET and its like include summer time, as
    operators use them, unless the times run straight through the autumn's change.
    """
    if isinstance(rules := _rules(zone), int):
        return np.full(len(wall), float(rules))
    times, fixed = _times(wall), offset(zone)

    def ahead(summer: Flags) -> Floats:
        utc = times.tz_localize(rules, ambiguous=summer, nonexistent="NaT").tz_convert(None)
        return np.asarray((times - utc) / pd.Timedelta(minutes=1), dtype=float)

    found = ahead(~again)
    doubled = np.abs(found - ahead(again)) > 0
    if fixed is not None and doubled.any() and not again[doubled].any():
        return np.full(len(wall), float(fixed))
    return found


def wall_clocks(zone: str, utc: Ints) -> Ints:
    """What the zone's clocks show at these instants. Raises ZoneError."""
    if isinstance(rules := _rules(zone), int):
        return utc + rules
    times = _times(utc)
    ahead = times.tz_localize("UTC").tz_convert(rules).tz_localize(None) - times
    return utc + np.asarray(ahead // pd.Timedelta(minutes=1), dtype=np.int64)


def clocks_go_forward(day: date) -> bool:
    """Whether they do on that date, in any of the places that are known by name."""
    ends = [datetime.combine(day, end) for end in (time.min, time.max)]
    return day.isoweekday() == 7 and any(
        (zone.utcoffset(ends[0]) or timedelta()) < (zone.utcoffset(ends[1]) or timedelta())
        for zone in map(ZoneInfo, PLACES)
    )


def offset_text(minutes: int) -> str:
    """For example "+05:30"."""
    return f"{'-' if minutes < 0 else '+'}{abs(minutes) // 60:02}:{abs(minutes) % 60:02}"


def _rules(zone: str) -> int | ZoneInfo:
    """A fixed offset, or the rules of a place."""
    fixed, place = offset(zone), _WITH_SUMMER_TIME.get(zone.lower())
    if fixed is not None and not place:
        return fixed
    try:
        return ZoneInfo(place or zone)
    except (KeyError, ValueError, OSError):
        cause = f"{quoted(zone)} is not a time zone such as UTC, +01:00 or Europe/London"
        raise ZoneError(cause) from None


def _times(minutes: Ints) -> pd.DatetimeIndex:
    return pd.DatetimeIndex((minutes - EPOCH_MINUTES).astype("datetime64[m]"))
