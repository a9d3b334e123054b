"""The vocabulary that table cells and settings share: ranges, flags and numbers as text."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

LARGEST = 1e12
FLAGS = {
    **dict.fromkeys(("true", "yes", "y", "on", "1", "1.0", "1,0", "wahr", "vrai", "是"), True),
    **dict.fromkeys(("false", "no", "n", "off", "0", "0.0", "0,0", "falsch", "faux", "否"), False),
}


@dataclass(frozen=True)
class Range:
    """The numbers from `low` to `high`; `low_open` leaves `low` itself out."""

    low: float = -math.inf
    high: float = math.inf
    low_open: bool = False
    slack: float = 0.0
    """So far below `low` is only rounding."""

    def excludes(self, values: ArrayLike) -> NDArray[np.bool_]:
        """Mark the values outside the range. NaN is not marked."""
        numbers = np.asarray(values, dtype=float)
        below = numbers <= self.low if self.low_open else numbers < self.low - self.slack
        return below | (numbers > self.high)

    def __str__(self) -> str:
        parts = []
        if self.low > -math.inf:
            parts.append(f"above {self.low:g}" if self.low_open else f"at least {self.low:g}")
        if self.high < math.inf:
            parts.append(f"at most {self.high:g}")
        return " and ".join(parts) or "any number"


ANY = Range()
NON_NEGATIVE = Range(0)
POSITIVE = Range(0, low_open=True)
SHARE = Range(0, 1)
PROBABILITY = Range(0, 1, low_open=True)


def to_number(text: str) -> float:
    """Return the number that `text` spells, or NaN."""
    try:
        return float(text)
    except ValueError:
        return math.nan


def to_text(number: float) -> str:
    """Return the shortest text that reads back as exactly `number`."""
    return repr(float(number)).removesuffix(".0")


def number_fault(text: str, allowed: Range, *, whole: bool = False) -> str | None:
    """Say why `text` is not a number of the range, or return None if it is one."""
    number = to_number(text)
    if not text:
        return "is blank; it needs a number"
    if not math.isfinite(number):
        hint = "; write it with a decimal point and no thousands separator" if "," in text else ""
        return f"'{text}' is not a number{hint}"
    if abs(number) > LARGEST:
        return f"{text} is too large to compute with; the most is {LARGEST:g}"
    if whole and not number.is_integer():
        return f"{text} is not a whole number"
    if allowed.excludes(number):
        percent = allowed.high == 1 and 2 <= number <= 100
        hint = f"; for a percentage write {text}%" if percent else ""
        return f"{text} is out of range; it must be {allowed}{hint}"
    return None


def flag_fault(text: str) -> str:
    """Say why `text` is not a flag."""
    return f"'{text}' is not one of true, false, yes, no, 1 and 0"
