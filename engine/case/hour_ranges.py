"""Sets of hours as people type and read them."""

import re
from itertools import groupby

_RANGE = re.compile(r"([0-9]{1,6})(?:-([0-9]{1,6}))?")
_DASH = re.compile(r"\s*(?:[-–]|to)\s*")


def parse_hours(text: str, last: int) -> list[int]:
    """Read "3-5, 9", or "all"; raise ValueError with the cause."""
    if text.strip().lower() == "all":
        return list(range(1, last + 1))
    hours: set[int] = set()
    for part in _DASH.sub("-", text).replace(",", " ").split() or [""]:
        if not (match := _RANGE.fullmatch(part)):
            cause = f"'{part}' is not an hour or a range" if part else "none is given"
            raise ValueError(f"{cause}; write them as 3-5, 9 or as all")
        first, end = int(match[1]), int(match[2] or match[1])
        if first > end:
            raise ValueError(f"{part} runs backwards")
        if first < 1 or end > last:
            raise ValueError(f"{part} is not within the day, which runs from 1 to {last}")
        hours.update(range(first, end + 1))
    return sorted(hours)


def runs_of(hours: list[int]) -> list[tuple[int, int]]:
    """Ascending hours as the first and the last of each unbroken run."""
    runs = (list(run) for _, run in groupby(enumerate(hours), key=lambda item: item[1] - item[0]))
    return [(run[0][1], run[-1][1]) for run in runs]


def hours_text(hours: list[int], period: str = "hour") -> str:
    """Ascending hours as "hours 3–5, 9". `period` is what one is called."""
    spans = (f"{first}–{last}" if last > first else str(first) for first, last in runs_of(hours))
    return f"{period}{'s' if len(hours) > 1 else ''} {', '.join(spans)}"
