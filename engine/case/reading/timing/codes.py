"""Times that are written as one number: 20260329, 202603290100, 0130, a serial or a Unix time."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from engine.case.reading.headings import squashed
from engine.case.reading.timing.labels import DAY
from engine.case.reading.timing.zones import EPOCH_MINUTES
from engine.case.times import stamp

_COMPACT = re.compile(
    r"((?:19|20)\d\d)(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])(?:([01]\d|2[0-4])([0-5]\d)?(?:00)?)?"
)
_SERIAL = re.compile(r"[2-7]\d{4}(?:[.,]\d+)?")
_SERIAL_ZERO = 693_594 * DAY  # 30 December 1899
_UNIX = re.compile(r"([1-3]\d{9}|9\d{8})(?:\d{3}){0,3}(?:\.\d+)?")
"""Seconds since 1970, or thousandths, millionths or billionths of them."""
_CLOCK = re.compile(r"([01]?\d|2[0-4])([0-5][05])|[0-5]?[05]")
_DATE_WORDS = re.compile(r"^date|date$|datum|^time(stamp)?$")
_TIME_WORDS = re.compile(r"time|hour|^he$|zeit|unix|epoch")


def decoder(heading: str, sample: Sequence[str]) -> Callable[[str], str]:
    """What writes a column's cells in a usual form. It leaves alone those that are in no code."""
    word = squashed(heading)
    named = _TIME_WORDS.search(word)
    if _all(_COMPACT, sample):
        return _spelling(_COMPACT, _compact)
    if _DATE_WORDS.search(word) and _all(_SERIAL, sample):
        return _spelling(_SERIAL, _serial)
    if _all(_UNIX, sample) and (named or _DATE_WORDS.search(word) or _ticks(sample)):
        return _spelling(_UNIX, _unix)
    if named and _all(_CLOCK, sample) and {"100", "200"} <= {cell.lstrip("0") for cell in sample}:
        return _spelling(_CLOCK, lambda found: f"{found[1] or 0}:{found[2] or found[0]:0>2}")
    return str


def _all(code: re.Pattern[str], sample: Sequence[str]) -> bool:
    return bool(sample) and all(map(code.fullmatch, sample))


def _spelling(code: re.Pattern[str], spell: Callable[[re.Match[str]], str]) -> Callable[[str], str]:
    return lambda cell: spell(found) if (found := code.fullmatch(cell)) else cell


def _ticks(sample: Sequence[str]) -> bool:
    """Whether Unix times mostly lie the same whole minutes apart, as no power does."""
    gaps = np.diff(np.unique([int(_UNIX.sub(r"\1", cell)) for cell in sample]))
    usual = gaps.min(initial=DAY * 60)
    return bool(len(gaps) > 2 and not usual % 60 and np.mean(gaps == usual) > 0.5)


def _compact(found: re.Match[str]) -> str:
    year, month, day, hour, minute = found.groups()
    return f"{year}-{month}-{day}" + (f" {hour}:{minute or '00'}" if hour else "")


def _serial(found: re.Match[str]) -> str:
    return stamp(_SERIAL_ZERO + round(float(found[0].replace(",", ".")) * DAY))


def _unix(found: re.Match[str]) -> str:
    return f"{stamp(EPOCH_MINUTES + round(int(found[1]) / 60))} UTC"
