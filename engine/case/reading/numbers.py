"""Respell numbers as they are typed (1.234,5 or 95% or 380 MW) in the one form that we parse."""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from engine.case.reading.measures import currency, factor
from engine.case.reading.raw_table import Stored
from engine.case.values import to_number

MARKS = {".": "point", ",": "comma"}
_NUMBER = re.compile(
    r"(?P<sign>[-+]?)(?P<money>[$€£¥₹]?) ?(?P<late_sign>-?)"
    r"(?P<digits>[.,]?\d(?:[\d.,]|[ '’](?=\d))*)(?P<power>[eE][-+]?\d+)? ?(?P<unit>\D*)",
    re.ASCII,
)
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_FORMS = {
    ".": re.compile(r"(\d*|[1-9]\d{0,2}(?:[, '’]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d*))?"),
    ",": re.compile(r"(\d*|[1-9]\d{0,2}(?:[. '’]\d{3})+)(?:,(\d+))?"),
}
_LONGEST = 80
_GAPS = {"", "-", "--", "–", "n/a", "#n/a", "na", "n/e", "nan", "null", "none"}


@dataclass(frozen=True)
class Evidence:
    """Cells that show a decimal point, that show a decimal comma, and that fit both."""

    points: list[str]
    commas: list[str]
    either: list[str]

    @property
    def mark(self) -> str | None:
        """The decimal mark that most cells show, if any shows one."""
        if not (self.points or self.commas):
            return None
        return "," if len(self.commas) > len(self.points) else "."


def evidence(cells: Iterable[str]) -> Evidence:
    """Sort the cells that hold a point or a comma by what they show."""
    found = Evidence([], [], [])
    for cell in cells:
        if (
            ("." in cell or "," in cell)
            and not isinstance(cell, Stored)
            and (parts := _parts(cell))
        ):
            digits = parts["digits"]
            point, comma = (bool(form.fullmatch(digits)) for form in _FORMS.values())
            if _EITHER.fullmatch(digits):
                decimal = found.points if "." in digits else found.commas
                (decimal if parts["power"] else found.either).append(cell)
            elif point != comma:
                (found.points if point else found.commas).append(cell)
    return found


def respell(cell: str, mark: str | None, own: str, scale: float = 1) -> tuple[str, set[str]]:
    """Return a number in plain form and in our `own` unit, and what that took.

    A cell that states no unit is multiplied by `scale`. What cannot be read comes back unchanged.
    With no `mark`, the cell itself must show which it uses.
    """
    parts = _parts(cell)
    if not parts:
        return cell, set()
    digits, stated = parts["digits"], parts["money"] + parts["unit"]
    if isinstance(cell, Stored):
        mark = "."
    elif mark is None:
        if "," in digits and _EITHER.fullmatch(digits):
            return cell, set()
        mark = evidence([cell]).mark or "."
    form = _FORMS[mark].fullmatch(digits)
    worth = factor(stated, own) if stated else scale
    if not form or worth is None or (parts["sign"] and parts["late_sign"]):
        return cell, set()
    whole = re.sub(r"\D", "", form[1])
    text = parts["sign"] + parts["late_sign"] + whole
    text += (f".{form[2]}" if form[2] else "") + (parts["power"] or "")
    steps = {
        "comma": mark == "," and bool(form[2]),
        "thousands": whole != form[1],
        "unit": bool(stated),
        f"currency {currency(stated)}": bool(stated and currency(stated)),
    }
    plain = text if worth == 1 else f"{float(text) * worth:.15g}"  # without the product's noise
    return plain, {step for step, taken in steps.items() if taken}


def is_number(cell: str) -> bool:
    """Tell whether a cell is a number under either mark, with or without a usual unit."""
    owns = ("MW", "s", "h", "per MWh", "MWh")
    return any(math.isfinite(to_number(respell(cell, m, own)[0])) for own in owns for m in MARKS)


def is_gap(cell: str) -> bool:
    """Tell whether a cell is blank, or says that it has no value."""
    return cell.lower() in _GAPS


def stated_unit(cell: str) -> str:
    """Return whatever stands beside the number in a cell."""
    parts = _parts(cell)
    return parts["money"] + parts["unit"] if parts else ""


def _parts(cell: str) -> re.Match[str] | None:
    if len(cell) > _LONGEST:
        return None
    if not cell.isascii():
        cell = re.sub("^[−–]", "-", unicodedata.normalize("NFKC", cell))
    return _NUMBER.fullmatch(cell)
