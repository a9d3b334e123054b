"""What users of commitment tools trip on, against costs that can be worked out on paper."""

import math

import pytest

from engine import solve
from engine.review.independent_check import checked
from tests.support.edge_cases import EDGES
from tests.support.effort import some


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("method", some(["fast", "extensive"]))
@pytest.mark.parametrize("name", EDGES)
def test_the_cost_is_the_one_worked_out_and_the_result_passes_the_check(name, method):
    build, cost = EDGES[name]
    result = solve(case := build(), method=method, gap=1e-7, threads=1, remedies=False)
    if math.isinf(cost):
        assert result.status == "infeasible"
    else:
        assert result.status == "optimal"
        assert result.cost.total == pytest.approx(cost, rel=1e-6, abs=1e-9)
        assert result.lower_bound == pytest.approx(cost, rel=1e-6, abs=1e-9)
        outcome = checked(case, result)
        assert (outcome.error, list(outcome.violations())) == (None, [])
