"""A schedule from a small MILP: the master with most decisions fixed. It proves no bound."""

from __future__ import annotations

import numpy as np

from engine.arrays import Floats, Ints
from engine.solvers import highs as api
from engine.solvers.loop import Benders
from engine.solvers.milp import run_milp

_WHOLE = 1e-6
_SHARE_OF_GAP = 0.2
_NODES = 500


def whole(solution: Floats, columns: Ints) -> Ints:
    """Those of the columns that are 0 or 1 in a solution."""
    flat = np.unique(columns)
    return flat[np.abs(solution[flat] - solution[flat].round()) < _WHOLE]


def dive(loop: Benders, fixed: Ints, values: Floats) -> bool:
    """Solve with the ``fixed`` columns at ``values``, and price the result if it is new."""
    master, tracker = loop.master, loop.tracker
    highs = master.copy(mip_rel_gap=max(tracker.gap * _SHARE_OF_GAP, 1e-4), mip_max_nodes=_NODES)
    api.set_column_bounds(highs, fixed, values[fixed].round(), values[fixed].round())
    end = run_milp(
        highs,
        master.binaries,
        on_solution=lambda *_: None,
        on_bound=lambda _: tracker.raise_bound(),
    )
    if end.solution is None or end.value * master.money >= tracker.upper:
        return False
    schedule = master.schedule(end.solution)
    if schedule.key in loop.tried:
        return False
    loop.try_schedule(schedule)
    return True
