"""The files that `solve` and `export` write from a schedule."""

import argparse
import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from inertia_desk.commands.exits import Exit, refuse

if TYPE_CHECKING:
    from engine import Result
    from engine.review.review import Review

_KINDS = {
    "xlsx": "write the schedule here as a workbook",
    "csv": "write the schedule here as CSV",
    "report": "write the handover report here, as one HTML file",
}


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare an option for each kind of file."""
    for kind, purpose in _KINDS.items():
        parser.add_argument(f"--{kind}", type=Path, metavar="FILE", help=purpose)


def targets(arguments: argparse.Namespace, others: Iterable[Path | None]) -> dict[str, Path]:
    """The files asked for. Raises ValueError for one that is out of reach, or among `others`."""
    asked = {kind: file for kind in _KINDS if (file := getattr(arguments, kind))}
    taken = {file.resolve() for file in others if file}
    for kind, file in asked.items():
        if not can_write(file):
            raise ValueError(
                f"--{kind}: cannot write to {file}; name a file in a folder that you may write to"
            )
        if file.resolve() in taken:
            raise ValueError(f"--{kind}: this command already uses {file}; name another file")
        taken.add(file.resolve())
    return asked


def write(review: "Review", files: dict[str, Path]) -> Exit:
    """Write every file that can be written, and name those that cannot."""
    from dashboard.exports import EXPORTS

    status = Exit.OK
    for kind, file in files.items():
        try:
            save(file, EXPORTS[kind].content(review))
        except OSError as error:
            status = refuse(f"--{kind}: cannot write to {file}: {error.strerror}")
    return status


def save(file: Path, content: str | bytes) -> None:
    """Replace a file in one step where that can be done, so that a full disk spoils nothing."""
    from engine.runs.files import write_bytes

    data = content.encode() if isinstance(content, str) else content
    ordinary = file.is_file() or not file.exists()
    if ordinary and not file.is_symlink() and os.access(file.parent, os.W_OK):
        write_bytes(file, data)
    else:
        file.write_bytes(data)


def can_write(file: Path) -> bool:
    """Find out before a long solve, not after it."""
    if file.exists():
        return not file.is_dir() and os.access(file, os.W_OK)
    return file.parent.is_dir() and os.access(file.parent, os.W_OK)


def read_result(file: Path) -> "Result":
    """The result in a file. Raises ValueError with the file's name and the cause."""
    from engine.result_file import from_json

    try:
        return from_json(file.read_bytes())
    except (OSError, ValueError) as error:
        raise ValueError(f"{file}: {getattr(error, 'strerror', error)}") from error
