"""From a path or an upload to a case, whatever the format."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from engine.case import Case, CaseError, Fault, read_case, read_files
from engine.case.faults import file_error, listed
from engine.case.limits import read_bounded
from engine.importers.formats import IMPORTERS
from engine.importers.one_area import keep_area
from engine.importers.replacing import with_tables
from engine.importers.request import DateNeededError, Extras, File, Imported
from engine.importers.sources import SourceFiles, by_role, identify, read_folder

_OF_A_CASE = ("load", "wind", "wind_farms", "history")
"""The user's tables that a case takes."""


def import_source(source: str | os.PathLike[str], extras: Extras | None = None) -> Imported:
    """Import a file, a folder or a sample; raise CaseError on any fault."""
    path, extras = Path(source), extras or Extras()
    if path.is_dir():
        try:
            files = read_folder(path)
        except OSError as error:
            raise _unreadable(path, error) from error
    else:
        files = dict([read_file(path)]) if path.exists() else None
    if files is None:
        _refuse_unused(SourceFiles("case", str(source), {}, {}), extras)
        return _from_case(read_case(source), extras)
    return _import(identify(path.resolve().name, files), extras)


def import_files(files: Mapping[str, bytes], extras: Extras | None = None) -> Imported:
    """Import files given by name. Beside a MATPOWER file, the others are its tables."""
    name = next(iter(files)) if len(files) == 1 else "Uploaded files"
    return _import(identify(name, files), extras or Extras())


def read_file(path: Path) -> File:
    """A file's name and content; raise CaseError if it cannot be read."""
    try:
        return path.name, read_bounded(path)
    except OSError as error:
        raise _unreadable(path, error) from error


def _unreadable(path: Path, error: OSError) -> CaseError:
    return file_error(str(error.filename or path), f"cannot be read ({error.strerror})")


def _import(source: SourceFiles, extras: Extras) -> Imported:
    if source.beside and IMPORTERS[source.format].tables:
        extras = replace(extras, tables=by_role(source.beside) | extras.tables)
    elif source.beside:
        cause = f"cannot be used beside a {source.format} file; give {source.name} alone"
        raise file_error(listed(list(source.beside)), cause)
    _refuse_unused(source, extras)
    if source.format == "case":
        return _from_case(read_files(source.files), extras)
    importer = IMPORTERS[source.format]
    try:
        conversion = importer.convert(source, extras)
    except DateNeededError as error:
        error.options = importer.options
        raise
    case = conversion.case()
    notes = [*conversion.all_notes(), *case.notes]
    case, about_area = _in_area(case, extras)
    return Imported(case, source.format, (*notes, *about_area))


def _from_case(case: Case, extras: Extras) -> Imported:
    """The area comes first, so that a new load or wind is that area's."""
    kept, about_area = _in_area(case, extras)
    changed, about_tables = with_tables(kept, extras)
    return Imported(changed, "case", (*case.notes, *about_area, *about_tables))


def _in_area(case: Case, extras: Extras) -> tuple[Case, list[str]]:
    return (case, []) if extras.area is None else keep_area(case, extras.area)


def _refuse_unused(source: SourceFiles, extras: Extras) -> None:
    importer = IMPORTERS.get(source.format)
    options, tables = (importer.options, importer.tables) if importer else ((), _OF_A_CASE)
    if "wind" in tables:
        tables += ("history",)
    if {"load", "wind"} & {*extras.tables}:
        options += ("date",)
    causes = [
        f"takes no {key}, which is for {_taking(key)}"
        + ", or for a load or wind table" * (key == "date")
        for key in ("date", "scenarios", "seed")
        if getattr(extras, key) is not None and key not in options
    ]
    causes += [
        f"takes no {table} table; import it first, then give the table with that case"
        if table in _OF_A_CASE
        else f"takes no {table} table, which is for {_taking(table)}"
        for table in extras.tables
        if table not in tables
    ]
    causes += [
        f"has no {table} table to choose a column of; give that table too"
        for table in dict.fromkeys(key.partition(".")[0] for key in extras.columns)
        if table not in extras.tables
    ]
    if causes:
        raise CaseError(Fault(source.name, None, None, cause) for cause in causes)


def _taking(extra: str) -> str:
    """The formats that take an option or a table."""
    names = [name for name, each in IMPORTERS.items() if extra in each.options + each.tables]
    return " or ".join(names) or "no format"
