"""Runs kept on disk, each solved by a process of its own."""

from engine.runs.library import CaseLibrary, StoredCase
from engine.runs.run import Phase, Run, RunError, RunState
from engine.runs.store import RunStore
from engine.runs.summary import RunSummary

__all__ = [
    "CaseLibrary",
    "Phase",
    "Run",
    "RunError",
    "RunState",
    "RunStore",
    "RunSummary",
    "StoredCase",
]
