"""Solves that ask only whether a schedule exists, within one budget of time."""

from __future__ import annotations

import math
import time
from collections.abc import Callable

from engine.results.result import Result, Schedule
from engine.studies.diagnosis.quick import ruled_out
from engine.system import System

Solve = Callable[[System, Callable[[Result], None], Callable[[], bool]], Result | None]
"""Takes a system, ``on_schedule`` and ``should_stop``. It gives None if the solver fails."""

_MOST_S = 90.0
_MOST_A_TRIAL_S = 45.0


class OutOfTimeError(Exception):
    """The budget is spent, or the caller asked to stop."""


class Trials:
    """Each question may raise OutOfTimeError."""

    def __init__(self, solve: Solve, seconds: float, should_stop: Callable[[], bool]) -> None:
        self._solve, self._should_stop = solve, should_stop
        self._deadline = time.monotonic() + min(seconds, _MOST_S)
        self.all_answered = True

    def check(self) -> None:
        """Raise OutOfTimeError if it is time to."""
        if self._over():
            self.all_answered = False
            raise OutOfTimeError

    def feasible(self, system: System) -> bool | None:
        """True if a schedule was found, False if it is proved that none exists, else None."""
        self.check()
        if ruled_out(system):
            return False
        result = self._run(system, improve_s=0.0)
        return bool(result.schedule) if result else None

    def schedule(self, system: System, improve_s: float) -> Schedule | None:
        """The best schedule that is found within some seconds of the first."""
        self.check()
        result = self._run(system, improve_s)
        return result.schedule if result else None

    def _over(self) -> bool:
        return time.monotonic() >= self._deadline or self._should_stop()

    def _run(self, system: System, improve_s: float) -> Result | None:
        give_up, enough = time.monotonic() + _MOST_A_TRIAL_S, math.inf

        def on_schedule(_: Result) -> None:
            nonlocal enough
            enough = min(enough, time.monotonic() + improve_s)

        result = self._solve(
            system, on_schedule, lambda: time.monotonic() >= min(give_up, enough) or self._over()
        )
        if result and (result.schedule or result.status == "infeasible"):
            return result
        self.all_answered = False
        return None
