"""What a finished run's page opens with, kept on disk so that its result need not be read."""

from __future__ import annotations

import json
import sqlite3
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import diskcache
import plotly
from plotly.io.json import to_json_plotly

import dashboard
import engine
from engine.runs import Run, RunError

_MOST_BYTES = 200_000_000
_FAULTS = (sqlite3.Error, diskcache.Timeout, OSError, RunError, ValueError)
"""A cache that is damaged or has no room costs only time."""


class Screens:
    """Parts of a page by run and name. One is used only for the same files, and the same code."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def recall(self, run: Run, revision: str | None, name: str) -> Sequence[Any] | None:
        """The parts, as Dash would send them, if they are kept."""
        with suppress(*_FAULTS), self._open() as kept:
            if text := kept.get(_key(run, revision, name)):
                return list(json.loads(text))
        return None

    def parts(
        self, run: Run, revision: str | None, name: str, draw: Callable[[], Sequence[Any]]
    ) -> Sequence[Any]:
        """The same, or else what `draw` gives, which is then kept."""
        if (parts := self.recall(run, revision, name)) is None:
            parts = draw()
            with suppress(*_FAULTS), self._open() as kept:
                kept.set(_key(run, revision, name), to_json_plotly(parts))
        return parts

    def _open(self) -> diskcache.Cache:
        return diskcache.Cache(self._folder, timeout=1, size_limit=_MOST_BYTES)


def _key(run: Run, revision: str | None, name: str) -> str:
    case = (run.folder / "case.zip").stat()
    return f"{run.id} {name} {revision} {case.st_mtime_ns}-{case.st_size} {_code_revision()}"


@cache
def _code_revision() -> str:
    folders = (Path(str(package.__file__)).parent for package in (dashboard, engine))
    changed = sum(file.stat().st_mtime_ns for folder in folders for file in folder.rglob("*.py"))
    return f"{changed}-{plotly.__version__}"
