"""From a path or an upload to a case, whatever the format."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import pandas as pd

from engine.case import Case, CaseError, Fault, assumptions, read_case, read_files, replace_tables
from engine.case.faults import file_error, listed
from engine.case.limits import read_bounded
from engine.importers.formats import IMPORTERS
from engine.importers.request import Extras, File, Imported
from engine.importers.sources import SourceFiles, by_role, identify, read_folder
from engine.importers.user_tables import read_tables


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
        return _with_tables(read_case(source), extras)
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
        return _with_tables(read_files(source.files), extras)
    conversion = IMPORTERS[source.format].convert(source, extras)
    case = conversion.case()
    return Imported(case, source.format, (*conversion.all_notes(), *case.notes))


def _refuse_unused(source: SourceFiles, extras: Extras) -> None:
    importer = IMPORTERS.get(source.format)
    options = importer.options if importer else ()
    tables = importer.tables if importer else ("load", "wind", "wind_farms")
    given = [key for key in ("date", "scenarios", "seed") if getattr(extras, key) is not None]
    causes = [f"takes no {key}, which is for RTS-GMLC" for key in given if key not in options]
    causes += [
        f"takes no {table} table; import it first, then replace that"
        for table in extras.tables
        if table not in tables
    ]
    if causes:
        raise CaseError(Fault(source.name, None, None, cause) for cause in causes)


def _with_tables(case: Case, extras: Extras) -> Imported:
    names = [*case.wind_farms.index, *case.buses.index, *case.buses["area"]]
    given = read_tables(extras, names, case.settings.step_minutes, case.settings.clock)
    tables, notes = given.frames, [*case.notes, *given.notes]
    if "wind" in tables and "scenario" not in tables.get("load", case.load.reset_index()):
        if case.scenarios["probability"].nunique() > 1 or case.settings.scenarios:
            notes.append("All the new wind scenarios are used, and are equally likely.")
        case, tables["scenarios"] = case.with_settings(scenarios=None), pd.DataFrame()
    if replaced := [table for table in ("load", "wind") if table in tables]:
        stale = [*replaced, *[assumptions.ERRORS] * ("wind" in tables)]
        tables["assumptions"] = assumptions.revised(case, dict.fromkeys(stale, ""))
    if "wind" in tables:
        tables["hours"] = case.hours.drop(columns="wind_forecast_mw").dropna(how="all")
    if given.clock:
        case = case.with_settings(**{"clock_changes": "", **given.clock})
    return Imported(replace_tables(case, **tables) if tables else case, "case", tuple(notes))
