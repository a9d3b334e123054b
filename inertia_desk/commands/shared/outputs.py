"""The files that a command writes, each known by its flag: checked early, and saved whole."""

import argparse
import os
from collections.abc import Mapping
from pathlib import Path

from inertia_desk.commands.shared.exit_status import Exit, refuse

STANDARD_OUTPUT = Path("-")


def configure(parser: argparse.ArgumentParser, flag: str, content: str) -> None:
    """Declare a file that can also be printed."""
    purpose = f"write {content} here; - prints that in place of the summary"
    parser.add_argument(flag, type=Path, metavar="FILE", help=purpose)


def check(files: Mapping[str, Path | None], *inputs: str | Path | None) -> None:
    """Raise ValueError, before the work, for a file out of reach, named twice or among `inputs`."""
    taken = {Path(path).resolve() for path in inputs if path}
    for flag, file in files.items():
        if not file:
            continue
        if file.resolve() in taken:
            raise ValueError(f"{flag}: this command already uses {file}; name another file")
        if file != STANDARD_OUTPUT and not _can_write(file):
            raise ValueError(
                f"{flag}: cannot write to {file}; name a file in a folder that you may write to"
            )
        taken.add(file.resolve())


def write(flag: str, file: Path, content: str | bytes) -> Exit:
    """Replace a file in one step where that can be done, so that a full disk spoils nothing."""
    from engine.runs.files import write_bytes

    data = content.encode() if isinstance(content, str) else content
    try:
        ordinary = file.is_file() or not file.exists()
        if ordinary and not file.is_symlink() and os.access(file.parent, os.W_OK):
            write_bytes(file, data)
        else:
            file.write_bytes(data)
    except OSError as error:
        return unwritten(flag, file, error)
    return Exit.OK


def deliver(flag: str, file: Path | None, text: str) -> Exit:
    """Write the text, print it, or neither, as a flag from `configure` asks."""
    if file == STANDARD_OUTPUT:
        print(text, end="")
    elif file:
        return write(flag, file, text)
    return Exit.OK


def unwritten(flag: str, file: Path, error: OSError) -> Exit:
    """Say why a file could not be written."""
    return refuse(f"{flag}: cannot write to {file}: {error.strerror}")


def _can_write(file: Path) -> bool:
    if file.exists():
        return not file.is_dir() and os.access(file, os.W_OK)
    return file.parent.is_dir() and os.access(file.parent, os.W_OK)
