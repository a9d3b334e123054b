"""Gather a source's files, and tell its format from what they hold."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from engine.case.faults import file_error, listed
from engine.case.files import file_path
from engine.case.limits import Allowance, check_files, read_bounded
from engine.importers.request import File
from engine.importers.rts import files as rts_files

Format = Literal["case", "RTS-GMLC", "pglib-uc", "Egret", "MATPOWER", "PSS/E", "PyPSA"]

_NETCDF = (b"\x89HDF", b"CDF\x01", b"CDF\x02", b"CDF\x05")
_MATPOWER = re.compile(rb"^[ \t]*\w+\.(?:bus|baseMVA)[ \t]*=", re.MULTILINE)
_JSON = re.compile(rb'(?:\xef\xbb\xbf)?\s*\{\s*"')
_RAW = re.compile(rb"^ *0 */ *END OF BUS DATA", re.MULTILINE | re.IGNORECASE)
_SUFFIXES: dict[str, Format] = {
    ".m": "MATPOWER",
    ".raw": "PSS/E",
    ".json": "pglib-uc",
    ".nc": "PyPSA",
}
_ROLES = {
    "dynamics": r"\.dyr$",
    "wind_farms": r"farms?(\.\w+)?$",
    "costs": r"cost|price",
    "history": r"histor|past",
    "load": r"load|demand",
    "wind": r"wind|scenario",
}
_BESIDE = {".dyr", ".csv", ".tsv", ".xlsx"}


@dataclass(frozen=True)
class SourceFiles:
    """The files that make up a source, and any tables of the user's that came with it."""

    format: Format
    name: str
    files: dict[str, bytes]
    beside: dict[str, bytes]


def read_folder(folder: Path) -> dict[str, bytes] | None:
    """The files of an RTS-GMLC, PyPSA, MATPOWER or PSS/E folder; None for any other."""
    for root in (folder, folder / "RTS_Data", folder.resolve().parent):
        if (root / "SourceData").is_dir() and (
            root != folder.resolve().parent or (folder / "gen.csv").exists()
        ):
            found = [*root.glob("SourceData/*"), *root.glob("timeseries_data_files/*/*")]
            tables = {str(p): p for p in found if p.suffix.lower() == ".csv"}
            return {
                name: read_bounded(path) if path.name.lower() in rts_files.USED else b""
                for name, path in tables.items()
            }
    if (folder / "generators.csv").exists() or (folder / "gen.csv").exists():
        return {path.name: read_bounded(path) for path in sorted(folder.glob("*.csv"))}
    paths = [path for path in sorted(folder.iterdir()) if _base(path.name) and path.is_file()]
    if any(path.stem.lower() == "units" for path in paths):
        return None
    grids = {p.name: read_bounded(p) for p in paths if p.suffix.lower() in {".m", ".raw"}}
    grids = {n: data for n, data in grids.items() if n[-1] != "m" or _MATPOWER.search(data)}
    beside = (path for path in paths if path.suffix.lower() in _BESIDE)
    return grids | {path.name: read_bounded(path) for path in beside} if grids else None


def identify(name: str, given: Mapping[str, bytes]) -> SourceFiles:
    """Find the one source among the files, which may be zipped."""
    check_files(given)
    allowance = Allowance()
    members = [member for file in given.items() for member in _members(file)]
    names = {*map(_base, members)}
    if "units.csv" in names:
        return SourceFiles("case", name, dict(given), {})
    if names >= set(rts_files.SYSTEM):
        used = _unpacked(given, allowance, rts_files.USED)
        return SourceFiles("RTS-GMLC", name, _unused_rts(members) | used, {})
    if names >= {"generators.csv", "buses.csv"}:
        tables = {base for base in names if base.endswith(".csv")}
        return SourceFiles("PyPSA", name, _unpacked(given, allowance, tables), {})
    packed = any(file_path(n).suffix in _SUFFIXES for n in names)
    files = _unpacked(given, allowance, names) if packed else dict(given)
    formats = {key: kind for key in files if (kind := _format(key, files[key]))}
    if len(formats) > 1:
        raise file_error(listed(list(formats)), "each is a source of its own; give one at a time")
    for key, kind in formats.items():
        return SourceFiles(kind, key, {key: files.pop(key)}, files)
    if lone := [key for key in files if _base(key).endswith((".dyr", ".sav"))]:
        raise file_error(lone[0], "cannot be read without the network as a PSS/E RAW file")
    return SourceFiles("case", name, files, {})


def by_role(files: Mapping[str, bytes]) -> dict[str, File]:
    """Tell from their names which files are the user's tables, and which is a DYR file."""
    tables: dict[str, File] = {}
    for name, data in files.items():
        role = next((role for role, words in _ROLES.items() if re.search(words, _base(name))), None)
        if role is None:
            raise file_error(
                name, "is of no known use; name it load, wind, wind_farms, history or costs"
            )
        if role in tables:
            raise file_error(name, f"is a second {role} table, beside {tables[role][0]}")
        tables[role] = (name, data)
    return tables


def _unused_rts(members: list[str]) -> dict[str, bytes]:
    """The source's other tables, empty: the import only names them."""
    own = r"^[^/\\]*$|SourceData|timeseries_data_files"
    return {
        member: b""
        for member in members
        if _base(member).endswith(".csv")
        and _base(member) not in rts_files.USED
        and re.search(own, member)
    }


def _format(name: str, data: bytes) -> Format | None:
    if data.startswith(_NETCDF):
        return "PyPSA"
    if _JSON.match(data):
        is_egret = b'"elements"' in data and b'"thermal_generators"' not in data
        return "Egret" if is_egret else "pglib-uc"
    if not data.startswith(b"PK") and _MATPOWER.search(data):
        return "MATPOWER"
    if not data.startswith(b"PK") and _RAW.search(data):
        return "PSS/E"
    return _SUFFIXES.get(file_path(name).suffix.lower())


def _base(name: str) -> str:
    path = file_path(name)
    return "" if path.name.startswith(".") or "__MACOSX" in path.parts else path.name.lower()


def _is_zip(name: str, data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04") and not name.lower().endswith((".xlsx", ".xlsm"))


def _members(file: File) -> list[str]:
    if not _is_zip(*file):
        return [file[0]]
    names: list[str] = []

    def note(member: str) -> bool:
        names.append(member)
        return False

    Allowance().unzip(*file, note)
    return [name for name in names if not name.endswith("/")]


def _unpacked(
    given: Mapping[str, bytes], allowance: Allowance, bases: set[str]
) -> dict[str, bytes]:
    def wanted(name: str) -> bool:
        return not name.endswith("/") and _base(name) in bases and bool(_base(name))

    files: dict[str, bytes] = {}
    for name, data in given.items():
        if _is_zip(name, data):
            files |= allowance.unzip(name, data, wanted)
        elif wanted(name):
            files[name] = data
    for name, data in files.items():
        if name.lower().endswith(".csv"):
            allowance.take_text(name, data)
    return files
