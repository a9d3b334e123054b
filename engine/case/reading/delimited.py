"""Split the text of a CSV file into cells."""

import csv
import io
import re
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from engine.case.faults import CaseError, Fault, listed
from engine.case.limits import Allowance
from engine.case.reading.encodings import CodePage, decode
from engine.case.reading.raw_table import RawTable, raw_from_text
from engine.case.schema import TABLES

_SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas"}  # rarest in text first
_DECLARED = re.compile(r'"?sep=([,;\t])"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
_COLUMNS = {column.name for table in TABLES.values() for column in table.columns}
_SAMPLE_ROWS = 60


def raw_from_csv(name: str, data: bytes, pages: list[CodePage], allowance: Allowance) -> RawTable:
    """Read delimited text. `pages` are the code pages to use if it is not Unicode."""
    allowance.take_text(name, data)
    text, notes = decode(name, data, pages)
    if declared := _DECLARED.match(text):
        text = text[declared.end() :]
    stream = io.StringIO(text, newline="")
    separator = declared[1] if declared else _separator(stream)
    if separator != ",":
        notes.append(f"{_SEPARATORS[separator]} separate the cells")
    stream.seek(0)
    reader = csv.reader(stream, delimiter=separator, strict=True, skipinitialspace=True)
    try:
        rows = [[*map(str.strip, row)] for row in allowance.sheet_rows(name, reader)]
    except csv.Error as error:
        cause = f"cannot be split into cells ({error}); look for a stray quotation mark"
        raise CaseError([Fault(name, reader.line_num, None, cause)]) from error
    raw = raw_from_text(name, rows, allowance)
    return replace(raw, separator=separator, notes=(*notes, *_short_rows(rows, raw)))


def _separator(stream: io.StringIO) -> str:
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
