"""Write a case as CSV files, a zip or a workbook, so that it reads back unchanged."""

import csv
import io
import math
import os
import zipfile
from pathlib import Path
from typing import Literal

from engine.case.case import Case
from engine.case.draft import LONE_SCENARIO
from engine.case.schema import TABLES
from engine.case.settings import Settings
from engine.case.values import to_text

Cell = str | float | None
Rows = list[list[Cell]]

SETTINGS_FILE = "settings.csv"
_KINDS: dict[str, Literal["xlsx", "zip"]] = {".xlsx": "xlsx", ".zip": "zip"}


def write_case(case: Case, path: str | os.PathLike[str]) -> None:
    """Write a workbook or a zip if the path ends in .xlsx or .zip, and otherwise a folder."""
    target = Path(path)
    if kind := file_kind(target):
        target.write_bytes(case_bytes(case, kind))
        return
    target.mkdir(parents=True, exist_ok=True)
    files = _csv_files(case)
    for name in (f"{table}.csv" for table in TABLES):
        if name in files:
            (target / name).write_bytes(files[name])
        else:
            (target / name).unlink(missing_ok=True)  # or it would be read as part of this case


def file_kind(path: Path) -> Literal["xlsx", "zip"] | None:
    """The kind of file that a case at this path is written as. None is a folder."""
    return _KINDS.get(path.suffix.lower())


def case_bytes(case: Case, kind: Literal["xlsx", "zip"]) -> bytes:
    """Return the case as one file. The same case always gives the same zip."""
    if kind == "xlsx":
        from engine.case.workbook import workbook_bytes  # noqa: PLC0415 - openpyxl is slow to import

        return workbook_bytes(case_rows(case))
    if kind != "zip":
        raise ValueError(f"a case is written as 'xlsx' or 'zip', not {kind!r}")
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in _csv_files(case).items():
            member = zipfile.ZipInfo(name)  # dated 1980, not now
            member.create_system, member.external_attr = 3, 0o644 << 16
            archive.writestr(member, data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def settings_csv(settings: Settings) -> bytes:
    """The file that holds these settings."""
    return _csv(_settings_rows(settings))


def _csv_files(case: Case) -> dict[str, bytes]:
    return {f"{table}.csv": _csv(rows) for table, rows in case_rows(case).items() if len(rows) > 1}


def _csv(rows: Rows) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        [to_text(cell) if isinstance(cell, float) else cell for cell in row] for row in rows
    )
    return text.getvalue().encode()


def _settings_rows(settings: Settings) -> Rows:
    body: Rows = [
        [key, str(value).lower() if isinstance(value, bool) else value]
        for key, value in settings.to_dict().items()
    ]
    return [[column.name for column in TABLES["settings"].columns], *body]


def case_rows(case: Case) -> dict[str, Rows]:
    """Lay out every table under its header, with no rows where a reader would assume them."""
    tables: dict[str, Rows] = {}
    for name, table in TABLES.items():
        if name == "settings":
            tables[name] = _settings_rows(case.settings)
            continue
        frame = case.table(name)
        if not len(frame):
            tables[name] = [[*map(str, frame.index.names), *frame.columns]]
            continue
        if "hour" in table.keys:
            frame = frame.dropna(how="all")
        if name == "scenarios" and _scenarios_are_implied(case):
            frame = frame.iloc[:0]
        frame = frame.reset_index()
        tables[name] = [
            list(frame.columns),
            *([*map(_cell, row)] for row in frame.to_numpy(dtype=object).tolist()),
        ]
    return tables


def _scenarios_are_implied(case: Case) -> bool:
    probability = case.scenarios["probability"]
    named = not case.wind.empty or "scenario" in case.load.index.names
    equal = bool((probability == 1 / len(probability)).all())
    return equal and (named or list(probability.index) == [LONE_SCENARIO])


def _cell(value: str | float) -> Cell:
    if isinstance(value, str):
        return value or None
    return float(value) if math.isfinite(value) else None
