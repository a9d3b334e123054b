"""The search of the fast method: relax, round, branch, and last of all the whole master."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial

import numpy as np

from engine.arrays import Ints
from engine.model.algebra import new_block
from engine.model.tightening.unit_counts import add_counts
from engine.results.result import Result
from engine.solvers.backend.branching import NO_HEURISTICS
from engine.solvers.cuts.every_dispatch import EveryDispatch
from engine.solvers.cuts.price_cuts import PriceCuts
from engine.solvers.enhancements import Enhancements
from engine.solvers.kept import Kept
from engine.solvers.loop import Benders, Step, Steps
from engine.solvers.master import Master
from engine.solvers.search.merit_order import merit_order_plan
from engine.solvers.search.neighbourhoods import dives_around_the_best
from engine.solvers.search.relaxation import solve_relaxation, tighten_relaxation
from engine.solvers.search.tree_search import TreeSearch
from engine.solvers.search.warm_start import inherit_cuts, try_inherited_schedule
from engine.solvers.search.whole_master import is_small, solve_master
from engine.solvers.subproblems.groups import bands
from engine.solvers.working_master import negligible

_STALL = 0.05
"""The share of the gap that a few rounds on the relaxation must gain to be worth going on."""
_DEARER = 3.0
"""So many times more where a round has every scenario in place of the bands."""
_FEW_SCENARIO_HOURS = 300
_LARGE_FLEET = 3000
"""In units times hours."""
_FINEST_BY_TREE = 5e-3
"""A smaller gap takes HiGHS's cutting planes."""
_ROUNDS = 100
_PATIENCE = 12
"""Solves of the whole master after which a small case is handed to it outright."""
_SMALL_UNIT = 0.15
"""Units below this share of the largest are left fractional in the search for a bound."""
_FRUITLESS_DIVES = 4


class StagedSearch:
    """Each stage is dearer than the last. The loop ends the solve in whichever it can."""

    def __init__(
        self,
        cuts: PriceCuts,
        using: Enhancements,
        threads: int,
        parent: Result | None,
        kept: Kept | None,
    ) -> None:
        self._cuts, self._using, self._threads, self._parent = cuts, using, threads, parent
        self._kept = kept

    def __call__(self, loop: Benders) -> Steps[None]:
        """The steps of every stage, in order."""
        if self._using.bands:
            loop.coarse = bands(loop.system)
        branching = TreeSearch(loop)
        if self._using.relaxation_first:
            yield from self._relax_and_round(loop, branching)
        alone, searching = len(loop.system.probability) == 1, self._using.dives
        if searching and not is_small(loop.master) and loop.tracker.gap >= _FINEST_BY_TREE:
            yield from branching.close_gap(self._threads)
        if alone:
            yield from self._hold_every_dispatch(loop)
        if searching and not is_small(loop.master):
            yield from self._improve_both_bounds(loop)
        if not alone and loop.system.load_mw.size <= _FEW_SCENARIO_HOURS:
            self._cuts.split_by_scenario()
            for _ in range(_PATIENCE):
                yield from solve_master(loop, eager=True)
            yield from self._hold_every_dispatch(loop)
        while True:
            yield from solve_master(loop, eager=True)

    def _hold_every_dispatch(self, loop: Benders) -> Steps[None]:
        """Where there is little to decompose and cuts have not closed the gap, stop cutting."""
        self._cuts.withdraw()
        loop.cuts = EveryDispatch(loop.master, loop.tracker.check, compact_nadir=True)
        relaxed = yield from solve_relaxation(loop)
        yield Step(candidate=relaxed.candidate, probe=loop.scenarios)

    def _relax_and_round(self, loop: Benders, branching: TreeSearch) -> Steps[None]:
        tracker, parent, groups = loop.tracker, self._parent, loop.coarse
        stall = max(tracker.gap, 1e-3) * _STALL
        tracker.stage = "bounding the cost"
        if loop.master.at.on.size > _LARGE_FLEET:
            loop.master.narrow(merit_order_plan(loop.system), negligible(tracker.gap))
        rounds = _ROUNDS
        if kept := self._kept:
            loop.pricer.watch(kept.limits, kept.rules)
            self._cuts.resume(kept.rounds, (groups, loop.scenarios))
            rounds = 1
        elif parent and inherit_cuts(loop, self._cuts, parent):
            rounds = 2
        tighten = partial(tighten_relaxation, loop, self._cuts, stall=stall)
        yield from tighten(groups, rounds=rounds, impatient=True)
        tracker.stage, cut_short = "looking for a schedule", tracker.hurried or rounds < _ROUNDS
        if parent:
            yield from try_inherited_schedule(loop, parent)
        if self._using.dives:
            yield from branching.first_schedule()
        tracker.stage = "bounding the cost"
        if cut_short and not groups.is_exact:
            yield from tighten(groups, rounds=_ROUNDS)
        stall *= 1 if groups.is_exact else _DEARER
        yield from tighten(loop.scenarios, rounds=_ROUNDS, stall=stall)

    def _improve_both_bounds(self, loop: Benders) -> Steps[None]:
        """Search around the best schedule, while another thread branches for the lower bound.

        That thread holds only some columns whole. It solves a relaxation, so its bound is true.
        """
        master, tracker = loop.master, loop.tracker
        tracker.stage = "closing the gap"
        whole, large = _counted(master) if self._using.unit_counts else (master.binaries,) * 2
        highs = master.copy(mip_rel_gap=tracker.gap / 2, **NO_HEURISTICS)
        beside = loop.brancher.start(highs, large, unwatched=True) if self._threads > 1 else None

        def proved(bound: float) -> float:
            """That there is no solution at all is left for the whole master to say."""
            return bound * master.money if math.isfinite(bound) else -math.inf

        fruitless = 0
        for dive in dives_around_the_best(loop, whole):
            before = tracker.upper
            for step in dive:
                bound = max(step.bound, proved(beside.bound)) if beside else step.bound
                yield replace(step, bound=bound)
            if beside and not beside.running:
                yield Step(proved(beside.end.bound))
            fruitless = 0 if tracker.upper < before else fruitless + 1
            if fruitless >= _FRUITLESS_DIVES and not (beside and beside.running):
                break
        run = beside or loop.brancher.start(highs, large)
        yield from (Step(proved(news.bound)) for news in run)
        yield Step(proved(run.end.bound))


def _counted(master: Master) -> tuple[Ints, Ints]:
    """The binaries with unit counts in place of single units: of every size, and of the large."""
    block = new_block(master.first.model, "counts")
    sizes = [(mw, master.compiler.columns(n)) for mw, n in add_counts(block, master.first)]
    master.add_block(block)
    others, small_mw = np.setdiff1d(master.binaries, master.at.on), _SMALL_UNIT * sizes[-1][0]
    return (
        np.union1d(others, [columns for _, columns in sizes]),
        np.union1d(others, [columns for mw, columns in sizes if mw >= small_mw]),
    )
