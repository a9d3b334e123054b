"""The ways in which a solve ends early."""

from __future__ import annotations

from engine.results.result import Status


class HaltError(Exception):
    """The solve is over: the gap is closed, no schedule exists, or it is time to stop."""

    def __init__(self, status: Status) -> None:
        super().__init__(status)
        self.status: Status = status


class SolverError(RuntimeError):
    """The underlying solver failed, or cannot be used."""
