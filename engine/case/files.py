"""Find the tables among a set of files: CSV files, workbooks, and zips of either."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import PurePosixPath

from engine.case.faults import CaseError, Fault, likely
from engine.case.limits import Allowance, check_files
from engine.case.reading.body import find_body
from engine.case.reading.delimited import raw_from_csv
from engine.case.reading.encodings import code_pages
from engine.case.reading.headings import column_spellings, squashed
from engine.case.reading.notes import quoted
from engine.case.reading.raw_table import RawTable
from engine.case.reading.wide_tables import hours_run_across
from engine.case.reading.xlsx import raw_sheets
from engine.case.schema import TABLES

NOTES = "readme"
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
    if path.name.startswith((".", "~$")) or "__MACOSX" in path.parts:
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


def find_tables(files: Mapping[str, bytes]) -> tuple[dict[str, RawTable], list[Fault]]:
    """Return the raw tables by table name, and the faults of the files that gave none."""
    raw_tables: dict[str, RawTable] = {}
    faults: list[Fault] = []
    strays: list[tuple[str, RawTable]] = []
    for file, sheets in raw_by_file(files, faults):
        for raw in sheets:
            table = table_name(raw.name)
            if table not in TABLES and len(sheets) == 1 and table_name(file) in TABLES:
                table, raw = table_name(file), replace(raw, name=file)  # noqa: PLW2901
            if table not in TABLES:
                strays.append((file, raw))
            elif table in raw_tables:
                cause = f"is given twice: '{raw_tables[table].name}' and '{raw.name}'"
                faults.append(Fault(table, None, None, cause))
            else:
                raw_tables[table] = raw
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
    return raw_tables, faults


def raw_by_file(
    files: Mapping[str, bytes], faults: list[Fault]
) -> Iterator[tuple[str, list[RawTable]]]:
    """Yield each file's raw tables, but for those of notes; add to `faults` if it gives none."""
    check_files(files)
    allowance = Allowance()
    members = [*_unzipped(files, allowance, faults)]
    pages = code_pages(data for name, data in members if _suffix(name) in _TEXT)
    for name, data in members:
        try:
            if _suffix(name) in _TEXT:
                raw_tables = [raw_from_csv(name, data, pages, allowance)]
            elif _suffix(name) == ".xlsx":
                raw_tables = raw_sheets(name, data, allowance)
            else:
                hint = "; save it as .xlsx" * (_suffix(name) in {".xls", ".xlsb", ".xlsm", ".ods"})
                faults.append(Fault(name, None, None, f"is not a .csv, .zip or .xlsx file{hint}"))
                continue
        except CaseError as error:
            faults.extend(error.faults)
            continue
        yield name, [g for g in raw_tables if (g.cells.size or g.faults) and not _is_notes(g.name)]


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


def _holds_wind(file: str, raw: RawTable) -> bool:
    """A sheet of any name is the wind if it says so and has the hours across."""
    if not raw.cells.size:
        return False
    body = find_body("wind", raw, column_spellings("wind"))
    words = " ".join([file_path(file).name, raw.name, *body.titles, body.headings[0]])
    return bool(_ABOUT_WIND.search(words)) and hours_run_across(body)
