"""Branch and bound on the whole master: the only MILP whose bound is a true one."""

from __future__ import annotations

from dataclasses import replace

from engine.arrays import Floats
from engine.solvers.backend.milp import NO_HEURISTICS, run_milp
from engine.solvers.loop import Benders
from engine.solvers.master import Master
from engine.solvers.tracker import Tracker

_SHARE_OF_GAP = 0.5
_SHARE_OF_OPEN_GAP = 0.5
_LOOSEST = 0.1
_NEARLY = 0.9
_NEAR = 0.05
_FEW_DECISIONS = 200


def is_small(master: Master) -> bool:
    """Whether to branch on the whole master is quicker than any heuristic."""
    return len(master.decisions) <= _FEW_DECISIONS


class FullSearch:
    """Solves the master to optimality, or near enough, and prices what it finds.

    With ``eager``, every better solution that HiGHS meets on the way is priced at once.
    """

    def __init__(self, *, eager: bool) -> None:
        self._eager = eager

    def _tolerance(self, tracker: Tracker) -> float:
        """While the cuts are far from the truth, it does not pay to solve the master exactly."""
        still_open = 0.0 if self._eager else min(tracker.open_gap, _LOOSEST) * _SHARE_OF_OPEN_GAP
        return max(tracker.gap * _SHARE_OF_GAP, still_open)

    def advance(self, loop: Benders) -> None:
        """One solve of the master."""
        master, tracker = loop.master, loop.tracker
        tracker.stage = "closing the gap" if tracker.best else "looking for a schedule"
        known = set(loop.tried)

        def found(solution: Floats, value: float) -> None:
            schedule = master.schedule(solution)
            promising = value * master.money < tracker.upper
            if self._eager and promising and schedule.key not in loop.tried:
                loop.try_schedule(schedule)

        highs = master.copy(
            mip_rel_gap=self._tolerance(tracker),
            mip_abs_gap=0.0,
            time_limit=tracker.seconds_left,
            **(
                {**NO_HEURISTICS, "mip_pool_soft_limit": 1}
                if is_small(master) and tracker.open_gap < _NEAR
                else {}
            ),
        )
        end = run_milp(
            highs,
            master.decisions,
            on_solution=found,
            on_bound=lambda bound: tracker.raise_bound(bound * master.money),
            start=(master.decisions, master.vector(tracker.best)) if tracker.best else None,
        )
        if end.infeasible:
            tracker.exhausted()
        tracker.raise_bound(end.bound * master.money)
        if end.solution is None:
            return
        schedule = master.schedule(end.solution)
        if schedule.key in known:
            # It has been priced, so to rule it out loses nothing, and the loop cannot cycle.
            master.exclude(schedule)
            return
        if schedule.key not in loop.tried:
            loop.try_schedule(schedule)
        hourly = master.first.system.settings.risk_scope == "hour"
        if hourly and not self._eager and schedule.waived.any():
            # A waived hour may need no reserve, and then its dual says that any amount is free.
            loop.probe(replace(schedule, waived=_NEARLY * schedule.waived), loop.scenarios)
