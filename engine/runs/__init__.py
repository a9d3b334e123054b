"""Runs kept on disk, and one queue for the jobs that solve, price and stress test them."""

from engine.runs.job import JobState, RunError
from engine.runs.library import CaseLibrary, StoredCase
from engine.runs.run import Run
from engine.runs.store import RunStore
from engine.runs.summary import RunSummary

__all__ = [
    "CaseLibrary",
    "JobState",
    "Run",
    "RunError",
    "RunStore",
    "RunSummary",
    "StoredCase",
]
