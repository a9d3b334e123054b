"""The cells of one file or sheet as text, with no meaning attached."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, time, timedelta

import numpy as np
from numpy.typing import NDArray

from engine.case.faults import Fault
from engine.case.limits import Allowance
from engine.case.values import to_text

Cells = NDArray[np.object_]
CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_INVISIBLE = re.compile(r"[\u200b\u2060\ufeff]")
_SPREADSHEET_EPOCH = datetime(1899, 12, 31)  # noqa: DTZ001 - a spreadsheet knows no time zone


class Stored(str):
    """The text of a value that was stored as a number, so that its point is a decimal point."""

    __slots__ = ()


@dataclass(frozen=True)
class RawTable:
    """The rows that are not empty, with their numbers. `faults` count only if it is used."""

    name: str
    cells: Cells
    rows: NDArray[np.int64]
    separator: str = ""
    notes: tuple[str, ...] = ()
    faults: tuple[Fault, ...] = ()


def raw_from_text(
    name: str, rows: Iterable[Sequence[str]], allowance: Allowance | None = None
) -> RawTable:
    """Make a raw table of rows of trimmed text, which count from 1."""
    kept = {number: row for number, row in enumerate(rows, start=1) if any(row)}
    width = max(map(len, kept.values()), default=0)
    if allowance:
        allowance.take_cells(name, len(kept), width)
    cells = np.full((len(kept), width), "", dtype=object)
    for position, row in enumerate(kept.values()):
        cells[position, : len(row)] = np.array(row, dtype=object)
    return RawTable(name, cells, np.fromiter(kept, np.int64))


def raw_from_values(name: str, rows: Iterable[Iterable[object]]) -> RawTable:
    """Spell out rows of values as a file would hold them. None is a blank."""
    return raw_from_text(name, ([*map(cell_text, row)] for row in rows))


def cell_text(value: object) -> str:
    """Spell out a value of any type."""
    if value is None:
        return ""
    if isinstance(value, float):
        return Stored(to_text(value))
    if isinstance(value, datetime) and value.year <= 1900:  # how a spreadsheet holds 24:00
        value = value.replace(tzinfo=None) - _SPREADSHEET_EPOCH
    if isinstance(value, time):
        value = timedelta(hours=value.hour, minutes=value.minute, seconds=value.second)
    if isinstance(value, timedelta):
        return "{:02}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
    if isinstance(value, datetime):
        return value.isoformat(" ", "seconds")
    return composed(CONTROL.sub(" ", str(value))).strip()


def composed(text: str) -> str:
    """Give text that looks the same one spelling, so that names match from table to table."""
    return text if text.isascii() else unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
