"""The case that a command makes, and --out, which says where it goes."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

from inertia_desk.commands.shared import outputs
from inertia_desk.commands.shared.exit_status import Exit
from inertia_desk.commands.shared.replaced import set_aside

if TYPE_CHECKING:
    from engine import Case
    from engine.case.edits import Version


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare --out."""
    parser.add_argument(
        "--out",
        type=Path,
        required=True,
        metavar="CASE",
        help="write the new case here: an .xlsx workbook, a .zip, or else a folder; "
        "a case that is there is set aside",
    )


def check(flag: str, target: Path, *inputs: str | Path | None) -> None:
    """Raise ValueError if the new case would be written over what it is made from."""
    written = {path.resolve() for path in (target, *_case_files(target))}
    for path in (Path(name) for name in inputs if name):
        if path.exists() and path.resolve() in written:
            raise ValueError(f"{flag}: that would write over {path}; name another place")


def write(version: "Version", arguments: argparse.Namespace) -> Exit:
    """Write the case, and print what changed."""
    if status := save("--out", version.case, arguments.out):
        return status
    print(f"Wrote {arguments.out}: {'; '.join(version.changes)}", *version.consequences, sep="\n")
    return Exit.OK


def save(flag: str, case: "Case", target: Path, told: TextIO | None = None) -> Exit:
    """Write a case. Set aside any that is there, and say where: on `told`, or standard output."""
    from engine.case import write_case
    from engine.case.files import table_name

    try:
        if earlier := _case_files(target):
            aside = set_aside(earlier)
            kept = aside / target.name if earlier == [target] else aside
            print(f"What was in {target} is set aside in {kept}", file=told)
        for file in earlier:
            if file != target and file.name != f"{table_name(file.name)}.csv":
                file.unlink()  # such as Wind.xlsx, which would be read beside the new wind.csv
        write_case(case, target)
    except OSError as error:
        return outputs.unwritten(flag, Path(error.filename or target), error)
    return Exit.OK


def _case_files(target: Path) -> list[Path]:
    """The files that a new case takes the place of. In a folder, those named after a table."""
    from engine.case.files import is_table_file, table_name
    from engine.case.schema import TABLES
    from engine.case.write import file_kind

    if file_kind(target):
        return [target] if target.is_file() else []
    named = (file for file in target.glob("*") if table_name(file.name) in TABLES)
    return sorted(file for file in named if is_table_file(file.name) and file.is_file())
