"""Turn the bytes of a CSV file or a workbook into grids of text, with no meaning attached."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from engine.case.faults import CaseError, Fault, file_error
from engine.case.values import to_text

_SEPARATOR = re.compile(r"[,;\t]")
_QUOTED = re.compile(r'"[^"]*"')
_COMMA_DECIMAL = re.compile(r'(?:^|;)[ "]*-?\d+,\d+[ "]*(?:;|\r?$)', re.MULTILINE)
_POINT_DECIMAL = re.compile(r'(?:^|;)[ "]*-?\d+\.\d+[ "]*(?:;|\r?$)', re.MULTILINE)
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


@dataclass(frozen=True)
class Grid:
    """The rows of one file or sheet that are not empty, the header first."""

    name: str
    cells: NDArray[np.object_]
    rows: NDArray[np.int64]
    decimal_comma: bool = False


def csv_grid(name: str, data: bytes) -> Grid:
    """Read text separated by commas, semicolons or tabs."""
    text = _decode(name, data)
    # The first separator, not the commonest: a name further along may hold any of them.
    first = _SEPARATOR.search(_QUOTED.sub("", text.lstrip().partition("\n")[0]))
    delimiter = first[0] if first else ","
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, strict=True)
    try:
        rows = list(reader)
    except csv.Error as error:
        cause = f"cannot be split into cells ({error}); look for a stray quotation mark"
        raise CaseError([Fault(name, reader.line_num, None, cause)]) from error
    # A file that mixes both marks is ambiguous: its commas are then reported, cell by cell.
    decimal_comma = (
        delimiter == ";" and bool(_COMMA_DECIMAL.search(text)) and not _POINT_DECIMAL.search(text)
    )
    return _grid(name, rows, decimal_comma=decimal_comma)


def workbook_grids(name: str, data: bytes) -> list[Grid]:
    """Read every sheet of an .xlsx workbook; a formula gives its saved value."""
    import openpyxl  # noqa: PLC0415 - slow to import, and CSV cases never need it

    try:
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        sheets = {}
        for sheet in book.worksheets:
            sheet.reset_dimensions()
            sheets[sheet.title] = [
                [*map(_cell_text, row)] for row in sheet.iter_rows(values_only=True)
            ]
    except Exception as error:  # a damaged workbook surfaces as almost any type of error
        raise file_error(name, f"is not a readable .xlsx workbook ({error})") from error
    return [_grid(title, rows) for title, rows in sheets.items()]


def values_grid(name: str, rows: Iterable[Iterable[object]]) -> Grid:
    """Spell out rows of values as a file would hold them. None is a blank."""
    return _grid(name, ([_CONTROL.sub(" ", _cell_text(cell)) for cell in row] for row in rows))


def _decode(name: str, data: bytes) -> str:
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = data.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError as error:
        row = data.count(b"\n", 0, error.start) + 1
        raise CaseError(
            [Fault(name, row, None, "is not UTF-8 text; save it as CSV UTF-8")]
        ) from error
    if control := _CONTROL.search(text):
        row = text.count("\n", 0, control.start()) + 1
        raise CaseError([Fault(name, row, None, "holds a control character; save it as CSV UTF-8")])
    return text


def _cell_text(value: object) -> str:
    if value is None:
        return ""
    return to_text(value) if isinstance(value, float) else str(value)


def _grid(name: str, rows: Iterable[Sequence[str]], *, decimal_comma: bool = False) -> Grid:
    trimmed = ([*map(str.strip, row)] for row in rows)
    kept = {number: row for number, row in enumerate(trimmed, start=1) if any(row)}
    width = max(map(len, kept.values()), default=0)
    padded = [row + [""] * (width - len(row)) for row in kept.values()]
    cells = np.array(padded, dtype=object).reshape(len(kept), width)
    return Grid(name, cells, np.fromiter(kept, np.int64), decimal_comma)
