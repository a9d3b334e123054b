"""Real and paper-sized cases land inside bounds that a separate implementation proved."""

import pytest

from engine import read_case, solve
from engine.review.margins import margins
from engine.system import System
from tests.support.effort import some


@pytest.mark.parametrize(
    ("name", "scenarios", "gap", "least", "most"),
    [
        pytest.param(
            "paper_scale", 10, 0.005, 27_849_000, 27_874_900, marks=pytest.mark.exhaustive
        ),
        ("paper_scale", 100, 0.005, 27_859_000, 27_930_300),
        pytest.param("rts_day", 100, 0.01, 1_662_800, 1_675_000, marks=pytest.mark.exhaustive),
        pytest.param("rts_hard", 100, 0.01, 988_500, 1_006_500, marks=pytest.mark.exhaustive),
    ],
)
def test_cost_and_bound_are_inside_the_known_bounds(shared, name, scenarios, gap, least, most):
    case = read_case(shared / "cases" / name).with_settings(scenarios=scenarios)
    result = solve(case, gap=gap)
    assert result.status == "optimal"
    assert result.cost.total >= least
    assert result.lower_bound <= most
    assert all(margin.holds for margin in margins(System(case), result.schedule))


@pytest.mark.parametrize("threads", some([2, 1]))
def test_the_search_beside_the_bound_closes_a_tight_gap(threads):
    result = solve(read_case("three_areas"), gap=0.002, threads=threads, scenarios=6)
    assert result.status == "optimal"
    assert "closing the gap" in {step.stage for step in result.history}
