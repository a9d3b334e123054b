"""Benders rounds on the master's LP relaxation: cheap, and they give most of the bound."""

from __future__ import annotations

import math

from engine.solvers.candidate import Candidate
from engine.solvers.loop import Benders, Step, Steps
from engine.solvers.master import Relaxed
from engine.solvers.subproblems.groups import Groups
from engine.solvers.subproblems.priced_schedule import true_cost

_IDLE_ROUNDS = 8
_STALL_ROUNDS = 3
_FAR_OFF = 0.03


def solve_relaxation(loop: Benders) -> Steps[Relaxed]:
    """Solve the relaxation with every lazy row that it needs."""
    while True:
        relaxed = loop.master.relax()
        yield Step(relaxed.value if relaxed else math.inf)
        if relaxed and not loop.lazy.cover(relaxed.candidate):
            return relaxed


def probe_leniently(loop: Benders, candidate: Candidate, groups: Groups) -> Steps[None]:
    """Learn the prices of a candidate that has no dispatch, if shedding would give it one."""
    if math.isinf(loop.system.settings.shed_cost):
        yield Step(candidate=candidate, probe=groups, lenient=True)


def _far_off(loop: Benders, bound: float) -> bool:
    """Whether the last point priced costs so much more that it is no place to round from."""
    priced = loop.priced
    cost = true_cost(loop.system, priced, priced.groups.probability.mean(axis=1)).total
    return cost - bound > _FAR_OFF * abs(bound)


def tighten_relaxation(
    loop: Benders, groups: Groups, *, stall: float, rounds: int, impatient: bool = False
) -> Steps[Relaxed]:
    """Cut until the bound has gained less than the share ``stall`` in a few rounds.

    Each round prices the candidate half-way between the master's solution and the last one priced,
    which damps the swings of plain cutting planes. After a round with no gain it prices the
    solution itself. If ``impatient``, it also ends when a first schedule is overdue.
    """
    centre: Candidate | None = None
    relaxed = yield from solve_relaxation(loop)
    bounds = [relaxed.value]

    def stalled(span: int) -> bool:
        return len(bounds) > span and bounds[-1] - bounds[-1 - span] < stall * abs(bounds[-1])

    while len(bounds) <= rounds and (not stalled(_STALL_ROUNDS) or _far_off(loop, bounds[-1])):
        if impatient and loop.tracker.hurried:
            break
        found = relaxed.candidate
        centre = found if centre is None or stalled(1) else centre.towards(found, 1 / 2)
        yield Step(candidate=centre, probe=groups)
        if not loop.priced.feasible.all():
            if not groups.is_exact:
                # A band's dual ray proves nothing about the real scenarios.
                yield Step(candidate=centre, probe=loop.scenarios)
            yield from probe_leniently(loop, centre, groups)
            centre = None
        relaxed = yield from solve_relaxation(loop)
        bounds.append(relaxed.value)
        loop.master.drop_cuts(_IDLE_ROUNDS)
    return relaxed
