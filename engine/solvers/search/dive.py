"""Schedules from small MILPs: the master with most decisions fixed. They prove no bound."""

from __future__ import annotations

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.results.dispatch import SLACKS
from engine.solvers.backend import highs as api
from engine.solvers.loop import Benders, Step, Steps
from engine.solvers.master import Master
from engine.solvers.subproblems.priced_schedule import true_cost
from engine.solvers.subproblems.pricing import Pricing

_WHOLE = 1e-6
_SHARE_OF_GAP = 0.2
_SURPRISE = 0.7
_REPAIRS, _REPAIR_STEPS = 2, 2
_GOOD_ENOUGH = 0.4
"""A solution this share of the gap above the lower bound is priced without looking further."""
_OPTIONS = {
    "mip_max_nodes": 1,
    "mip_allow_restart": False,
    "mip_heuristic_run_rins": False,
    "mip_pscost_minreliable": 1,
    "mip_pool_soft_limit": 1,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
}


def is_whole(values: Floats) -> Flags:
    """Where values are integers, but for rounding."""
    return np.abs(values - values.round()) < _WHOLE


def dive(loop: Benders, values: Floats, fixed: Ints, integers: Ints) -> Steps[None]:
    """Solve with the ``fixed`` columns at ``values``, and price the schedule if it may be better.

    If ``integers`` leave some units fractional, a second, smaller MILP settles those.
    """
    master = loop.master
    solution = yield from _solve(loop, values, fixed, integers)
    if solution is not None and not is_whole(solution[master.binaries]).all():
        settled = master.at.on[:, is_whole(solution[master.at.on]).all(axis=0)]
        solution = yield from _solve(
            loop, solution, np.append(settled, master.at.waived), master.binaries
        )
    yield from price_and_mend(loop, solution)


def rounded(loop: Benders, values: Floats) -> Steps[Floats | None]:
    """The narrowest dive: only the units and waivers that are fractional may move."""
    columns = np.append(loop.master.at.on, loop.master.at.waived)
    return _solve(loop, values, columns[is_whole(values[columns])], loop.master.binaries)


def rounded_up(loop: Benders, values: Floats) -> Steps[Floats | None]:
    """Run whatever the values run at all, which leaves room for what the master cannot see."""
    on, raised = loop.master.at.on, values.copy()
    raised[on] = values[on] > _WHOLE
    fixed = on[(raised[on] == 1) | is_whole(values[on]).all(axis=0)]
    return _solve(loop, raised, fixed, loop.master.binaries)


def price_and_mend(loop: Benders, solution: Floats | None, repairs: int = _REPAIRS) -> Steps[None]:
    """If pricing finds much that the master did not foresee, solve the hours around it again."""
    master = loop.master
    for repairs_left in range(repairs, -1, -1):
        if solution is None or (schedule := master.schedule(solution)).key in loop.tried:
            return
        yield Step(candidate=schedule)
        pricing = loop.priced
        surprise = true_cost(loop.system, pricing).total - master.value(solution)
        as_foreseen = surprise < _SURPRISE * loop.tracker.gap * abs(loop.tracker.lower)
        if not repairs_left or (as_foreseen and pricing.feasible.all()):
            return
        solution = yield from _solve(
            loop, solution, _away_from_trouble(master, pricing), master.binaries
        )


def _away_from_trouble(master: Master, pricing: Pricing) -> Ints:
    """The columns to keep: all but those of the troubled scenarios, and hours near the trouble."""
    trouble = np.sum([pricing.values[slack] for slack in SLACKS], axis=0) > _WHOLE
    trouble |= pricing.blocked
    hour = np.arange(trouble.shape[1])
    near = (np.abs(hour[:, None] - hour[trouble.any(axis=0)]) <= _REPAIR_STEPS).any(axis=1)
    waivers = np.setdiff1d(
        master.at.waived, master.at.waived[trouble | (pricing.candidate.waived > 0)]
    )
    return np.append(master.at.switches[~near], waivers)


def _solve(loop: Benders, values: Floats, fixed: Ints, integers: Ints) -> Steps[Floats | None]:
    master, tracker = loop.master, loop.tracker
    gap = max(tracker.gap * _SHARE_OF_GAP, 1e-4)
    highs = master.copy(mip_rel_gap=gap, time_limit=tracker.seconds_left, **_OPTIONS)
    fixed = np.unique(fixed)
    api.set_column_bounds(highs, fixed, values[fixed].round(), values[fixed].round())
    start = master.vector(tracker.best) if tracker.best else None
    if start is not None and (start[fixed] != values[fixed].round()).any():
        start = None
    first = None if start is None else (master.binaries, start)
    run = loop.brancher.start(highs, integers, first=first)
    for news in run:
        good_enough = tracker.lower + _GOOD_ENOUGH * tracker.gap * abs(tracker.lower)
        if news.value * master.money < good_enough:
            run.stop()
        yield Step()
    return run.end.solution if run.end.value * master.money < tracker.upper else None
