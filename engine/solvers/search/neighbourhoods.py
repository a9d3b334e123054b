"""Which decisions a dive leaves free. Each function returns values, and the columns to fix."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.solvers.loop import Benders
from engine.solvers.master import Master, Relaxed
from engine.solvers.search.dive import is_whole
from engine.solvers.search.relaxation import solve_relaxation

Neighbourhood = tuple[Floats, Ints]

_WINDOW_H = 8
_SPARE_UNITS = 4


def fractional(master: Master, relaxed: Relaxed) -> Neighbourhood:
    """The narrowest: only the units and waivers that the relaxation leaves fractional."""
    columns = np.append(master.at.on, master.at.waived)
    return relaxed.solution, columns[is_whole(relaxed.solution[columns])]


def around_the_best(loop: Benders) -> Iterator[Neighbourhood]:
    """Without end: the units in doubt over the whole day, and then all units in a few hours."""
    master, system = loop.master, loop.master.first.system
    window = min(max(round(_WINDOW_H / system.step_h), 1), system.hours)
    rng = np.random.default_rng(0)
    for cycle in count():
        for turn in (0, 1):
            # Larger units come first more often: they are the ones that a relaxation misjudges.
            order = np.argsort(rng.exponential(size=len(system.units)) / system.units.p_max_mw**2)
            yield _units_in_doubt(loop, order, (cycle + turn) * _SPARE_UNITS)
        for first in range(-(cycle % 2) * (window // 2), system.hours, window):
            if best := loop.tracker.best:
                outside = np.delete(master.at.on, slice(max(first, 0), first + window), axis=0)
                yield master.vector(best), np.append(outside, master.at.waived)


def _units_in_doubt(loop: Benders, order: Ints, spare: int) -> Neighbourhood:
    """Free the units that the relaxation switches, or that it and the best schedule dispute.

    A few spare ones, idle and running, are freed too, in the given order.
    """
    master, best = loop.master, loop.tracker.best
    relaxed = solve_relaxation(loop).solution
    other = master.vector(best) if best else relaxed.round()
    agreed: Flags = is_whole(relaxed) & (relaxed.round() == other)
    steady = agreed[master.at.on].all(axis=0) & (np.ptp(other[master.at.on], axis=0) == 0)
    idle = steady & (other[master.at.on[0]] == 0)
    steady[order[idle[order]][:spare]] = False
    steady[order[~idle[order]][: spare // 2]] = False
    waivers = master.at.waived[agreed[master.at.waived]]
    return other, np.append(master.at.on[:, steady], waivers)
