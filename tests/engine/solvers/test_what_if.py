import pytest

from engine import solve
from engine.case import replace_tables
from engine.result_file import from_json, to_json
from engine.review.independent_check import checked
from engine.solvers.kept import kept_for
from engine.system import System
from tests.support.cases import random_case, small
from tests.support.effort import some


@pytest.fixture(scope="module")
def parent():
    return from_json(to_json(solve(small(), gap=0.005)))


@pytest.mark.parametrize(
    ("name", "settings", "optimum"),
    [
        ("small_a", {"confidence": 1}, 129429.28),
        ("small_a", {"wind_inertia_s": 8}, 128913.52),
        ("small_a", {"disturbance_fraction": 0.25}, 130440.12),
        ("small_a", {"scenarios": 4}, 133468.58),
        ("small_b", {"virtual_inertia": False}, 123364.33),
        ("small_c", {"confidence": 1}, 97364.77),
    ],
)
def test_a_warm_start_from_any_parent_keeps_both_bounds_true(parent, name, settings, optimum):
    result = solve(small(name, **settings), gap=1e-6, parent=parent)
    assert result.cost.total == pytest.approx(optimum, rel=2e-6)
    assert max(step.lower_bound or 0 for step in result.history) <= optimum + 0.01


def test_the_parents_prices_give_a_better_first_bound(parent):
    def first_bound(**start):
        history = solve(small(confidence=1), gap=0.05, **start).history
        return next(step.lower_bound for step in history if step.round == 1)

    assert first_bound(parent=parent) > first_bound() * 1.005


@pytest.mark.parametrize("seed", some(range(25), {1}))
def test_what_ifs_that_go_on_from_the_last_solve_reach_the_cold_optimum(seed):
    case = random_case(seed + 800, hours=3, units=3, scenarios=3, real=True)
    last = solve(case, gap=1e-6, remedies=False)
    for change in [{"disturbance_fraction": 0.05}, {"wind_inertia_s": 9}, {"confidence": 1}]:
        case = case.with_settings(**change)
        warm = solve(case, gap=1e-6, parent=last, remedies=False)
        last = solve(case, gap=1e-6, remedies=False)
        assert warm.status == last.status
        if last.schedule:
            assert warm.cost.total == pytest.approx(last.cost.total, rel=3e-6)
            assert list(checked(case, warm).violations()) == []


def test_only_a_what_if_goes_on_from_the_last_solve():
    last = solve(case := small(), gap=0.05)
    assert kept_for(System(small(confidence=1, wind_inertia_s=2)), last).rounds
    assert kept_for(System(case.with_settings(secure_trips=True)), last) is None
    assert kept_for(System(replace_tables(case, load=case.load * 0.9)), last) is None
