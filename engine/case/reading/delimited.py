"""Split the text of a CSV file into cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any

from engine.case.faults import CaseError, Fault, listed
from engine.case.limits import Allowance
from engine.case.reading.encodings import CodePage, decode
from engine.case.reading.raw_table import RawTable, raw_from_text
from engine.case.schema import TABLES

_SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas"}  # rarest in text first
_DECLARED = re.compile(r'"?sep=([,;\t])"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
_COLUMNS = {column.name for table in TABLES.values() for column in table.columns}
_SAMPLE_ROWS = 60


class TextFile:
    """Delimited text. `pages` are the code pages to use if it is not Unicode."""

    def __init__(self, name: str, data: bytes, pages: list[CodePage], allowance: Allowance) -> None:
        allowance.take_text(name, data)
        text, self._notes = decode(name, data, pages)
        declared = _DECLARED.match(text)
        self.name, self._utf8 = name, text[declared.end() if declared else 0 :].encode()
        self._separator = declared[1] if declared else _separator(self._lines())
        if self._separator != ",":
            self._notes.append(f"{_SEPARATORS[self._separator]} separate the cells")

    def count_rows(self) -> int:
        """The rows that hold anything; none if the text cannot be split."""
        with suppress(csv.Error):
            return sum(map(any, self._reader()))
        return 0

    def read(self, allowance: Allowance, most_rows: int | None = None) -> RawTable:
        """Its cells, or those of its first rows."""
        reader = self._reader()
        try:
            split = allowance.sheet_rows(self.name, islice(reader, most_rows))
            rows = [[*map(str.strip, row)] for row in split]
        except csv.Error as error:
            cause = f"cannot be split into cells ({error}); look for a stray quotation mark"
            raise CaseError([Fault(self.name, reader.line_num, None, cause)]) from error
        raw = raw_from_text(self.name, rows, allowance)
        notes = (*self._notes, *_short_rows(rows, raw))
        return replace(raw, separator=self._separator, notes=notes)

    def _lines(self) -> Iterable[str]:
        """A StringIO would take four bytes for each letter."""
        return io.TextIOWrapper(io.BytesIO(self._utf8), "utf-8", newline="")

    def _reader(self) -> Any:
        lines = self._lines()
        return csv.reader(lines, delimiter=self._separator, strict=True, skipinitialspace=True)


def _separator(stream: Iterable[str]) -> str:
    """Choose the separator that lays bare a known heading, or else gives the most equal rows."""
    lines = list(islice(filter(str.strip, stream), _SAMPLE_ROWS))

    def fit(separator: str) -> tuple[bool, int]:
        rows: list[list[str]] = []
        with suppress(csv.Error):  # reading the whole file reports it, with its row
            rows.extend(row for row in csv.reader(lines, delimiter=separator) if len(row) > 1)
        known = any(row[0].strip().lower() in _COLUMNS for row in rows)
        equal = max(Counter(map(len, rows)).values(), default=0)
        return known and len(rows) * 2 >= len(lines), equal

    best = max(_SEPARATORS, key=fit)
    return best if fit(best)[1] else ","


def _short_rows(rows: list[list[str]], raw: RawTable) -> list[str]:
    """Note rows that end early, as those of a file that was cut off do."""
    filled = (raw.cells != "").any(axis=0).nonzero()[0]
    width = filled[-1] + 1 if filled.size else 0
    first = next((at for at, row in enumerate(rows) if len(row) >= width), 0)
    short = [
        number
        for number, row in enumerate(rows[first:], start=first + 1)
        if len(row) < width and any(row[1:])
    ]
    return [f"the cells missing at the end of row {listed(short)} are read as blank"] * bool(short)
