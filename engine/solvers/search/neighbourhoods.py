"""Which decisions a dive leaves free."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.solvers.loop import Benders, Steps
from engine.solvers.search.dive import dive, is_whole
from engine.solvers.search.mending import price_and_mend
from engine.solvers.search.relaxation import solve_relaxation

_WINDOW_H = 8
_SPARE_UNITS = 4


def dives_around_the_best(loop: Benders, integers: Ints) -> Iterator[Steps[None]]:
    """Without end: the units in doubt over the whole day, and then all units in a few hours."""
    master, system = loop.master, loop.system
    window = min(max(round(_WINDOW_H / system.step_h), 1), system.hours)
    rng, size_mw = np.random.default_rng(0), system.units.peak_mw
    size_mw = np.where(size_mw > 0, size_mw, size_mw.mean() or 1.0)
    for cycle in count():
        for turn in (0, 1):
            # Larger units come first more often: they are the ones that a relaxation misjudges.
            order = np.argsort(rng.exponential(size=len(size_mw)) / size_mw**2)
            yield _units_in_doubt(loop, order, (cycle + turn) * _SPARE_UNITS, integers)
        for first in range(-(cycle % 2) * (window // 2), system.hours, window):
            if best := loop.tracker.best:
                outside = np.delete(master.at.on, slice(max(first, 0), first + window), axis=0)
                fixed = np.append(outside, master.at.waived)
                yield _priced(loop, dive(loop, master.vector(best), fixed, integers))


def _priced(loop: Benders, diving: Steps[Floats | None]) -> Steps[None]:
    yield from price_and_mend(loop, (yield from diving))


def _units_in_doubt(loop: Benders, order: Ints, spare: int, integers: Ints) -> Steps[None]:
    """Free the units that the relaxation switches, or that it and the best schedule dispute.

    A few spare ones, idle and running, are freed too, in the given order.
    """
    master, best = loop.master, loop.tracker.best
    relaxed = (yield from solve_relaxation(loop)).solution
    other = master.vector(best) if best else relaxed.round()
    agreed: Flags = is_whole(relaxed) & (relaxed.round() == other)
    steady = agreed[master.at.on].all(axis=0) & (np.ptp(other[master.at.on], axis=0) == 0)
    idle = steady & (other[master.at.on[0]] == 0)
    steady[order[idle[order]][:spare]] = False
    steady[order[~idle[order]][: spare // 2]] = False
    waivers = master.at.waived[agreed[master.at.waived]]
    fixed = np.append(master.at.on[:, steady], waivers)
    yield from _priced(loop, dive(loop, other, fixed, integers))
