"""The search of the fast method: relax, dive, and go to the whole master only if need be."""

from __future__ import annotations

from engine.solvers.dive import dive, whole
from engine.solvers.full_search import FullSearch
from engine.solvers.loop import Benders
from engine.solvers.price_cuts import PriceCuts
from engine.solvers.relaxation import solve_relaxation, tighten_relaxation
from engine.solvers.sample import bands

_STALL = 0.05
"""The share of the gap that a few rounds on the relaxation must gain to be worth going on."""
_FEW_SCENARIO_HOURS = 300


class StagedSearch:
    """Each stage is dearer than the last, and the tracker ends the solve in whichever it can."""

    def __init__(self, cuts: PriceCuts) -> None:
        self._cuts = cuts

    def advance(self, loop: Benders) -> None:
        """Go through all the stages."""
        master, tracker, study = loop.master, loop.tracker, loop.master.first.study
        stall = max(tracker.gap, 1e-3) * _STALL
        tracker.stage = "bounding the cost"
        tighten_relaxation(loop, bands(study), stall=stall, rounds=60)
        tighten_relaxation(loop, loop.scenarios, stall=stall, rounds=5)
        tracker.stage = "looking for a schedule"
        for _ in range(3):
            relaxed = solve_relaxation(loop).solution
            if not dive(loop, whole(relaxed, master.at.on), relaxed) or tracker.best:
                break
        if study.load_mw.size <= _FEW_SCENARIO_HOURS:
            self._cuts.split_by_scenario()
        while True:
            FullSearch(eager=True).advance(loop)
