"""Pricing a schedule, and switching more on for as long as it costs much more than was foreseen.

Nothing is switched off, or the trouble would only move.
"""

from __future__ import annotations

import numpy as np

from engine.arrays import Floats
from engine.solvers.backend.compiler import Rows
from engine.solvers.cuts.price_cuts import PriceCuts
from engine.solvers.loop import Benders, Step, Steps
from engine.solvers.search.dive import dive, is_whole
from engine.solvers.search.relaxation import probe_leniently
from engine.solvers.subproblems.groups import Groups
from engine.solvers.working_master import WorkingMaster, negligible

_MENDS = 8
_SURPRISE = 0.7
"""As a share of the gap."""


def price_and_mend(loop: Benders, solution: Floats | None) -> Steps[None]:
    """Bands show most of the trouble, so every scenario is priced only once they show none."""
    master, hints = loop.master, list[Rows]()
    in_bands = not (loop.coarse.is_exact or loop.system.risk.droppable.any())
    for mends_left in range(_MENDS, -1, -1):
        if solution is None or master.schedule(solution).key in loop.tried:
            return
        hint, overdue = None, loop.tracker.hurried
        if in_bands and mends_left and not overdue:
            hint = yield from _surprise(loop, solution, loop.coarse)
        if hint is None:
            in_bands = in_bands and overdue
            hint = yield from _surprise(loop, solution, loop.scenarios)
        if hint is None or not mends_left:
            return
        hints.append(hint)
        mended = yield from _with_more_on(loop, solution, Rows.stack(hints, master.width))
        if mended is None or master.schedule(mended).key == master.schedule(solution).key:
            in_bands = False
        else:
            solution = mended


def _surprise(loop: Benders, solution: Floats, groups: Groups) -> Steps[Rows | None]:
    """Price it. If it has no dispatch or a dear one, give rows that tell of that."""
    schedule, tracker = loop.master.schedule(solution), loop.tracker
    yield Step(candidate=schedule, probe=None if groups.is_exact else groups)
    if not (feasible := loop.priced.feasible.all()):
        yield from probe_leniently(loop, schedule, groups)
    if not isinstance(loop.cuts, PriceCuts):
        return None
    missed, rows = loop.cuts.hints(loop.priced, solution)
    return rows if not feasible or missed > _SURPRISE * tracker.gap * abs(tracker.lower) else None


def _with_more_on(loop: Benders, solution: Floats, hints: Rows) -> Steps[Floats | None]:
    """The relaxation says which units help, and a dive settles those that it runs in part."""
    master, tracker, at = loop.master, loop.tracker, loop.master.at
    kept = np.append(at.switches[solution[at.switches] > 1 / 2], at.waived)
    lower = master.lower.copy()
    lower[kept] = solution[kept].round()
    lp = WorkingMaster(master, solution, negligible(tracker.gap), lower=lower)
    lp.bound_estimates()
    relaxed = lp.solve(Rows.stack([master.rows, hints], master.width), tracker.check).solution
    if relaxed is None:
        return None
    relaxed[kept], settled = lower[kept], at.on[:, is_whole(relaxed[at.on]).all(axis=0)]
    return (yield from dive(loop, relaxed, np.append(kept, settled), hints=hints))
