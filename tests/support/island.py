"""The small island, which has every table of a real system, solved once for each setting."""

from functools import cache

from engine import solve
from engine.review.review import Review
from engine.system import System
from tests.support.cases import small


def reviewed(case, gap=0.01):
    return Review(case, System(case), solve(case, gap=gap, threads=1))


@cache
def island(**settings):
    return reviewed(small("island_a", **{"secure_line_outages": True, **settings}))
