"""Every cut is valid: with any schedule fixed, the master expects no more than its true cost."""

from contextlib import closing

import numpy as np
import pytest

from engine.options import Options
from engine.solvers.backend import highs as api
from engine.solvers.backend.milp import run_milp
from engine.solvers.backend.workers import Threads
from engine.solvers.methods import Request, assemble
from engine.solvers.subproblems.groups import bands
from engine.solvers.subproblems.priced_schedule import is_secure, true_cost
from engine.solvers.tracker import Listeners, Tracker
from engine.system import System
from tests.support.cases import random_case


def random_schedules(master, rng, count):
    """Schedules that obey the first stage, as optima of random objectives."""
    for _ in range(count):
        highs, cost = master.copy(), np.zeros(master.width)
        cost[master.decisions] = rng.normal(-0.4, 1, len(master.decisions))
        highs.changeColsCost(master.width, np.arange(master.width, dtype=np.int32), cost)
        end = run_milp(
            highs, master.decisions, on_solution=lambda *_: None, on_bound=lambda _: None
        )
        if end.solution is not None:
            yield master.schedule(end.solution)


def estimate(master, schedule):
    highs, values = master.copy(), master.vector(schedule)[master.decisions]
    api.set_column_bounds(highs, master.decisions, values, values)
    return highs.getObjectiveValue() * master.money if api.solve_lp(highs) else np.inf


@pytest.mark.parametrize("seed", range(300, 305))
@pytest.mark.parametrize(
    ("method", "waiver"),
    [
        ("fast", "frequency"),
        ("bilinear", "frequency"),
        ("benders", "frequency"),
        ("fast", "scenario"),
        ("bilinear", "scenario"),
        ("benders", "scenario"),
    ],
)
def test_cuts_are_valid_everywhere_and_exact_where_they_were_made(method, waiver, seed):
    scope = {"risk_scope": "day"} if waiver == "scenario" else {}
    case = random_case(seed, scenarios=12 if method == "fast" else 4, waiver=waiver, **scope)
    system, options = System(case), Options(method, gap=0)
    with closing(Threads(1)) as workers:
        loop = assemble(Request(system, options), Tracker(system, options, Listeners()), workers)
        master = loop.master
        schedules = list(random_schedules(master, np.random.default_rng(seed), 10))
        assert schedules
        cut_at = schedules[:4]
        for schedule, other in zip(cut_at, schedules[1:], strict=False):
            loop.try_schedule(schedule)
            if method == "fast":
                loop.probe(schedule.towards(other, 0.4), loop.scenarios)
                loop.probe(schedule.towards(other, 0.7), bands(system))
                loop.cuts.split_by_scenario()
        for schedule in schedules:
            pricing = loop.price(schedule, loop.scenarios, every_line=True)
            cost = true_cost(system, pricing).total if is_secure(system, pricing) else np.inf
            assert estimate(master, schedule) <= cost + 1e-6 * abs(cost)
            if schedule in cut_at:
                assert estimate(master, schedule) == pytest.approx(cost, rel=1e-6)
