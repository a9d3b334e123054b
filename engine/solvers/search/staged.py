"""The search of the fast method: relax, dive, and go to the whole master only if need be."""

from __future__ import annotations

from contextlib import closing

import numpy as np

from engine.model.algebra import new_block
from engine.model.tightening.unit_counts import add_counts
from engine.results.result import Result
from engine.solvers.cuts.every_dispatch import EveryDispatch
from engine.solvers.cuts.price_cuts import PriceCuts
from engine.solvers.enhancements import Enhancements
from engine.solvers.loop import Benders
from engine.solvers.search.bound import BoundSearch
from engine.solvers.search.dive import dive
from engine.solvers.search.neighbourhoods import around_the_best, fractional
from engine.solvers.search.relaxation import solve_relaxation, tighten_relaxation
from engine.solvers.search.warm_start import inherit_cuts, try_inherited_schedule
from engine.solvers.search.whole_master import FullSearch, is_small
from engine.solvers.subproblems.groups import bands

_STALL = 0.05
"""The share of the gap that a few rounds on the relaxation must gain to be worth going on."""
_FEW_SCENARIO_HOURS = 300
_PATIENCE = 12
"""Solves of the whole master after which a small case is handed to it outright."""
_SMALL_UNIT = 0.15
"""Units below this share of the largest are left fractional in the search for a bound."""
_FRUITLESS_DIVES = 4


class StagedSearch:
    """Each stage is dearer than the last, and the tracker ends the solve in whichever it can."""

    def __init__(
        self, cuts: PriceCuts, using: Enhancements, threads: int, parent: Result | None
    ) -> None:
        self._cuts, self._using, self._threads, self._parent = cuts, using, threads, parent

    def advance(self, loop: Benders) -> None:
        """Go through all the stages."""
        master, system = loop.master, loop.master.first.system
        if self._using.relaxation_first:
            self._relax_and_round(loop)
        alone = len(system.probability) == 1
        if alone:
            self._hold_every_dispatch(loop)
        if self._using.dives and not is_small(master):
            self._improve_both_bounds(loop)
        if not alone and system.load_mw.size <= _FEW_SCENARIO_HOURS:
            self._cuts.split_by_scenario()
            for _ in range(_PATIENCE):
                FullSearch(eager=True).advance(loop)
            self._hold_every_dispatch(loop)
        while True:
            FullSearch(eager=True).advance(loop)

    def _hold_every_dispatch(self, loop: Benders) -> None:
        """Where there is little to decompose and cuts have not closed the gap, stop cutting."""
        self._cuts.withdraw()
        loop.cuts = EveryDispatch(loop.master, loop.tracker.check, compact_nadir=True)
        loop.probe(loop.master.point(solve_relaxation(loop).solution), loop.scenarios)

    def _relax_and_round(self, loop: Benders) -> None:
        master, tracker = loop.master, loop.tracker
        stall = max(tracker.gap, 1e-3) * _STALL
        sample = bands(master.first.system) if self._using.bands else loop.scenarios
        tracker.stage = "bounding the cost"
        warm = self._parent is not None and inherit_cuts(loop, self._cuts, self._parent, sample)
        relaxed = tighten_relaxation(loop, sample, stall=stall, rounds=2 if warm else 60)
        tracker.stage = "looking for a schedule"
        if self._parent:
            try_inherited_schedule(loop, self._parent)
        if self._using.dives:
            dive(loop, *fractional(master, relaxed), master.decisions)
        tracker.stage = "bounding the cost"
        tighten_relaxation(loop, loop.scenarios, stall=stall, rounds=6)

    def _improve_both_bounds(self, loop: Benders) -> None:
        """Search around the best schedule, while another thread branches for the lower bound."""
        master, tracker = loop.master, loop.tracker
        tracker.stage = "closing the gap"
        whole = large = master.decisions
        if self._using.unit_counts:
            block = new_block(master.first.model, "counts")
            sizes = [(mw, master.compiler.columns(n)) for mw, n in add_counts(block, master.first)]
            master.add_block(block)
            others = np.append(master.at.virtual, master.at.waived)
            small_mw = _SMALL_UNIT * sizes[-1][0]
            whole = np.union1d(others, [columns for _, columns in sizes])
            large = np.union1d(others, [columns for mw, columns in sizes if mw >= small_mw])
        with closing(BoundSearch(loop, large)) as bound:
            if self._threads > 1:
                bound.start()
            fruitless = 0
            for neighbourhood in around_the_best(loop):
                before = tracker.upper
                dive(loop, *neighbourhood, whole)
                fruitless = 0 if tracker.upper < before else fruitless + 1
                if fruitless >= _FRUITLESS_DIVES and not bound.running:
                    break
            bound.finish()
