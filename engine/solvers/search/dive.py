"""Schedules from small MILPs: the master with most decisions fixed. They prove no bound."""

from __future__ import annotations

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.solvers.backend import highs as api
from engine.solvers.backend.compiler import Rows
from engine.solvers.loop import Benders, Step, Steps
from engine.solvers.master import Master

_WHOLE = 1e-6
_SHARE_OF_GAP = 0.2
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


def dive(
    loop: Benders,
    values: Floats,
    fixed: Ints,
    integers: Ints | None = None,
    hints: Rows | None = None,
) -> Steps[Floats | None]:
    """Solve with the ``fixed`` columns at ``values``. None unless it may beat the best schedule.

    If ``integers`` leave some units fractional, a second, smaller MILP settles those.
    """
    master = loop.master
    whole = master.binaries if integers is None else integers
    solution = yield from _solve(loop, values, fixed, whole, hints)
    if solution is not None and not is_whole(solution[master.binaries]).all():
        settled = master.at.on[:, is_whole(solution[master.at.on]).all(axis=0)]
        fixed = np.append(settled, master.at.waived)
        solution = yield from _solve(loop, solution, fixed, master.binaries, hints)
    return solution


def rounded(loop: Benders, values: Floats) -> Steps[Floats | None]:
    """The narrowest dive: only the units and waivers that are fractional may move."""
    columns = np.append(loop.master.at.on, loop.master.at.waived)
    return dive(loop, values, columns[is_whole(values[columns])])


def rounded_up(loop: Benders, values: Floats) -> Steps[Floats | None]:
    """Run whatever the values run at all, which leaves room for what the master cannot see."""
    on, raised = loop.master.at.on, values.copy()
    raised[on] = values[on] > _WHOLE
    fixed = on[(raised[on] == 1) | is_whole(values[on]).all(axis=0)]
    return dive(loop, raised, fixed)


def _solve(
    loop: Benders, values: Floats, fixed: Ints, integers: Ints, hints: Rows | None
) -> Steps[Floats | None]:
    master, tracker = loop.master, loop.tracker
    rows = Rows.stack([master.rows, hints], master.width) if hints else master.rows
    solution, free = _what_follows(master, values, fixed)
    highs = api.new_highs(**_OPTIONS, mip_rel_gap=max(tracker.gap * _SHARE_OF_GAP, 1e-4))
    api.set_options(highs, time_limit=tracker.seconds_left)
    api.add_columns(highs, master.cost[free], master.lower[free], master.upper[free])
    highs.changeObjectiveOffset(master.offset + master.cost @ solution)
    matrix, shift = rows.matrix[:, free], rows.matrix @ solution
    least, most, left = rows.lower - shift, rows.upper - shift, np.diff(matrix.indptr) > 0
    if ((least > _WHOLE) | (most < -_WHOLE))[~left].any():
        return None
    api.add_rows(highs, matrix[left], least[left], most[left])

    first, start = None, master.vector(tracker.best) if tracker.best else None
    if start is not None and (start[fixed] == solution[fixed]).all():
        first = np.flatnonzero(np.isin(free, master.binaries)), start[free]
    run = loop.brancher.start(highs, np.flatnonzero(np.isin(free, integers)), first=first)
    for news in run:
        good_enough = tracker.lower + _GOOD_ENOUGH * tracker.gap * abs(tracker.lower)
        if news.value * master.money < good_enough:
            run.stop()
        yield Step()
    if run.end.solution is None or run.end.value * master.money >= tracker.upper:
        return None
    solution[free] = run.end.solution
    return solution


def _what_follows(master: Master, values: Floats, fixed: Ints) -> tuple[Floats, Ints]:
    """The fixed values, with the starts and stops of the units that are settled; and the rest.

    To leave those out is far quicker than to have HiGHS's presolve find them.
    """
    units, known = master.first.system.units, master.lower == master.upper
    solution = np.where(known, master.lower, 0.0)
    solution[fixed], known[fixed] = values[fixed].round(), True
    settled = known[master.at.on].all(axis=0)
    for name, follows in units.decisions(solution[master.at.on]).items():
        own = settled[units.deciders[name]]
        columns = master.at.decisions[name][:, own]
        solution[columns], known[columns] = follows[:, own], True
    return solution, np.flatnonzero(~known)
