"""Branch and bound on the whole master, with every decision whole."""

from __future__ import annotations

from dataclasses import replace

from engine.solvers.backend.branching import NO_HEURISTICS
from engine.solvers.loop import Benders, Step, Steps
from engine.solvers.master import Master
from engine.solvers.search.relaxation import solve_relaxation

_SHARE_OF_GAP = 0.5
_SHARE_OF_OPEN_GAP = 0.5
_LOOSEST = 0.1
_NEARLY = 0.9
_NEAR = 0.05
_FEW_DECISIONS = 200


def is_small(master: Master) -> bool:
    """Whether to branch on the whole master is quicker than any heuristic."""
    return len(master.binaries) <= _FEW_DECISIONS


def textbook_search(loop: Benders) -> Steps[None]:
    """The paper's: solve the master, and price its optimum."""
    while True:
        yield from solve_master(loop, eager=False)


def extensive_search(loop: Benders) -> Steps[None]:
    """Find the rows that matter from the LP relaxation, so that one MILP is usually enough."""
    loop.tracker.stage = "bounding the cost"
    if loop.system.grid.line_names or loop.system.rules.apply:
        relaxed = yield from solve_relaxation(loop)
        watched = -1
        while watched < loop.pricer.watched:
            watched = loop.pricer.watched
            yield Step(candidate=relaxed.candidate, probe=loop.scenarios)
    while True:
        yield from solve_master(loop, eager=True)


def solve_master(loop: Benders, *, eager: bool) -> Steps[None]:
    """Solve the master once, to optimality or near enough.

    With ``eager``, every better solution that HiGHS meets on the way is a candidate too.
    """
    master, tracker = loop.master, loop.tracker
    tracker.stage = "closing the gap" if tracker.best else "looking for a schedule"
    known = set(loop.tried)
    # While the cuts are far from the truth, it does not pay to solve the master exactly.
    still_open = 0.0 if eager else min(tracker.open_gap, _LOOSEST) * _SHARE_OF_OPEN_GAP
    only_branch = is_small(master) and tracker.open_gap < _NEAR
    highs = master.copy(
        mip_rel_gap=max(tracker.gap * _SHARE_OF_GAP, still_open),
        mip_abs_gap=0.0,
        time_limit=tracker.seconds_left,
        **({**NO_HEURISTICS, "mip_pool_soft_limit": 1} if only_branch else {}),
    )
    first = (master.binaries, master.vector(tracker.best)) if tracker.best else None
    run = loop.brancher.start(highs, master.binaries, first=first)
    for news in run:
        schedule = None
        if eager and news.solution is not None and news.value * master.money < tracker.upper:
            schedule = master.schedule(news.solution)
        fresh = schedule and schedule.key not in loop.tried
        yield Step(news.bound * master.money, schedule if fresh else None)
    yield Step(run.end.bound * master.money)
    if run.end.solution is None:
        return
    schedule = master.schedule(run.end.solution)
    if schedule.key in known and loop.pricer.margin_mw:
        # Only its exact cost allows it to be ruled out.
        loop.pricer.margin_mw = 0.0
        loop.tried.clear()
    elif schedule.key in known:
        # It has been priced, so to rule it out loses nothing, and the loop cannot cycle.
        master.exclude(schedule)
        return
    if schedule.key not in loop.tried:
        yield Step(candidate=schedule)
    if loop.system.risk.hourly and not eager and schedule.waived.any():
        # A waived hour may need no reserve, and then its dual says that any amount is free.
        nearly = replace(schedule, waived=_NEARLY * schedule.waived)
        yield Step(candidate=nearly, probe=loop.scenarios)
