"""The workbook, CSV file and report that `solve` and `export` write from a schedule."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from inertia_desk.commands.shared import outputs
from inertia_desk.commands.shared.exit_status import Exit

if TYPE_CHECKING:
    from engine.review.review import Review

_KINDS = {
    "xlsx": "write the schedule here as a workbook",
    "csv": "write the schedule here as CSV",
    "report": "write the handover report here, as one HTML file",
}


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare a flag for each kind of file."""
    for kind, purpose in _KINDS.items():
        parser.add_argument(f"--{kind}", type=Path, metavar="FILE", help=purpose)


def asked(arguments: argparse.Namespace) -> dict[str, Path]:
    """The files asked for, by flag."""
    return {f"--{kind}": file for kind in _KINDS if (file := getattr(arguments, kind))}


def write(review: "Review", files: dict[str, Path]) -> Exit:
    """Write every file that can be written, and name those that cannot."""
    from dashboard.exports import EXPORTS

    return max(
        outputs.write(flag, file, EXPORTS[flag.removeprefix("--")].content(review))
        for flag, file in files.items()
    )
