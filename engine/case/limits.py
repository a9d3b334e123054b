"""How large a case may be, and the guards that refuse a larger one before it takes memory.

Each guard raises CaseError, and belongs just before the step that would allocate:

- `read_bounded` in place of `Path.read_bytes`, and `check_files` on the files of one reading.
- `Allowance.unzip` to open any zip or workbook. One `Allowance` serves a whole reading.
- `Allowance.take_text` on a text file's bytes, before they are decoded.
- `Allowance.take_workbook` on a workbook's unzipped parts, before it is opened. Open it with
  `open_sheets`, and pass each sheet's rows through `Allowance.sheet_rows`.
- `Allowance.take_cells` before rows are padded to a rectangle.
- `check_counts` before hours or scenarios are laid out. `run_checks` does so for every draft,
  and `refuse_oversized` judges a case's files before they are read.
"""

import copy
import io
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from pathlib import Path
from typing import TypeVar

from engine.case.faults import CaseError, Fault, file_error, listed, plural
from engine.case.schema import COUNTED_TABLES, DEVICE_TABLES, TABLES

MOST_UPLOAD_MB = 50
MOST_UNPACKED_MB = 250
MOST_MEMBERS = 1_000
MOST_CELLS = 5_000_000
MOST_ROWS = 1_048_576  # as in a spreadsheet
MOST_COLUMNS = 20_000
KINDS = {name: plural(table.key) for name, table in COUNTED_TABLES.items()}
"""What a limit calls the rows of each table that has one."""
MOST = {kind: TABLES[name].most for name, kind in KINDS.items()}
MOST |= {"steps": 2_000, "scenarios": 10_000}
# Each is a product of sums of counts, and the size of an array that a solve needs.
MOST_PRODUCTS: dict[tuple[tuple[str, ...], ...], int] = {
    (("scenarios",), ("steps",)): 1_000_000,
    (("scenarios",), ("steps",), tuple(KINDS[name] for name in DEVICE_TABLES)): 50_000_000,
    (("scenarios",), ("steps",), ("buses", "lines")): 200_000_000,
}

_MB = 10**6
_TAGS_PER_CELL = 8
_TABLES = {kind: name for name, kind in KINDS.items()} | {"steps": "load"}
_FEWER = "keep fewer scenarios or steps, and delete what is not part of the case"
_Row = TypeVar("_Row", bound=Sized)


def read_bounded(path: Path) -> bytes:
    """Read a file from disk, unless it is too large."""
    if path.stat().st_size > MOST_UNPACKED_MB * _MB:
        raise _too_large(path.name)
    if not path.is_file():  # a pipe or a device may never end
        raise file_error(path.name, "is not an ordinary file")
    return path.read_bytes()


def check_files(files: Mapping[str, bytes]) -> None:
    """Refuse files that are too many or too large together."""
    if len(files) > MOST_MEMBERS:
        raise _too_many_files(listed(list(files), 2))
    if sum(map(len, files.values())) > MOST_UNPACKED_MB * _MB:
        raise _too_large(listed(list(files)))


class Allowance:
    """What one reading may still unpack and split into cells, over all its files."""

    def __init__(self) -> None:
        self._bytes = MOST_UNPACKED_MB * _MB
        self._cells = MOST_CELLS
        self._visits = 2 * MOST_CELLS  # a sheet with formulas is read twice

    def unzip(
        self, name: str, data: bytes, wanted: Callable[[str], bool] = lambda _: True
    ) -> dict[str, bytes]:
        """Unpack the wanted members in memory, so that no member's name reaches the disk."""
        if data.count(b"PK\x01\x02") > MOST_MEMBERS:  # counted before the directory is parsed
            raise _too_many_files(name)
        try:
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                members = [member for member in archive.infolist() if wanted(member.filename)]
                size = sum(member.file_size for member in members)
                if size > self._bytes:
                    raise file_error(name, f"unpacks to more than {MOST_UNPACKED_MB} MB; {_FEWER}")
                self._bytes -= size
                return {member.filename: _unpack(archive, member) for member in members}
        except CaseError:
            raise
        except (
            zipfile.BadZipFile,
            zlib.error,
            EOFError,
            OSError,
            OverflowError,
            RuntimeError,
            ValueError,
        ) as error:
            raise file_error(name, f"is damaged, locked or of another type ({error})") from error

    def take_text(self, name: str, data: bytes) -> None:
        """Refuse text with too many cells, judged by its separators and line ends."""
        separators = max(data.count(mark) for mark in (b",", b";", b"\t"))
        rows = max(data.count(b"\n"), data.count(b"\r"))
        _check_rows(name, rows)
        self._check(name, separators + rows)

    def take_workbook(self, name: str, parts: Mapping[str, bytes]) -> None:
        """Refuse a workbook with too many cells, judged by its markup."""
        cells = sum(part.count(tag) for part in parts.values() for tag in (b"<c ", b"<c>", b"<c/"))
        tags = sum(part.count(b"<") for part in parts.values())
        self._check(name, max(cells, tags // _TAGS_PER_CELL))

    def sheet_rows(self, name: str, rows: Iterable[_Row]) -> Iterator[_Row]:
        """Pass on a sheet's rows until they are too many: a cell may claim any address."""
        cells = 0
        for number, row in enumerate(rows, start=1):
            _check_rows(name, number)
            cells += len(row)
            self._visits -= len(row) or 1
            if cells > self._cells or self._visits < 0:
                raise _too_many_cells(name)
            yield row

    def take_cells(self, name: str, height: int, width: int) -> None:
        """Count a table's rectangle of cells against the allowance."""
        if width > MOST_COLUMNS:
            cause = f"has {width:,} columns, and the limit is {MOST_COLUMNS:,}; {_FEWER}"
            raise file_error(name, cause)
        self._check(name, height * width)
        self._cells -= height * width

    def _check(self, name: str, cells: int) -> None:
        if cells > self._cells:
            raise _too_many_cells(name)


def check_counts(**counts: int) -> None:
    """Refuse counts, named as in MOST, that are too large alone or together."""
    faults = [
        Fault(
            _TABLES.get(kind, kind),
            None,
            None,
            f"the case has {count:,} {kind}, and the limit is {MOST[kind]:,}",
        )
        for kind, count in counts.items()
        if count > MOST[kind]
    ]
    if faults := faults or [*_product_faults(counts)]:
        raise CaseError(faults)


def described() -> dict[str, str]:
    """Every limit, by what it limits."""
    counts = {
        "files in a zip": MOST_MEMBERS,
        "cells": MOST_CELLS,
        "rows in a table": MOST_ROWS,
        "columns in a table": MOST_COLUMNS,
        **MOST,
        **{_product_name(factors): most for factors, most in MOST_PRODUCTS.items()},
    }
    return {
        "one upload on the page": f"{MOST_UPLOAD_MB} MB",
        "a case's files, on disk or unpacked": f"{MOST_UNPACKED_MB} MB",
        **{what: f"{most:,}" for what, most in counts.items()},
    }


def _product_name(factors: Iterable[tuple[str, ...]]) -> str:
    """Spell out a key of MOST_PRODUCTS."""
    sums = (" + ".join(kinds) for kinds in factors)
    return " × ".join(f"({text})" if "+" in text else text for text in sums)


def _product_faults(counts: Mapping[str, int]) -> Iterator[Fault]:
    for factors, most in MOST_PRODUCTS.items():
        size = 1
        for kinds in factors:
            size *= sum(counts.get(kind, 0) for kind in kinds)
        if size > most:
            first, second = factors[0][0], factors[1][0]
            cause = f"{_product_name(factors)} is {size:,}, and the limit is {most:,}"
            yield Fault(first, None, None, f"{cause}; keep fewer {first} or {second}")


def _unpack(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """Read at most one byte more than the header claims, which shows up a false header."""
    if member.compress_type not in {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
        # The other methods unpack a whole block at once, however large it turns out to be.
        raise zipfile.BadZipFile("zip it again with ordinary Deflate compression")
    longer = copy.copy(member)
    longer.file_size += 1
    with archive.open(longer) as stream:
        data = stream.read(longer.file_size)
    if len(data) != member.file_size:
        raise zipfile.BadZipFile(f"{member.filename} is not of the size that it claims")
    return data


def _check_rows(name: str, rows: int) -> None:
    if rows > MOST_ROWS:
        raise file_error(name, f"is past the limit of {MOST_ROWS:,} rows; {_FEWER}")


def _too_many_cells(name: str) -> CaseError:
    cause = f"takes the case past the limit of {MOST_CELLS:,} cells, blanks included"
    return file_error(name, f"{cause}; {_FEWER}")


def _too_large(name: str) -> CaseError:
    return file_error(name, f"is larger than the limit of {MOST_UNPACKED_MB} MB; {_FEWER}")


def _too_many_files(name: str) -> CaseError:
    cause = f"holds more than {MOST_MEMBERS:,} files; give only the tables of the case"
    return file_error(name, cause)
