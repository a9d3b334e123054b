import pytest

from engine import solve
from engine.result_file import from_json, to_json
from tests.support.cases import small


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
