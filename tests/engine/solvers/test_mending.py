"""Mending a schedule, and the relaxation where ramps decide the cost."""

from itertools import pairwise

import pytest

from engine.case import replace_tables
from engine.solvers.cuts.every_dispatch import EveryDispatch
from engine.solvers.search.dive import rounded
from engine.solvers.search.mending import price_and_mend
from engine.solvers.search.relaxation import solve_relaxation, tighten_relaxation
from tests.support.cases import random_case
from tests.support.effort import some
from tests.support.schedules import loop_of


def slow_fleet(seed):
    """One scenario, and units that can hold little reserve beside their ramps."""
    prices = {"shed_cost": 10_000, "overload_cost": 5000, "curtailment_cost": 0}
    rules = {"frequency_security": False, "reserve_in_ramps": True, "base_reserve_fraction": 0.25}
    case = random_case(seed, hours=6, units=10, scenarios=1, step_minutes=60, **prices, **rules)
    ramp = case.units.p_max_mw / 8
    return replace_tables(case, units=case.units.assign(ramp_up_mw_h=ramp, ramp_down_mw_h=ramp))


def carried_out(loop, steps, schedules=None):
    """Do as the loop does, but whatever the gap, and return what the steps return."""
    while True:
        try:
            step = next(steps)
        except StopIteration as end:
            return end.value
        loop.tracker.raise_bound(step.bound)
        if step.candidate:
            loop.price(step.candidate, step.probe, step.lenient)
            loop.cut(step.probe)
            if schedules is not None and not step.probe:
                schedules.append((step.candidate.decisions["on"], loop.tracker.upper))


def first_schedules(loop):
    relaxed, found = carried_out(loop, solve_relaxation(loop)), []
    solution = carried_out(loop, rounded(loop, relaxed.solution))
    carried_out(loop, price_and_mend(loop, solution), found)
    return found


def test_mending_only_switches_on_and_lowers_the_cost():
    mended = 0
    for seed in range(6):
        with loop_of(slow_fleet(seed)) as loop:
            found = first_schedules(loop)
        assert all((later >= earlier).all() for (earlier, _), (later, _) in pairwise(found))
        mended += len(found) > 1 and found[-1][1] < found[0][1]
    assert mended >= 3


@pytest.mark.parametrize("seed", some(range(3)))
def test_the_relaxation_learns_what_the_ramps_cost(seed):
    with loop_of(slow_fleet(seed)) as loop:
        loop.cuts.withdraw()
        loop.cuts = EveryDispatch(loop.master, loop.tracker.check, compact_nadir=True)
        with_ramps = loop.master.relax().value
    with loop_of(slow_fleet(seed)) as loop:
        first_schedules(loop)
        steps = tighten_relaxation(loop, loop.cuts, loop.scenarios, stall=1e-4, rounds=100)
        carried_out(loop, steps)
        assert with_ramps * 0.995 <= loop.master.relax().value <= loop.tracker.upper * 1.000001
