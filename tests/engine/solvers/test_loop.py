"""The loop takes one step at a time from any search, and it alone tests the gap."""

import math
import threading

import numpy as np
import pytest

from engine import solve
from engine.solvers.loop import Step
from tests.support.cases import case_of, small
from tests.support.schedules import loop_of, random_schedules


def test_a_search_is_not_asked_for_another_step_once_the_gap_is_closed():
    with loop_of(small()) as loop:
        schedules, asked = random_schedules(loop, np.random.default_rng(0), 5), []

        def search(loop):
            for schedule in schedules:
                yield Step(candidate=schedule)
                asked.append(loop.priced.candidate)
            yield Step(loop.tracker.upper)
            pytest.fail("the gap was closed")

        assert loop.run(search) == "optimal"
    assert asked == schedules
    assert loop.tracker.rounds == len(schedules)


@pytest.mark.parametrize(("steps", "status"), [([Step(math.inf)], "infeasible"), ([], "stopped")])
def test_a_search_that_finds_no_schedule(steps, status):
    with loop_of(small(disturbance_mw=1e4)) as loop:
        assert loop.run(lambda _: iter(steps)) == status


def test_listeners_are_called_on_the_callers_thread_and_no_thread_is_left():
    threads, before = set(), set(threading.enumerate())

    def fail(_):
        raise LookupError

    with pytest.raises(LookupError):
        solve(
            small("small_c"),
            method="extensive",
            on_progress=lambda _: threads.add(threading.current_thread()),
            on_schedule=fail,
        )
    solve(small("small_c"), on_progress=lambda _: threads.add(threading.current_thread()))
    assert threads == {threading.current_thread()}
    assert set(threading.enumerate()) <= before


def test_a_relaxation_that_costs_nothing_is_not_tightened_for_ever():
    unit = {"unit": "G", "p_max_mw": 100, "inertia_s": 10, "energy_cost": 0, "reserve_max_mw": 40}
    case = case_of(units=[unit], load={"hour": [1, 2], "total": 50})
    assert solve(case, threads=1).history[-1].round < 5
