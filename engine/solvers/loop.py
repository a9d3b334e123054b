"""The Benders loop (Table I of Ding et al. 2021). The methods differ in the parts they give it."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NoReturn, Protocol

from engine.solvers.candidate import Candidate
from engine.solvers.cuts.lazy_rows import LazyRows
from engine.solvers.master import Master
from engine.solvers.subproblems.groups import Groups
from engine.solvers.subproblems.pricing import Pricer, Pricing
from engine.solvers.tracker import Tracker


class Cuts(Protocol):
    """Turns what pricing found into rows of the master."""

    def add(self, pricing: Pricing, *, lasting: bool) -> None:
        """Add optimality and feasibility cuts. ``lasting`` ones must never be dropped."""


class Search(Protocol):
    """Solves the master: raises the lower bound, and picks the points to price."""

    def advance(self, loop: Benders) -> None:
        """Take one step, and call the loop's ``probe`` or ``try_schedule`` with what it finds."""


@dataclass
class Benders:
    """Master, subproblems and cuts, in turn, until the tracker ends the solve."""

    master: Master
    lazy: LazyRows
    pricer: Pricer
    scenarios: Groups
    cuts: Cuts
    search: Search
    tracker: Tracker
    tried: set[bytes] = field(default_factory=set)

    def run(self) -> NoReturn:
        """Go on until the tracker raises HaltError."""
        while True:
            self.search.advance(self)

    def try_schedule(self, schedule: Candidate) -> Pricing:
        """Price a schedule in every scenario, keep it if it is the best, and cut."""
        self.tried.add(schedule.key)
        pricing = self.price(schedule, self.scenarios, every_line=True)
        self.tracker.offer(pricing)
        self.lazy.touch(schedule)
        self.lazy.cover(schedule)
        self.cuts.add(pricing, lasting=True)
        self.tracker.end_round(pricing.prices)
        return pricing

    def probe(self, point: Candidate, sample: Groups) -> Pricing:
        """Price any point, on any sample, for the cuts alone."""
        pricing = self.price(point, sample, every_line=False)
        self.cuts.add(pricing, lasting=False)
        self.tracker.end_round(pricing.prices)
        return pricing

    def price(self, point: Candidate, sample: Groups, *, every_line: bool) -> Pricing:
        """Solve the subproblems, with the reserve that the point's inertia and waivers call for."""
        need_mw = self.master.first.limits.need.need_mw(point.lightness, point.waived)
        return self.pricer.price(point, sample, need_mw, every_line=every_line)
