"""Benders rounds on the master's LP relaxation: cheap, and they give most of the bound."""

from __future__ import annotations

from engine.solvers.candidate import Candidate
from engine.solvers.loop import Benders
from engine.solvers.master import Relaxed
from engine.solvers.subproblems.groups import Groups

_IDLE_ROUNDS = 8
_STALL_ROUNDS = 3


def solve_relaxation(loop: Benders) -> Relaxed:
    """Solve the relaxation with every lazy row that it needs, and take its bound."""
    while relaxed := loop.master.relax():
        loop.tracker.raise_bound(relaxed.value)
        if not loop.lazy.cover(loop.master.point(relaxed.solution)):
            return relaxed
    return loop.tracker.exhausted()


def tighten_relaxation(loop: Benders, sample: Groups, *, stall: float, rounds: int) -> Relaxed:
    """Cut until the bound has gained less than the share ``stall`` in a few rounds.

    Each round prices the point half-way between the master's solution and the last point priced,
    which damps the swings of plain cutting planes. After a round with no gain it prices the
    solution itself.
    """
    centre: Candidate | None = None
    relaxed = solve_relaxation(loop)
    bounds = [relaxed.value]

    def stalled(span: int) -> bool:
        return len(bounds) > span and bounds[-1] - bounds[-1 - span] < stall * abs(bounds[-1])

    while len(bounds) <= rounds and not stalled(_STALL_ROUNDS):
        point = loop.master.point(relaxed.solution)
        centre = point if centre is None or stalled(1) else centre.towards(point, 1 / 2)
        if not loop.probe(centre, sample).feasible.all():
            if not sample.is_exact:
                # A band's dual ray proves nothing about the real scenarios.
                loop.probe(centre, loop.scenarios)
            centre = None
        relaxed = solve_relaxation(loop)
        bounds.append(relaxed.value)
        loop.master.drop_cuts(_IDLE_ROUNDS)
    return relaxed
