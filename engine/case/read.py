"""Read a case from disk or from uploaded files, and report all its faults at once."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

import pandas as pd

from engine.case.case import Case
from engine.case.checks import run_checks
from engine.case.draft import Draft
from engine.case.faults import CaseError, Fault, file_error, likely
from engine.case.files import file_path, find_tables, folder_files, table_name
from engine.case.limits import check_files, read_bounded
from engine.case.operators import NO_OPERATOR
from engine.case.reading.case_tables import CaseTables
from engine.case.reading.raw_table import RawTable
from engine.case.reading.typed_tables import empty_table
from engine.case.rounding import remove_rounding
from engine.case.sample import sample_folder, samples
from engine.case.schema import TABLES, TOTAL, Table


def read_case(source: str | os.PathLike[str]) -> Case:
    """Read a folder of CSV files, a zip, a workbook or a sample; raise CaseError on any fault."""
    path = Path(source)
    try:
        if not path.exists():
            path = _sample(os.fspath(source))
        if not path.is_dir():
            return read_files({path.name: read_bounded(path)})
        files = {}
        for name in folder_files([file.name for file in path.iterdir()]):
            files[name] = read_bounded(path / name)
            check_files(files)
    except OSError as error:
        raise file_error(
            str(error.filename or source), f"cannot be read ({error.strerror})"
        ) from error
    return read_files(files, name=path.resolve().name)


def read_files(files: Mapping[str, bytes], name: str | None = None) -> Case:
    """Read a workbook, a zip or several CSV files, given by file name.

    `name` names the case unless its settings do.
    """
    name = name or (file_path(next(iter(files))).stem if len(files) == 1 else "Uploaded case")
    raw_tables, faults, notes = find_tables(files)
    if not raw_tables:
        raise CaseError(
            faults
            or [Fault(name, None, None, "holds no tables; a case needs at least units and load")]
        )
    return read_raw(raw_tables, faults, name, notes)


def read_raw(
    raw_tables: dict[str, RawTable], faults: list[Fault], name: str, notes: Sequence[str] = ()
) -> Case:
    """Type and check raw tables by name. `faults` and `notes` are on sources that gave none."""
    tables = CaseTables(
        raw_tables, {table_name(fault.table) for fault in faults} - raw_tables.keys()
    )
    draft = Draft(tables.frames, tables.faults, tables.implied_settings())
    rounded = remove_rounding(draft)
    settings, setting_faults = draft.settings
    found = map(tables.place, [*draft.faults, *setting_faults, *run_checks(draft)])
    if faults := list(dict.fromkeys([*faults, *tables.layout_faults, *found])):
        order = {table: position for position, table in enumerate(TABLES)}
        raise CaseError(sorted(faults, key=lambda fault: order.get(fault.table, -1)))
    settings = replace(settings, name=settings.name or name)
    case = Case(_arrange(draft), draft.load_basis, settings, (*notes, *tables.notes(), *rounded))
    if not draft.left_to_preset:
        return case
    plain = replace(case, settings=replace(settings, operator=NO_OPERATOR))
    return plain.with_settings(**settings.to_dict())


def _sample(name: str) -> Path:
    names = [sample.name for sample in samples()]
    if name not in names:
        hint = likely(name, names) or f"; the samples are {', '.join(names)}"
        raise file_error(name, f"is not a file, a folder or a sample{hint}")
    return sample_folder() / name


def _arrange(draft: Draft) -> dict[str, pd.DataFrame]:
    """Index the checked tables, and put the hourly ones in scenario and hour order."""
    scenarios = pd.Index(draft.scenarios, name="scenario", dtype="str")
    tables = {
        name: _indexed(draft, table, scenarios)
        for name, table in TABLES.items()
        if name != "settings"
    }
    if tables["scenarios"].empty:
        tables["scenarios"] = pd.DataFrame({"probability": 1 / len(scenarios)}, index=scenarios)
    return tables


def _by_keys(table: Table, frame: pd.DataFrame) -> pd.DataFrame:
    frame = (frame.astype({"hour": int}) if "hour" in table.keys else frame).set_index(table.keys)
    return frame if len(table.keys) == 1 else frame.sort_index()


@cache
def _no_rows(table: Table) -> pd.DataFrame:
    """Most tables of most cases. All share this one, as a case hands out only copies."""
    return _by_keys(table, empty_table(table))


def _indexed(draft: Draft, table: Table, scenarios: "pd.Index[str]") -> pd.DataFrame:
    frame = draft[table.name]
    if not (table.series or table.key == "hour"):
        return _by_keys(table, frame) if len(frame) else _no_rows(table)
    frame, hours = frame.astype({"hour": int}), pd.RangeIndex(1, draft.hour_count + 1, name="hour")
    if not table.series:
        return frame.set_index("hour").reindex(hours)
    by_scenario = table.key == "scenario" and (table.columns[0].required or draft.names(table.name))
    index = pd.MultiIndex.from_product([scenarios, hours]) if by_scenario else hours
    columns = draft.series(table.name)
    if table.owner and table.every_hour and TOTAL not in columns:
        columns = draft.names(table.owner)
    return frame.set_index(index.names)[columns].reindex(index, fill_value=0.0)
