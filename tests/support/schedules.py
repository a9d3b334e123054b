"""The loop of any method, and random schedules for it."""

from contextlib import closing, contextmanager

import numpy as np

from engine.options import Options
from engine.solvers.backend.workers import Threads
from engine.solvers.methods import Request, assemble
from engine.solvers.tracker import Listeners, Tracker
from engine.system import System


@contextmanager
def loop_of(case, method="fast"):
    system, options = System(case), Options(method, gap=0)
    with closing(Threads(1)) as workers:
        loop, _ = assemble(Request(system, options), Tracker(system, options, Listeners()), workers)
        with closing(loop.brancher):
            yield loop


def random_schedules(loop, rng, count):
    """Schedules that obey the first stage, as optima of random objectives."""
    master, found = loop.master, []
    for _ in range(count):
        highs, cost = master.copy(), np.zeros(master.width)
        cost[master.binaries] = rng.normal(-0.4, 1, len(master.binaries))
        highs.changeColsCost(master.width, np.arange(master.width, dtype=np.int32), cost)
        end = loop.brancher.start(highs, master.binaries, unwatched=True).end
        if end.solution is not None:
            found.append(master.schedule(end.solution))
    assert found
    return found
