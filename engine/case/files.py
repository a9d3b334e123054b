"""Find the tables among a set of files: CSV files, workbooks, and zips of either."""

import re
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import PurePosixPath

from engine.case.faults import CaseError, Fault, likely
from engine.case.limits import Allowance, check_files
from engine.case.oversize import UnreadTable, refuse_oversized
from engine.case.reading.body import find_body
from engine.case.reading.delimited import TextFile
from engine.case.reading.encodings import code_pages
from engine.case.reading.headings import column_spellings, squashed
from engine.case.reading.notes import quoted
from engine.case.reading.raw_table import RawTable
from engine.case.reading.wide_tables import hours_run_across
from engine.case.reading.xlsx import sheets_of
from engine.case.schema import TABLES

NOTES = "readme"
REPLACED = "_replaced"
"""The folder in which commands keep what they have written over."""
_TEXT = {".csv", ".tsv", ".txt"}
_ENDING = re.compile(r"(?: ?\(\d+\))?(?:\.(?:csv|tsv|txt|xlsx))*$", re.IGNORECASE)
_SQUASHED = {squashed(table): table for table in TABLES}
_ABOUT_WIND = re.compile("wind|scenario|风|场景", re.IGNORECASE)


def file_path(name: str) -> PurePosixPath:
    """Parse a file name that may come from any operating system."""
    return PurePosixPath(name.replace("\\", "/"))


def is_table_file(name: str) -> bool:
    """Tell whether a member of a folder or a zip may hold tables."""
    path = file_path(name)
    if path.name.startswith((".", "~$")) or {"__MACOSX", REPLACED} & {*path.parts[:-1]}:
        return False
    return _suffix(name) in {".csv", ".xlsx"} or (
        _suffix(name) in _TEXT and table_name(name) in TABLES
    )


def folder_files(names: Sequence[str]) -> list[str]:
    """Choose the files to read in a folder.

    A workbook beside text files is most often an export of them, or of a result. It counts only
    if it is named after a table, or may hold the wind that the text files lack.
    """
    names = sorted(filter(is_table_file, names))
    tables = {table_name(name) for name in names}
    if all(_suffix(name) == ".xlsx" for name in names):
        return names
    no_wind = "wind_farms" in tables and "wind" not in tables
    return [
        name
        for name in names
        if _suffix(name) in _TEXT
        or table_name(name) in TABLES
        or (no_wind and _ABOUT_WIND.search(name))
    ]


def table_name(name: str) -> str:
    """Return the table that a file or sheet of this name stands for."""
    stem = _ENDING.sub("", file_path(name).name[:255]).strip().lower()
    return stem if stem.startswith("_") else _SQUASHED.get(squashed(stem), stem)


def find_tables(files: Mapping[str, bytes]) -> tuple[dict[str, RawTable], list[Fault], list[str]]:
    """Return the raw tables by table name, the faults of files that gave none, and notes.

    Raises CaseError, before it reads them, if they are far too large for a case.
    """
    raw_tables: dict[str, RawTable] = {}
    faults: list[Fault] = []
    strays: list[tuple[str, RawTable]] = []
    opened = [*_opened(files, allowance := Allowance(), faults)]
    refuse_oversized(_named_tables(opened))
    read = [*_read(opened, allowance, faults)]
    for file, sheets in read:
        for raw in (filled := [*filter(_is_filled, sheets)]):
            table = _table_of(file, raw.name, alone=len(filled) == 1)
            if table not in TABLES:
                strays.append((file, raw))
                continue
            named = raw if table == table_name(raw.name) else replace(raw, name=file)
            if table in raw_tables:
                cause = f"is given twice: '{raw_tables[table].name}' and '{named.name}'"
                faults.append(Fault(table, None, None, cause))
            else:
                raw_tables[table] = named
    for file, raw in strays:
        if "wind" not in raw_tables and _holds_wind(file, raw):
            note = f"the scenarios come from {quoted(file_path(file).name)}"
            raw_tables["wind"] = replace(raw, notes=(note, *raw.notes))
        else:
            hint = likely(table_name(raw.name), TABLES)
            hint = (
                hint
                or "; name it after its table, or to have it passed over, begin its name with _"
            )
            faults.append(Fault(raw.name, None, None, f"is not a table of a case{hint}"))
    return raw_tables, faults, [*_empty_notes(read, raw_tables)]


def raw_by_file(
    files: Mapping[str, bytes], faults: list[Fault]
) -> Iterator[tuple[str, list[RawTable]]]:
    """Yield each file's raw tables, but for those of notes; add to `faults` if it gives none."""
    allowance = Allowance()
    for file, sheets in _read(_opened(files, allowance, faults), allowance, faults):
        yield file, [*filter(_is_filled, sheets)]


def _opened(
    files: Mapping[str, bytes], allowance: Allowance, faults: list[Fault]
) -> Iterator[tuple[str, Sequence[UnreadTable]]]:
    check_files(files)
    members = [*_unzipped(files, allowance, faults)]
    pages = code_pages(data for name, data in members if _suffix(name) in _TEXT)
    for name, data in members:
        try:
            if _suffix(name) in _TEXT:
                yield name, [TextFile(name, data, pages, allowance)]
            elif _suffix(name) == ".xlsx":
                yield name, [s for s in sheets_of(name, data, allowance) if not _is_notes(s.name)]
            else:
                hint = "; save it as .xlsx" * (_suffix(name) in {".xls", ".xlsb", ".xlsm", ".ods"})
                faults.append(Fault(name, None, None, f"is not a .csv, .zip or .xlsx file{hint}"))
        except CaseError as error:
            faults.extend(error.faults)


def _read(
    opened: Iterable[tuple[str, Sequence[UnreadTable]]], allowance: Allowance, faults: list[Fault]
) -> Iterator[tuple[str, list[RawTable]]]:
    for file, sheets in opened:
        try:
            yield file, [sheet.read(allowance) for sheet in sheets]
        except CaseError as error:
            faults.extend(error.faults)


def _is_filled(raw: RawTable) -> bool:
    return bool(raw.cells.size or raw.faults)


def _unzipped(
    files: Mapping[str, bytes], allowance: Allowance, faults: list[Fault]
) -> Iterator[tuple[str, bytes]]:
    for name, data in files.items():
        try:
            zipped = _suffix(name) == ".zip"
            members = allowance.unzip(name, data, is_table_file) if zipped else {name: data}
        except CaseError as error:
            faults.extend(error.faults)
            continue
        for member, content in members.items():
            lone_workbook = len(files) == len(members) == 1 and _suffix(member) == ".xlsx"
            if lone_workbook or not _is_notes(member):
                yield member, content


def _suffix(name: str) -> str:
    return file_path(name).suffix.lower()


def _is_notes(name: str) -> bool:
    return squashed(table_name(name)) in {NOTES, "notes"} or table_name(name).startswith("_")


def _named_tables(
    opened: Iterable[tuple[str, Sequence[UnreadTable]]],
) -> Iterator[tuple[str, UnreadTable]]:
    for file, sheets in opened:
        for sheet in sheets:
            if (table := _table_of(file, sheet.name, alone=len(sheets) == 1)) in TABLES:
                yield table, sheet


def _table_of(file: str, sheet: str, *, alone: bool) -> str:
    """A file's only sheet may leave it to the file to name the table."""
    table = table_name(sheet)
    return table_name(file) if alone and table not in TABLES else table


def _empty_notes(
    read: Iterable[tuple[str, list[RawTable]]], found: Container[str]
) -> Iterator[str]:
    """A failed export leaves an empty file. Only a table's own sheet is missed if it is empty."""
    for file, sheets in read:
        if not sheets or any(map(_is_filled, sheets)):
            empty = [r.name for r in sheets if table_name(r.name) in TABLES and not _is_filled(r)]
            places = {name: f"The sheet {quoted(name)}" for name in empty}
        else:
            places = {file: f"The file {quoted(file_path(file).name)}"}
        for name, place in places.items():
            by_default = table_name(name) == "settings" and "settings" not in found
            outcome = "every setting has its default" if by_default else "it is passed over"
            yield f"{place} is empty, so {outcome}."


def _holds_wind(file: str, raw: RawTable) -> bool:
    """A sheet of any name is the wind if it says so and has the hours across."""
    if not raw.cells.size:
        return False
    body = find_body("wind", raw, column_spellings("wind"))
    words = " ".join([file_path(file).name, raw.name, *body.titles, body.headings[0]])
    return bool(_ABOUT_WIND.search(words)) and hours_run_across(body)
