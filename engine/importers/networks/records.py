"""The lines of a text format, and its rows by the names of their fields."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from engine.case import CaseError
from engine.case.faults import file_error
from engine.case.limits import MOST_CELLS, Allowance
from engine.importers.accounting import Unread

Line = tuple[int, str]


def numbered_lines(name: str, data: bytes) -> Iterator[Line]:
    """The lines of a file, until its words pass the limit on cells: blanks may separate them."""
    allowance = Allowance()
    allowance.take_text(name, data)
    try:
        text = data.decode("utf-16" if data[:2] in {b"\xff\xfe", b"\xfe\xff"} else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("latin-1")
    for number, line in enumerate(re.split(r"\r\n?|\n", text.rstrip("\x1a")), 1):
        allowance.take_cells(name, len(line.split(maxsplit=MOST_CELLS)), 1)
        yield number, line


def layout(fields: str) -> dict[str, str]:
    """A record's fields in order, with their defaults, from "NAME STATUS=1". The usual one is 0."""
    pairs = (each.partition("=") for each in fields.split())
    return {name: default if given else "0" for name, given, default in pairs}


@dataclass
class Record:
    """A row of a text file by its format's field names. It remembers which of them were read."""

    place: str
    kind: str
    defaults: Mapping[str, str]
    words: list[str]
    _cells: dict[str, str] = field(init=False)
    _read: set[str] = field(init=False, default_factory=set)

    def __post_init__(self) -> None:
        beyond = (f"column {n + 1}" for n in range(len(self.defaults), len(self.words)))
        self._cells = dict(zip([*self.defaults, *beyond], self.words, strict=False))

    def text(self, name: str) -> str:
        """A field as it is written, or else its default."""
        self._read.add(name)
        return self._cells.get(name) or self.defaults.get(name, "0")

    def number(self, name: str, default: float | None = None) -> float:
        """A field that must be a number. `default` is for one that depends on other fields."""
        text = self.text(name)
        if default is not None and not text:
            return default
        if math.isnan(value := to_float(text)):
            cause = f"is '{text}', which is not a number" if text else "is missing"
            raise self.error(f"{name} of this {self.kind} {cause}")
        return value

    def __getitem__(self, name: str) -> float:
        return self.number(name)

    def key(self, name: str) -> str:
        """A number that names something, such as a bus."""
        return f"{abs(self[name]):.15g}"

    def error(self, cause: str) -> CaseError:
        """The error for a fault in this record."""
        return file_error(self.place, cause)

    def settle(self, *names: str) -> None:
        """Count these fields as read, or else all of them: they are accounted for otherwise."""
        self._read.update(names or self._cells)

    def unread(self) -> Iterator[Unread]:
        """The fields that were not read, and differ from their defaults."""
        for name, text in self._cells.items():
            if text and name not in self._read:
                default = self.defaults.get(name, "0")
                if text != default and to_float(text) != to_float(default):
                    yield self.kind, name


def to_float(text: str) -> float:
    """The number that a word stands for, or else NaN."""
    try:
        return float(text)
    except ValueError:
        return math.nan
