"""Branch and bound on the whole master: the only MILP whose bound is a true one."""

from __future__ import annotations

from engine.arrays import Floats
from engine.solvers.loop import Benders
from engine.solvers.milp import run_milp

_SHARE_OF_GAP = 0.5
_FEW_BINARIES = 600
"""Up to here, branching is quicker than the heuristics and restarts of HiGHS."""
_PLAIN = {
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_allow_restart": False,
}


class FullSearch:
    """Solves the master to optimality, or near enough, and prices what it finds.

    With ``eager``, every better solution that HiGHS meets on the way is priced at once.
    """

    def __init__(self, *, eager: bool) -> None:
        self._eager = eager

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
            mip_rel_gap=tracker.gap * _SHARE_OF_GAP,
            mip_abs_gap=0.0,
            time_limit=max(tracker.seconds_left, 0.0),
            **(_PLAIN if len(master.binaries) <= _FEW_BINARIES else {}),
        )
        end = run_milp(
            highs,
            master.binaries,
            on_solution=found,
            on_bound=lambda bound: tracker.raise_bound(bound * master.money),
            start=master.vector(tracker.best) if tracker.best else None,
        )
        if end.infeasible:
            tracker.exhausted()
        tracker.raise_bound(end.bound * master.money)
        if end.solution is None:
            return
        schedule = master.schedule(end.solution)
        if schedule.key in known:
            # Its cuts are in the master already, so only a tolerance has let it through again.
            master.exclude(schedule)
        elif schedule.key not in loop.tried:
            loop.try_schedule(schedule)
