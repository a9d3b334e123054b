"""Make a case from another format, or give one a new load or wind; list what was assumed."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from inertia_desk.commands.shared import file_flags, new_case, outputs
from inertia_desk.commands.shared.exit_status import Exit, refuse

if TYPE_CHECKING:
    from engine.importers import Imported

_TABLES = {
    "load": ("load", "the load: a table of a case, or an operator's download"),
    "wind": ("wind", "the wind, likewise"),
    "farms": ("wind_farms", "the wind_farms table"),
    "history": ("history", "past wind, with forecast and actual side by side"),
    "costs": ("costs", "the units' costs, for PSS/E or for MATPOWER without gencost"),
    "dyr": ("dynamics", "PSS/E's dynamic data, for the machines' inertia"),
}
"""By flag: the table that it gives, and its help."""


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument(
        "source",
        metavar="SOURCE",
        help="an RTS-GMLC folder or zip, a pglib-uc or Egret .json, a MATPOWER .m, a PSS/E .raw, "
        "a PyPSA .nc or CSV folder, or a case",
    )
    new_case.configure(parser)
    parser.add_argument("--force", action="store_true", help="write CASE even if it exists")
    parser.add_argument(
        "--date",
        type=file_flags.iso_date,
        metavar="YYYY-MM-DD",
        help="the day to take, of a source, a load or a wind that holds many",
    )
    parser.add_argument(
        "--area", metavar="NAME", help="keep this synchronous area, with the others as neighbours"
    )
    rts = parser.add_argument_group("RTS-GMLC")
    rts.add_argument("--scenarios", type=int, metavar="N", help="wind scenarios (default: 100)")
    rts.add_argument("--seed", type=int, metavar="N", help="picks the scenarios (default: 0)")
    tables = parser.add_argument_group("your tables, beside MATPOWER, PSS/E or a case")
    for option, (_, purpose) in _TABLES.items():
        tables.add_argument(f"--{option}", type=Path, metavar="FILE", help=purpose)
    file_flags.configure(tables)


def run(arguments: argparse.Namespace) -> Exit:
    """Write the case, and print what it holds and the notes."""
    from engine.case import CaseError
    from engine.importers import DateNeededError, Extras, import_source
    from engine.importers.importing import read_file
    from engine.importers.request import ColumnNeededError

    out: Path = arguments.out
    paths = {
        table: path for key, (table, _) in _TABLES.items() if (path := getattr(arguments, key))
    }
    try:
        if cause := _why_not(out, [Path(arguments.source), *paths.values()], arguments.force):
            return refuse(f"--out: {cause}")
        tables = {table: read_file(path) for table, path in paths.items()}
        chosen = arguments.date, arguments.scenarios, arguments.seed
        extras = Extras(*chosen, tables, file_flags.columns(arguments), arguments.area)
        imported = import_source(arguments.source, extras)
    except CaseError as error:
        flag = "--date" * isinstance(error, DateNeededError)
        flag = f"--{error.table}-column" if isinstance(error, ColumnNeededError) else flag
        return refuse(f"{error}; give it with {flag}" if flag else error)
    except OSError as error:
        return outputs.unwritten("--out", out, error)
    if status := new_case.save("--out", imported.case, out):
        return status
    _report(imported, out)
    return Exit.OK


def _report(imported: "Imported", out: Path) -> None:
    from engine.case.areas import synchronous_areas
    from engine.review.wording import counted, period

    case = imported.case
    counts = {
        **case.device_counts(),
        "bus": len(case.buses),
        "line": len(case.lines),
        period(case.settings): len(case.hours),
        "scenario": len(case.scenarios),
    }
    print(f"{case.name}: written to {out}")
    print(", ".join(counted(count, noun) for noun, count in counts.items() if count))
    if imported.notes:
        print("\nAssumed or left out:", *imported.notes, sep="\n- ")
    if len(areas := synchronous_areas(case)) > 1:
        sizes = [f"{name}: {counted(len(buses), 'bus')}" for name, buses in areas.items()]
        print("\nSynchronous areas, of which --area NAME keeps one:", *sizes, sep="\n- ")


def _why_not(out: Path, inputs: list[Path], force: bool) -> str | None:
    """Writing a folder replaces every table in it, so it must not hold an input."""
    if any(out.resolve() in {path.resolve(), path.resolve().parent} for path in inputs):
        return f"{out} is or holds a file that is being imported; name another place"
    if out.exists() and not force and (not out.is_dir() or any(out.iterdir())):
        return f"{out} exists; name another place, or replace it with --force"
    return None
