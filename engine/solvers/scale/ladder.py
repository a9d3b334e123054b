"""Solving a case whose prices lie too far apart for one model to hold them all.

It is solved under a ceiling on prices, and its schedules are costed at the true ones. Most often
nothing above the ceiling is paid, and that closes the gap. If not, the ceiling rises, and the unit
of money with it: what then drops out of sight is as nothing beside what is paid.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace

from engine.case import Case
from engine.results.prices import Prices
from engine.results.result import Result, Status
from engine.solvers.backend.connection import lost_note
from engine.solvers.errors import SolverError
from engine.solvers.kept import keep
from engine.solvers.methods import Request, drive, open_workers
from engine.solvers.scale.ceiling import with_ceiling
from engine.solvers.scale.money import SPAN, dearest_price, money_unit, ordinary_price
from engine.solvers.subproblems.pricing import Pricing
from engine.solvers.tracker import Listeners, Tracker
from engine.system import System

_RISE = 1e3
_PLENTY = 100.0
"""Once a step is proved to cost this many of the next rung's units of money, it is time to rise."""
_TOLERANCE = 1e-6
"""How far HiGHS may be out, in the master's unit of money."""
_SHARE_OF_GAP = 0.9
"""The rest is left for that."""
_TOO_WIDE = "The case's prices lie too far apart to prove a smaller gap."


def run_in_scale(case: Case, request: Request) -> Result:
    """Run a method on the case, whose system is the request's."""
    tracker = Tracker(request.system, request.options, request.listeners)
    if dearest_price(request.system) > SPAN * ordinary_price(request.system):
        return tracker.result(_climb(case, request, tracker))
    result = tracker.result(_drive(request, tracker))
    if tracker.kept:
        keep(result, tracker.kept)
    return result


def in_scale(case: Case, system: System) -> Case:
    """The case under its first ceiling, which has the same schedules."""
    return next(_rungs(case, system))


def _rungs(case: Case, system: System) -> Iterator[Case]:
    ceiling = SPAN * ordinary_price(system) / system.step_h
    while (held := with_ceiling(case, system, ceiling)) is not case:
        yield held
        ceiling *= _RISE
    yield case


def _climb(case: Case, request: Request, whole: Tracker) -> Status:
    ordinary = money_unit(request.system, ordinary_price(request.system))
    for held in _rungs(case, request.system):
        own = replace(request, system=System(held))
        money = money_unit(own.system)
        enough = math.inf if held is case else _PLENTY * own.system.hours * money * _RISE
        if whole.lower >= enough:
            continue
        try:
            status = _drive(own, _Rung(own, whole, _TOLERANCE * max(money - ordinary, 0), enough))
        except SolverError:
            if not whole.best:
                raise
            break
        if whole.gap_closed or status in ("stopped", "time_limit"):
            return status
        if (address := request.options.scheduler) and lost_note(address) in whole.notes:
            request = replace(request, options=replace(request.options, scheduler=None))
    whole.notes.append(_TOO_WIDE)
    return "stopped"


def _drive(request: Request, tracker: Tracker) -> Status:
    with closing(open_workers(request.options, tracker.notes.append)) as workers:
        return drive(request, tracker, workers)


class _Rung(Tracker):
    """Follows a solve under a ceiling, and passes on to the whole what holds at the true prices."""

    def __init__(self, request: Request, whole: Tracker, blur: float, enough: float) -> None:
        """Bounds are passed on less ``blur``. One that is ``enough`` ends the rung."""
        super().__init__(request.system, request.options, Listeners())
        self._whole, self._blur, self._enough = whole, blur, enough
        self.notes = whole.notes
        if blur:
            self.gap *= _SHARE_OF_GAP

    @property
    def gap_closed(self) -> bool:
        """Whether nothing more is to be had under this ceiling."""
        return super().gap_closed or self._whole.gap_closed or self._whole.lower >= self._enough

    @property
    def seconds_left(self) -> float:
        """Until the time limit of the whole."""
        return self._whole.seconds_left

    def check(self) -> None:
        """End the solve if it is time to."""
        self._whole.check()

    def raise_bound(self, bound: float) -> None:
        """A bound leaves out the schedules that were tried, whose least cost is ``upper``."""
        super().raise_bound(bound)
        self._whole.stage = self.stage
        self._whole.raise_bound(min(self.lower, self.upper) - self._blur)

    def offer(self, pricing: Pricing) -> None:
        """The same dispatch has a cost at both sets of prices."""
        super().offer(pricing)
        self._whole.offer(pricing)

    def end_round(self, prices: Prices) -> None:
        """Count a round in both."""
        super().end_round(prices)
        self._whole.end_round(prices)
