"""The case that a command makes, and --out, which says where it goes."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from inertia_desk.commands.shared import outputs
from inertia_desk.commands.shared.exit_status import Exit

if TYPE_CHECKING:
    from engine.case.edits import Version


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare --out."""
    parser.add_argument(
        "--out",
        type=Path,
        required=True,
        metavar="CASE",
        help="write the new case here: an .xlsx workbook, a .zip, or else a folder",
    )


def check(flag: str, target: Path, *inputs: str | Path | None) -> None:
    """Raise ValueError if the new case would be written over what it is made from."""
    from engine.case.schema import TABLES

    out = target.resolve()
    written = {out, *(out / f"{table}.csv" for table in TABLES)}
    for path in (Path(name) for name in inputs if name):
        if path.exists() and path.resolve() in written:
            raise ValueError(f"{flag}: that would write over {path}; name another place")


def write(version: "Version", arguments: argparse.Namespace) -> Exit:
    """Write the case, and print what changed."""
    from engine.case import write_case

    try:
        write_case(version.case, arguments.out)
    except OSError as error:
        return outputs.unwritten("--out", arguments.out, error)
    print(f"Wrote {arguments.out}: {'; '.join(version.changes)}", *version.consequences, sep="\n")
    return Exit.OK
