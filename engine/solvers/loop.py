"""The Benders loop (Table I of Ding et al. 2021). The methods differ in the parts they give it."""

from __future__ import annotations

import math
from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import dataclass
from typing import Protocol, TypeAlias, TypeVar

from engine.results.result import Status
from engine.solvers.backend.branching import Brancher, News
from engine.solvers.backend.feasibility import strip_prices
from engine.solvers.candidate import Candidate
from engine.solvers.cuts.lazy_rows import LazyRows
from engine.solvers.master import Master
from engine.solvers.subproblems.groups import Groups, every_scenario
from engine.solvers.subproblems.pricing import Pricer, Pricing
from engine.solvers.tracker import Tracker

_CONTRADICTED = (
    "The solver gave up, as it twice called a model infeasible that is not: "
    "look for extreme values in the case."
)


@dataclass(frozen=True, eq=False)
class Step:
    """What one piece of work on the master found: a bound, a candidate, both or neither."""

    bound: float = -math.inf
    """No schedule that is still untried costs less; ``inf`` if there is none."""
    candidate: Candidate | None = None
    probe: Groups | None = None
    """Prices the candidate in these groups, for the cuts alone. Without, it is a schedule."""
    lenient: bool = False
    """The probe may shed where that is forbidden. It shows all the trouble, and a ray only some."""


_Found = TypeVar("_Found")
Steps: TypeAlias = Generator[Step, None, _Found]
Search: TypeAlias = Callable[["Benders"], Steps[None]]
"""Solves the master. It hands over each step, and goes on only when the loop asks for another."""


class Cuts(Protocol):
    """Turns what pricing found into rows of the master."""

    def add(self, pricing: Pricing, *, lasting: bool) -> None:
        """Add optimality and feasibility cuts. ``lasting`` ones must never be dropped."""


class Benders:
    """Master, subproblems and cuts, in turn, until the bounds meet."""

    priced: Pricing
    """The last candidate's pricing, for the search to learn from."""

    def __init__(self, master: Master, pricer: Pricer, cuts: Cuts, tracker: Tracker) -> None:
        self.master, self.pricer, self.cuts, self.tracker = master, pricer, cuts, tracker
        self.system = master.first.system
        self.scenarios = self.coarse = every_scenario(self.system)
        """The groups of an exact pricing; and those of a cheap one, which a search may set."""
        self.lazy = LazyRows(master)
        self.brancher = Brancher()
        self.tried: set[bytes] = set()

    def run(self, search: Search) -> Status:
        """Go on until the gap is closed. Raises HaltError if it is time to stop before that."""
        tracker = self.tracker
        with closing(self.brancher):
            for step in self._confirmed(search(self)):  # 1. Solve the master.
                tracker.raise_bound(step.bound)
                if step.candidate and not tracker.gap_closed:
                    self.price(step.candidate, step.probe, step.lenient)  # 2. The subproblems.
                if step.candidate and not tracker.gap_closed:
                    self.cut(step.probe)  # 3. Add their cuts to the master.
                if tracker.gap_closed:  # 4. Test the gap.
                    return "optimal" if tracker.best else "infeasible"
                tracker.check()
        return "stopped"

    def _confirmed(self, steps: Steps[None]) -> Steps[None]:
        """The steps, but a claim that no schedule is left stands only if a second proof agrees."""
        for step in steps:
            if step.bound < math.inf:
                yield step
                continue
            end = yield from self._any_solution()
            if end.solution is None:
                yield Step(end.bound if end.bound == math.inf else -math.inf)
                continue
            yield Step(candidate=self.master.schedule(end.solution))
            if self.brancher.wary:
                self.tracker.notes.append(_CONTRADICTED)
                return
            self.brancher.wary = True

    def _any_solution(self) -> Steps[News]:
        """Branch on the master with no price in it, and with no presolve."""
        highs = self.master.copy(presolve="off", time_limit=self.tracker.seconds_left)
        strip_prices(highs)
        run = self.brancher.start(highs, self.master.binaries)
        yield from (Step() for _ in run)
        return run.end

    def price(
        self, candidate: Candidate, probe: Groups | None = None, lenient: bool = False
    ) -> Pricing:
        """Dispatch with the reserve that the candidate's inertia and waivers call for.

        A schedule is priced in every scenario against every row, and may lower the upper bound.
        """
        need_mw = self.master.first.limits.need.need_mw(candidate.lightness, candidate.waived)
        groups = probe or self.scenarios
        self.priced = self.pricer.price(
            candidate, groups, need_mw, whole=not probe, lenient=lenient
        )
        if not probe:
            self.tried.add(candidate.key)
            self.tracker.offer(self.priced)
        self.tracker.end_round(self.priced.prices)
        return self.priced

    def cut(self, probe: Groups | None = None) -> None:
        """Teach the master what the last pricing found. At a schedule it becomes exact."""
        if not probe:
            self.lazy.touch(self.priced.candidate)
            self.lazy.cover(self.priced.candidate)
        self.cuts.add(self.priced, lasting=not probe)
