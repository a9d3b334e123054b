"""Columns of numbers that count or label a download's rows, and measure nothing."""

import re

import numpy as np

from engine.case.reading import measures
from engine.case.reading.body import Body
from engine.case.reading.headings import stated_unit

_LABELS = re.compile(
    r"\b(id|idx|index|key|code|nr|num|number|row|rownum|record|seq|sequence|serial|version|revision"
    r"|year|month|week|day|hour|period|interval)$|#$|^unnamed"
)
_MAY_LABEL = re.compile(r"\bno$|^(n|sp|tp|hh?|he|t|column \d+)$")
"""Also the names of places, or a heading that was blank."""
_POWER = re.compile(r"load|demand|wind|forecast|total")
_MOSTLY = 0.8


def is_identifier(body: Body, heading: str) -> bool:
    """Whether it holds whole numbers, and its heading or their counting shows that it is no MW."""
    cells = body.sample(heading)
    if not (cells and all(cell.isdecimal() for cell in cells)):
        return False
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|[_.]", " ", heading).lower().strip()
    if measures.is_power_or_energy(stated_unit(heading)) or _POWER.search(words):
        return False
    if _LABELS.search(words):
        return True
    steps = np.diff([*map(float, cells)])
    if len(steps) < 4 or max(np.mean(steps == 1), np.mean(steps == -1)) < _MOSTLY:
        return False
    from_one = {"0", "1"}.intersection(body.column(heading)) == {"1"}
    return from_one or bool(_MAY_LABEL.search(words))
