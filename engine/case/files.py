"""Find the tables among a set of files: CSV files, workbooks, and zips of either."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from pathlib import PurePosixPath

from engine.case.faults import CaseError, Fault, file_error, likely
from engine.case.grids import Grid, csv_grid, workbook_grids
from engine.case.schema import TABLES

MOST_UNPACKED_MB = 500
NOTES = "readme"
_UNSAVED_FORMULA = re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>")


def file_path(name: str) -> PurePosixPath:
    """Parse a file name that may come from any operating system."""
    return PurePosixPath(name.replace("\\", "/"))


def is_table_file(name: str) -> bool:
    """Tell whether a member of a folder or a zip may hold tables."""
    path = file_path(name)
    litter = path.name.startswith((".", "~$")) or "__MACOSX" in path.parts
    return path.suffix.lower() in {".csv", ".xlsx"} and not litter


def find_grids(files: Mapping[str, bytes]) -> tuple[dict[str, Grid], list[Fault]]:
    """Return the grids by table name, and the faults of the files that gave none."""
    grids: dict[str, Grid] = {}
    faults: list[Fault] = []
    for grid in _grids(files, faults):
        table = table_name(grid.name)
        if table == NOTES or table.startswith("_") or not grid.cells.size:
            continue
        if table not in TABLES:
            hint = likely(table, TABLES) or "; to have it passed over, begin its name with _"
            faults.append(Fault(grid.name, None, None, f"is not a table of a case{hint}"))
        elif table in grids:
            faults.append(
                Fault(table, None, None, f"is given twice: '{grids[table].name}' and '{grid.name}'")
            )
        else:
            grids[table] = grid
    return grids, faults


def table_name(name: str) -> str:
    """Return the table that a file or sheet of this name stands for."""
    return file_path(name).name.lower().removesuffix(".csv").strip().replace(" ", "_")


def _grids(files: Mapping[str, bytes], faults: list[Fault]) -> Iterator[Grid]:
    for name, data in files.items():
        try:
            match file_path(name).suffix.lower():
                case ".csv":
                    yield csv_grid(name, data)
                case ".xlsx":
                    _refuse_unsaved_formulas(name, data)
                    yield from workbook_grids(name, data)
                case ".zip":
                    members = _unzip(name, data)
                    yield from _grids(
                        {key: members[key] for key in members if is_table_file(key)}, faults
                    )
                case _:
                    faults.append(Fault(name, None, None, "is not a .csv, .zip or .xlsx file"))
        except CaseError as error:
            faults.extend(error.faults)


def _unzip(name: str, data: bytes) -> dict[str, bytes]:
    """Unpack in memory, so that no member's name ever reaches the disk."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            if sum(member.file_size for member in members) <= MOST_UNPACKED_MB * 10**6:
                return {member.filename: archive.read(member) for member in members}
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        raise file_error(name, f"is damaged, locked or of another type ({error})") from error
    raise file_error(name, f"unpacks to more than {MOST_UNPACKED_MB} MB")


def _refuse_unsaved_formulas(name: str, data: bytes) -> None:
    """Refuse a formula that was never calculated: it would read as a blank, so as a default."""
    if any(map(_UNSAVED_FORMULA.search, _unzip(name, data).values())):
        raise file_error(
            name, "has formulas with no saved value; open it in a spreadsheet program and save it"
        )
