"""Files that one process writes while others read them."""

from __future__ import annotations

import errno
import json
import os
import secrets
import shutil
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import Any, TypeVar

import platformdirs

T = TypeVar("T")

UNREADABLE = (OSError, ValueError, KeyError, TypeError)
"""What reading a missing or damaged file can raise."""
_ATTEMPTS = 40
_PAUSE_S = 0.025
_NO_ROOM = {errno.ENOSPC, errno.EDQUOT, errno.EFBIG}
_ABANDONED_S = 60


def is_disk_full(error: BaseException) -> bool:
    """Whether a write failed for want of room, on the disk or under a quota."""
    return isinstance(error, OSError) and error.errno in _NO_ROOM


def explain(error: BaseException) -> str:
    """The cause of a failure, for the person who must put it right."""
    if is_disk_full(error):
        return "the disk that holds the data folder is full; free some space and try again"
    return str(error) or type(error).__name__


def write_bytes(path: Path, content: bytes) -> None:
    """Replace the file in one step: a reader sees the old content or the new, never a part."""
    draft = path.with_name(f".{path.name}.{secrets.token_hex(4)}")
    try:
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        _when_free(lambda: draft.replace(path))
    finally:
        draft.unlink(missing_ok=True)


def as_json(content: dict[str, Any]) -> bytes:
    """Strict JSON, laid out to be read."""
    return json.dumps(content, indent=2, allow_nan=False).encode()


def write_json(path: Path, content: dict[str, Any]) -> None:
    """Replace the file with strict JSON, in one step."""
    write_bytes(path, as_json(content))


def overwrite_json(path: Path, content: dict[str, Any]) -> None:
    """Put a short text into the room that the file already has, which a full disk still allows."""
    with path.open("r+b", buffering=0) as file:
        file.write(json.dumps(content).encode().ljust(path.stat().st_size))


def append_line(path: Path, line: bytes) -> None:
    """Add the whole line or none of it."""
    size = path.stat().st_size if path.exists() else 0
    try:
        with path.open("ab") as file:
            file.write(line + b"\n")
    except OSError:
        with suppress(OSError):
            os.truncate(path, size)
        raise


def data_folder(given: str | os.PathLike[str] | None) -> Path:
    """Where the cases and runs are kept: as given, or else in the user's own data folder."""
    folder = Path(given or platformdirs.user_data_dir("inertia-desk", appauthor=False))
    return folder.expanduser().resolve()


def read_bytes(path: Path) -> bytes:
    """Read a file that another process may be replacing."""
    return _when_free(path.read_bytes)


def read_json(path: Path) -> dict[str, Any]:
    """Read a JSON object that another process may be replacing."""
    content = json.loads(read_bytes(path))
    if not isinstance(content, dict):
        raise ValueError("it is not a JSON object")
    return content


def known(kind: Any, content: Mapping[str, Any]) -> dict[str, Any]:
    """The entries that the dataclass has a field for. A later release may have added others."""
    return {field.name: content[field.name] for field in fields(kind) if field.name in content}


def write_folder(folder: Path, contents: dict[str, bytes]) -> None:
    """Make the folder in one step: a reader finds all of it or nothing."""
    draft = folder.with_name(f".new-{folder.name}")
    try:
        draft.mkdir(parents=True)
        for name, content in contents.items():
            write_bytes(draft / name, content)
        move(draft, folder)
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def remove_drafts(folder: Path) -> None:
    """Clear away what killed processes were writing or removing, here and one level down."""
    drafts = f"*/.*.{'[0-9a-f]' * 8}"
    for pattern in (".new-*", ".deleted-*", drafts):
        with suppress(OSError):
            for path in list(folder.glob(pattern)):
                if time.time() - path.stat().st_mtime < _ABANDONED_S:
                    continue
                if path.is_dir():
                    shutil.rmtree(path, ignore_errors=True)
                else:
                    path.unlink()


def remove_folder(folder: Path) -> None:
    """Remove the folder in one step: a reader finds all of it or nothing."""
    hidden = folder.with_name(f".deleted-{folder.name}")
    move(folder, hidden)
    shutil.rmtree(hidden, ignore_errors=True)


def move(path: Path, place: Path) -> None:
    """Rename a file or a folder, though another program may have it open for a moment."""
    _when_free(lambda: path.rename(place))


def _when_free(action: Callable[[], T]) -> T:
    """Windows refuses to replace a file that is being read, and the reverse, so try again."""
    for _ in range(_ATTEMPTS):
        try:
            return action()
        except PermissionError:
            time.sleep(_PAUSE_S)
    return action()
