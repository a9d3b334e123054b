"""The ways in which a solve ends early."""

from __future__ import annotations

from engine.results.result import Status


class HaltError(Exception):
    """The solve is over in mid-step: it is time to stop, or the model contradicts itself."""

    def __init__(self, status: Status) -> None:
        super().__init__(status)
        self.status: Status = status


class SolverError(RuntimeError):
    """The underlying solver failed, or cannot be used."""


class RefusedError(SolverError):
    """HiGHS does not take the model's numbers."""
