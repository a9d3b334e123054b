"""The bounds, the best schedule and the clock of one solve."""

from __future__ import annotations

import math
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from engine.options import Options
from engine.results.prices import Prices
from engine.results.progress import Progress, relative_gap
from engine.results.result import Result, Schedule, Status
from engine.solvers.candidate import Candidate
from engine.solvers.errors import HaltError
from engine.solvers.subproblems.priced_schedule import build_schedule, is_secure, true_cost
from engine.solvers.subproblems.pricing import Pricing
from engine.system import System

if TYPE_CHECKING:
    from engine.solvers.kept import Kept

_REPORT_EVERY_S = 0.5
_PATIENCE_S = 15.0
_PRICES_KEPT, _PRICES_SIZE = 24, 30_000
_EXACT = 1e-9
"""A gap this small is the LPs' own rounding."""


@dataclass(frozen=True)
class Listeners:
    """The caller's hooks."""

    on_progress: Callable[[Progress], None] | None = None
    on_schedule: Callable[[Result], None] | None = None
    should_stop: Callable[[], bool] | None = None


class Tracker:
    """Takes bounds and schedules from any method, and tells the caller of them."""

    def __init__(self, system: System, options: Options, listeners: Listeners) -> None:
        self._system, self._options, self._listeners = system, options, listeners
        self._started = self._reported = time.monotonic()
        self._prices: deque[Prices] = deque(maxlen=_PRICES_KEPT)
        self._history: list[Progress] = []
        self._schedule: Schedule | None = None
        self.gap = max(options.gap, _EXACT)
        self.stage = "building the model"
        self.notes = list(system.notes())
        self.rounds = 0
        self.lower, self.upper = -math.inf, math.inf
        self.best: Candidate | None = None
        self.kept: Kept | None = None

    @property
    def gap_closed(self) -> bool:
        """Whether the best schedule is near enough to the bound, or none can exist."""
        allowed = self.gap * abs(self.upper) * (1 - _EXACT) if self.best else 0.0
        return self.lower >= self.upper - allowed

    @property
    def open_gap(self) -> float:
        """The gap as it stands."""
        return (self.upper - self.lower) / max(abs(self.upper), _EXACT) if self.best else math.inf

    @property
    def seconds_left(self) -> float:
        """Until the time limit."""
        spent = time.monotonic() - self._started
        return max((self._options.time_limit or math.inf) - spent, 0.0)

    @property
    def hurried(self) -> bool:
        """Whether it is high time for a first schedule, however poor."""
        spent = time.monotonic() - self._started
        return not self.best and spent > min(_PATIENCE_S, self.seconds_left / 3)

    def check(self) -> None:
        """End the solve if it is time to. Any thread may call this."""
        if self._listeners.should_stop and self._listeners.should_stop():
            raise HaltError("stopped")
        if self.seconds_left <= 0:
            raise HaltError("time_limit")

    def raise_bound(self, bound: float) -> None:
        """Take a true lower bound."""
        self.lower = max(self.lower, bound)
        if time.monotonic() > self._reported + _REPORT_EVERY_S:
            self._report()

    def offer(self, pricing: Pricing) -> None:
        """Keep a fully priced schedule if it is secure and the best so far."""
        if not is_secure(self._system, pricing):
            return
        cost = true_cost(self._system, pricing).total
        if cost < self.upper:
            self.upper, self.best = cost, pricing.candidate
            self._schedule = build_schedule(self._system, pricing)
            if self._listeners.on_schedule:
                self._listeners.on_schedule(self.result("stopped"))

    def end_round(self, prices: Prices) -> None:
        """Count a round of pricing, and keep its prices for a what-if."""
        self._prices.append(prices.portable())
        while sum(kept.energy.size for kept in self._prices) > max(
            _PRICES_SIZE, prices.energy.size
        ):
            self._prices.remove(max(self._prices, key=lambda kept: kept.energy.size))
        self.rounds += 1
        self._report()

    def result(self, status: Status) -> Result:
        """The result as it stands."""
        now = self._progress()
        gap = relative_gap(now.lower_bound, now.upper_bound)
        return Result(
            status="optimal" if gap is not None and gap <= self.gap else status,
            method=self._options.method,
            settings=self._system.settings,
            seconds=now.seconds,
            lower_bound=now.lower_bound,
            schedule=self._schedule,
            notes=tuple(self.notes),
            history=(*self._history, now),
            prices=tuple(self._prices),
        )

    def _progress(self) -> Progress:
        lower = min(self.lower, self.upper)
        return Progress(
            round=self.rounds,
            seconds=time.monotonic() - self._started,
            stage=self.stage,
            lower_bound=float(lower) if math.isfinite(lower) else None,
            upper_bound=self.upper if self.best else None,
        )

    def _report(self) -> None:
        self._reported = time.monotonic()
        self._history.append(self._progress())
        if self._listeners.on_progress:
            self._listeners.on_progress(self._history[-1])
