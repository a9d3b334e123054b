"""Files that one process writes while others read them."""

from __future__ import annotations

import json
import os
import secrets
import shutil
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")

_ATTEMPTS = 40
_PAUSE_S = 0.025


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


def write_json(path: Path, content: dict[str, Any]) -> None:
    """Replace the file with strict JSON, in one step."""
    write_bytes(path, json.dumps(content, indent=2, allow_nan=False).encode())


def read_bytes(path: Path) -> bytes:
    """Read a file that another process may be replacing."""
    return _when_free(path.read_bytes)


def read_json(path: Path) -> dict[str, Any]:
    """Read a JSON object that another process may be replacing."""
    content = json.loads(read_bytes(path))
    if not isinstance(content, dict):
        raise ValueError("it is not a JSON object")
    return content


def remove_folder(folder: Path) -> None:
    """Remove the folder in one step: a reader finds all of it or nothing."""
    hidden = folder.with_name(f".deleted-{folder.name}")
    _when_free(lambda: folder.rename(hidden))
    shutil.rmtree(hidden, ignore_errors=True)


def _when_free(action: Callable[[], T]) -> T:
    """Windows refuses to replace a file that is being read, and the reverse, so try again."""
    for _ in range(_ATTEMPTS):
        try:
            return action()
        except PermissionError:
            time.sleep(_PAUSE_S)
    return action()
