"""The exact optima of the small cases, from a separate implementation.

The suite runs every row by the default method, and a few by the others. ``pytest -m exhaustive``
runs the rest.
"""

import csv

import pytest

from engine import solve
from engine.options import METHODS
from tests.support.cases import FOLDER, small

QUICK = {
    ("small_a", "disturbance_fraction=0.9"),
    ("small_b", "scenarios=4"),
    ("small_b", "shed_cost=forbidden overload_cost=forbidden curtailment_cost=forbidden"),
    ("small_c", "confidence=1"),
    ("island_c", "secure_trips=false"),
}


def rows():
    for listing in ("expected.csv", "expected_island.csv"):
        for name, settings, cost in list(csv.reader((FOLDER / listing).read_text().splitlines()))[
            1:
        ]:
            for method in METHODS:
                always = method == METHODS[0] or (name, settings) in QUICK
                label, marks = (
                    f"{method} {name} {settings}",
                    [] if always else pytest.mark.exhaustive,
                )
                yield pytest.param(method, name, settings, cost, id=label.strip(), marks=marks)


@pytest.mark.parametrize(("method", "name", "settings", "cost"), list(rows()))
def test_method_reaches_the_known_optimum(method, name, settings, cost):
    case = small(name, **dict(pair.split("=") for pair in settings.split()))
    result = solve(case, method=method, gap=1e-6, remedies=False)
    if cost == "infeasible":
        assert (result.status, result.cost, result.lower_bound) == ("infeasible", None, None)
    else:
        assert result.status == "optimal"
        assert result.cost.total == pytest.approx(float(cost), rel=2e-6)
        assert result.lower_bound <= float(cost) + 0.01
