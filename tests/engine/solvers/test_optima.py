"""The exact optima of the small cases, from a separate implementation.

The suite runs the default method on every row of the paper's model and on some of the islands',
and the other methods on a few. ``pytest -m exhaustive`` runs the rest.
"""

import csv

import pytest

from engine import solve
from engine.options import METHODS
from tests.support.cases import FOLDER, small

QUICK = {
    ("small_a", "disturbance_fraction=0.9"),
    ("small_b", "shed_cost=forbidden overload_cost=forbidden curtailment_cost=forbidden"),
    ("island_b", "inertia_floor_mws=30000"),
    ("island_c", "secure_trips=false"),
}
ISLANDS = {
    ("island_a", "frequency_security=false"),
    ("island_a", "inertia_floor_mws=10000"),
    ("island_b", "virtual_inertia=false"),
    ("island_c", "snsp_limit=0.5"),
}


def rows():
    for listing in ("expected.csv", "expected_island.csv"):
        _, *table = csv.reader((FOLDER / listing).read_text().splitlines())
        for name, settings, cost in table:
            by_default = listing == "expected.csv" or (name, settings) in ISLANDS
            for method in METHODS:
                always = (name, settings) in QUICK or (by_default and method == METHODS[0])
                label = f"{method} {name} {settings}".strip()
                marks = [] if always else pytest.mark.exhaustive
                yield pytest.param(method, name, settings, cost, id=label, marks=marks)


@pytest.mark.parametrize(("method", "name", "settings", "cost"), list(rows()))
def test_method_reaches_the_known_optimum(method, name, settings, cost):
    case = small(name, **dict(pair.split("=") for pair in settings.split()))
    result = solve(case, method=method, gap=1e-6, threads=1, remedies=False)
    if cost == "infeasible":
        assert (result.status, result.cost, result.lower_bound) == ("infeasible", None, None)
    else:
        assert result.status == "optimal"
        assert result.cost.total == pytest.approx(float(cost), rel=2e-6)
        assert result.lower_bound <= float(cost) + 0.01
