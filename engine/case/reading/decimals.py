"""Decide, from all the numbers of a table, whether 1.234 is about one or about a thousand."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from engine.case.reading import measures
from engine.case.reading.notes import quoted
from engine.case.reading.numbers import MARKS, evidence, respell, stated_unit
from engine.case.reading.raw_table import Cells, RawTable

# Most tables have only digits and one mark. They are judged in one pass over their joined text.
_UNUSUAL = {
    ".": re.compile(r"[^0-9.eE+\-\n]|\.\d*\."),
    ",": re.compile(r"[^0-9,eE+\-\n]|,\d*,|,(?!\d)"),
}
_CLEAR_MARK = re.compile(r"^-?(?:0[.,]\d+|\d+[.,](?:\d\d?|\d{4,})|\d{4,}[.,]\d+)$", re.MULTILINE)
_UNREAD = "\0"  # put before a cell that would otherwise be parsed in the wrong way


@dataclass
class NumberReader:
    """Respells the numbers of one table. `mark` is None if nothing shows its decimal mark."""

    mark: str | None
    doubtful: frozenset[str] = frozenset()
    reason: str = ""
    _examples: dict[str, tuple[str, str]] = field(default_factory=dict)

    def plain(self, cells: Cells, own: str, scale: float = 1) -> Cells:
        """Return the cells as plain numbers in our `own` unit, wherever they can be read."""
        text = "\n".join(cells)
        if self.mark and scale == 1 and not _UNUSUAL[self.mark].search(text):
            if "," not in text:
                return cells
            self._examples["comma"] = ("", "")
            return np.array([cell.replace(",", ".") for cell in cells], dtype=object)
        return np.array([self.one(cell, own, scale) for cell in cells], dtype=object)

    def one(self, cell: str, own: str, scale: float = 1) -> str:
        """Respell one cell."""
        text, steps = respell(cell, self.mark, own, scale)
        if cell in self.doubtful or (
            text is cell and cell and _would_mislead(cell, self.mark, scale)
        ):
            return _UNREAD + cell
        for step in sorted(steps):
            self._examples.setdefault(step, (cell, text))
        return text

    def cause(self, cell: str, own: str) -> str | None:
        """Say why a cell was not read, if its marks or its unit are the reason."""
        cell = cell.removeprefix(_UNREAD) if cell.startswith(_UNREAD) else ""
        if cell in self.doubtful:
            small, large = (
                respell(cell, mark, own)[0] for mark in sorted(MARKS, key=cell.find)[::-1]
            )
            return (
                f"{quoted(cell)} could be {small} or {large}, and no other number shows which; "
                "leave out the thousands separator, or add a fourth decimal"
            )
        if measures.is_unit(stated := stated_unit(cell)) and not measures.factor(stated, own):
            return f"{quoted(cell)} is in the wrong unit; it must be {measures.described(own)}"
        if (mark := evidence([cell]).mark) and self.mark and mark != self.mark:
            return (
                f"{quoted(cell)} has a decimal {MARKS[mark]}, but other numbers of this table "
                f"have a decimal {MARKS[self.mark]}; use one of them throughout"
            )
        return f"{quoted(cell)} is not a number" if cell else None

    @property
    def currencies(self) -> set[str]:
        """The currencies that cells have stated."""
        return {step.split()[1] for step in self._examples if step.startswith("currency")}

    def notes(self) -> list[str]:
        """Tell how numbers were read, with an example of each kind."""
        notes = [self.reason] * bool(self.reason)
        notes += ["numbers have a decimal comma"] * ("comma" in self._examples)
        for step, kind in {
            "thousands": "thousands are set apart",
            "unit": "cells state units",
        }.items():
            if step in self._examples:
                cell, text = self._examples[step]
                notes.append(f"{kind}: {quoted(cell)} is read as {text}")
        return notes


def number_reader(
    columns: Sequence[Cells], raw: RawTable, others: Iterable[RawTable]
) -> NumberReader:
    """Judge by a table's columns of numbers, or else by the other files that are saved alike."""
    text = "\n".join("\n".join(cells) for cells in columns)
    pointed = raw.separator in {"", ","}
    mark = "," if "," in text else "."
    if not _UNUSUAL[mark].search(text) and ((pointed and mark == ".") or _CLEAR_MARK.search(text)):
        return NumberReader(mark)
    found = evidence(cell for cells in columns for cell in cells)
    if found.mark or not found.either:
        return NumberReader(found.mark or ".")
    if pointed and not any("," in cell for cell in found.either):
        return NumberReader(".")
    alike = [other for other in others if other.separator == raw.separator and other is not raw]
    rest = evidence(cell for other in alike for cell in other.cells[:2000].ravel())
    if rest.mark and not (rest.points and rest.commas):
        cell = found.either[0]
        return NumberReader(
            rest.mark,
            reason=f"{quoted(cell)} follows the decimal {MARKS[rest.mark]} of the other tables",
        )
    return NumberReader(None, frozenset(found.either))


def _would_mislead(cell: str, mark: str | None, scale: float) -> bool:
    """Tell whether a cell that was not respelt is faulty for its marks, its unit or its scale."""
    other_mark = evidence([cell]).mark not in {None, mark}
    return other_mark or scale != 1 or "_" in cell or measures.is_unit(stated_unit(cell))
