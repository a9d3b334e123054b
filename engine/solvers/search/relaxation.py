"""Benders rounds on the master's LP relaxation: cheap, and they give most of the bound."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from engine.devices.unit_plans import UnitPlans
from engine.solvers.candidate import Candidate
from engine.solvers.cuts.price_cuts import PriceCuts
from engine.solvers.loop import Benders, Step, Steps
from engine.solvers.master import Relaxed
from engine.solvers.subproblems.groups import Groups
from engine.solvers.subproblems.priced_schedule import weights

_IDLE_ROUNDS = 8
_STALL_ROUNDS = 3
_NEAR = 3.0
_LONGER, _SHORTEST, _LONGEST = 1.3, 0.1, 0.7
_HAIR = 1e-5
_FEW_SCENARIOS, _FINE_GAP = 12, 5e-3
_MORE_WATCHED = 1.25
"""A round that finds this many times the rows to watch has priced its point too low to judge by."""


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


def tighten_relaxation(
    loop: Benders,
    cuts: PriceCuts,
    groups: Groups,
    *,
    stall: float,
    rounds: int,
    impatient: bool = False,
) -> Steps[None]:
    """Cut until the bound and the best point priced are near, or come no nearer in a few rounds.

    Both are judged by the share ``stall`` of the cost. Each round prices a point between that best
    one and the master's solution, which damps the swings of plain cutting planes. Where rounds are
    dear and the tree will do the rest, only the bound's gains count. If ``impatient``, it also
    ends when a first schedule is overdue.
    """
    tracker, relaxed = loop.tracker, (yield from solve_relaxation(loop))
    core, cost, share, gains = None, math.inf, 1 / 2, list[float]()
    inside = _everything_on(loop, tracker.best) if tracker.best else None
    thorough = tracker.gap < _FINE_GAP or (groups.is_exact and groups.size <= _FEW_SCENARIOS)
    patience = _STALL_ROUNDS if thorough else _STALL_ROUNDS - 1
    while len(gains) < rounds and not (impatient and tracker.hurried):
        point = core.towards(relaxed.candidate, share) if core else relaxed.candidate
        watched, before = loop.pricer.watched, relaxed.value
        priced = point.towards(inside, _HAIR) if inside and thorough else point
        yield Step(candidate=priced, probe=groups, lenient=inside is not None)
        if not (feasible := loop.priced.feasible.all()):
            yield from _explain(loop, point, groups)
        found = _cost(loop) if feasible else math.inf
        if cuts.revalue(loop.priced):
            gains.clear()
        relaxed = yield from solve_relaxation(loop)
        loop.master.drop_cuts(_IDLE_ROUNDS)
        fall = cost - found if found < cost < math.inf and thorough else 0.0
        gains.append(relaxed.value - before + fall)
        if not feasible:
            core, cost, inside = None, math.inf, None
        elif found < cost or watched < loop.pricer.watched:
            core, cost, share = point, found, min(share * _LONGER, _LONGEST)
        else:
            share = max(share / _LONGER, _SHORTEST)
        if inside and tracker.upper < cost:
            core, cost = tracker.best, tracker.upper
        enough = stall * abs(relaxed.value)
        stalled = len(gains) >= patience and sum(gains[-patience:]) <= enough
        near = cost - relaxed.value <= _NEAR * enough
        if (stalled or near) and loop.pricer.watched <= _MORE_WATCHED * watched:
            break


def _everything_on(loop: Benders, like: Candidate) -> Candidate:
    """A unit that is wholly off has no duals of its own, so a probe runs each by a hair."""
    units = loop.system.units
    on = UnitPlans(units, units.must_be_on).nearest(np.ones(units.may_be_on.shape), 0.0)
    return replace(like, decisions={**like.decisions, **units.decisions(on)})


def _explain(loop: Benders, point: Candidate, groups: Groups) -> Steps[None]:
    if not groups.is_exact:  # a band's dual ray proves nothing about the real scenarios
        yield Step(candidate=point, probe=loop.scenarios)
    yield from probe_leniently(loop, point, groups)


def _cost(loop: Benders) -> float:
    priced, master = loop.priced, loop.master
    dispatch = weights(loop.system, priced) @ priced.value
    return master.value(master.vector(priced.candidate)) + float(dispatch)
