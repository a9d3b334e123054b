"""Make a case from RTS-GMLC, pglib-uc, MATPOWER or PyPSA, and list what was assumed."""

import argparse
import datetime as dt
import logging
from pathlib import Path

from inertia_desk.commands.shared import new_case, outputs
from inertia_desk.commands.shared.exit_status import Exit, refuse

_TABLES = {
    "load": "load",
    "wind": "wind",
    "farms": "wind_farms",
    "costs": "costs",
    "dyr": "dynamics",
}


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument(
        "source",
        metavar="SOURCE",
        help="an RTS-GMLC folder or zip, a pglib-uc .json, a MATPOWER .m, "
        "a PyPSA .nc or CSV folder, or a case",
    )
    new_case.configure(parser)
    parser.add_argument("--force", action="store_true", help="replace CASE if it exists")
    rts = parser.add_argument_group("RTS-GMLC")
    rts.add_argument("--date", type=_date, metavar="YYYY-MM-DD", help="the day to schedule")
    rts.add_argument("--scenarios", type=int, metavar="N", help="wind scenarios (default: 100)")
    rts.add_argument("--seed", type=int, metavar="N", help="picks the scenarios (default: 0)")
    tables = parser.add_argument_group("MATPOWER, or a case whose tables are to be replaced")
    for option, table in _TABLES.items():
        tables.add_argument(f"--{option}", type=Path, metavar="FILE", help=f"the {table} table")


def run(arguments: argparse.Namespace) -> Exit:
    """Write the case, and print what it holds and the notes."""
    from engine.case import CaseError, write_case
    from engine.importers import DateNeededError, Extras, import_source
    from engine.importers.importing import read_file
    from engine.review.wording import counted, period

    out: Path = arguments.out
    paths = {table: path for key, table in _TABLES.items() if (path := getattr(arguments, key))}
    logging.getLogger("pypsa").setLevel(logging.WARNING)
    try:
        if cause := _why_not(out, [Path(arguments.source), *paths.values()], arguments.force):
            return refuse(f"--out: {cause}")
        tables = {table: read_file(path) for table, path in paths.items()}
        extras = Extras(arguments.date, arguments.scenarios, arguments.seed, tables)
        imported = import_source(arguments.source, extras)
        write_case(case := imported.case, out)
    except DateNeededError as error:
        return refuse(f"{error}; give it with --date")
    except CaseError as error:
        return refuse(error)
    except OSError as error:
        return outputs.unwritten("--out", out, error)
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
    return Exit.OK


def _why_not(out: Path, inputs: list[Path], force: bool) -> str | None:
    """Writing a folder replaces every table in it, so it must not hold an input."""
    if any(out.resolve() in {path.resolve(), path.resolve().parent} for path in inputs):
        return f"{out} is or holds a file that is being imported; name another place"
    if out.exists() and not force and (not out.is_dir() or any(out.iterdir())):
        return f"{out} exists; name another place, or replace it with --force"
    return None


def _date(text: str) -> dt.date:
    try:
        return dt.date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"'{text}' is not a date such as 2020-07-06") from None
