"""Runs kept on disk, each solved by a process of its own."""

from engine.runs.library import CaseLibrary
from engine.runs.run import Phase, Run, RunError, RunState
from engine.runs.store import RunStore

__all__ = ["CaseLibrary", "Phase", "Run", "RunError", "RunState", "RunStore"]
