"""Keeping a copy of the files that a command is about to write over."""

import shutil
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from itertools import count
from pathlib import Path


def set_aside(files: Sequence[Path]) -> Path:
    """Copy files of one folder into a new folder below it, and return that. Raises OSError."""
    from engine.case.files import REPLACED

    aside = _new_folder(files[0].parent / REPLACED)
    try:
        for file in files:
            shutil.copyfile(file, aside / file.name)
    except OSError:
        shutil.rmtree(aside, ignore_errors=True)  # a part would pass for the whole
        raise
    return aside


def _new_folder(parent: Path) -> Path:
    """Named by the time, without the colons that Windows forbids."""
    parent.mkdir(exist_ok=True)
    now = f"{datetime.now().astimezone():%Y-%m-%d-%H%M%S}"
    for number in count(1):
        with suppress(FileExistsError):
            (folder := parent / (now if number == 1 else f"{now}-{number}")).mkdir()
            break
    return folder
