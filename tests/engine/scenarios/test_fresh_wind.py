import numpy as np
import pandas as pd
import pytest

from engine.scenarios.fresh_wind import FreshWind
from engine.scenarios.past_errors import past_errors_mw, with_past_errors
from tests.support.cases import case_of

HOURS = 4


def with_history(errors_mw, every="h", **settings):
    """A forecast of 500 MW, whose past days each begin with these errors."""
    days, steps = errors_mw.shape
    times = [
        str(time)[:16]
        for day in pd.date_range("2025-01-01", periods=days)
        for time in pd.date_range(day, periods=steps, freq=every)
    ]
    hours = list(range(1, HOURS + 1))
    return case_of(
        settings,
        units={
            "unit": ["G"],
            "p_max_mw": 900,
            "inertia_s": 5,
            "energy_cost": 9,
            "reserve_max_mw": 9,
        },
        wind_farms={"farm": ["W"], "capacity_mw": [1000]},
        load={"hour": hours, "total": 800},
        wind={"hour": hours, "W": 480},
        hours={"hour": hours, "wind_forecast_mw": 500},
        wind_history={"time": times, "forecast_mw": 300, "actual_mw": 300 + errors_mw.ravel()},
    )


def test_past_errors_are_laid_on_the_forecast_within_capacity():
    errors = np.array([[10, 20, 30, 40], [600, 0, -50, 0]])
    assert with_past_errors(with_history(errors)).tolist() == [
        [510, 520, 530, 540],
        [1000, 500, 450, 500],
    ]


def test_a_finer_history_is_averaged_and_the_own_date_and_broken_days_are_left_out():
    errors = np.tile(np.arange(8.0), (3, 1)) + np.array([[0], [100], [200]])
    errors[2, 4:6] = np.nan
    case = with_history(errors, "30min", start="2025-01-01 00:00")
    assert past_errors_mw(case).tolist() == [[100.5, 102.5, 104.5, 106.5]]


@pytest.mark.parametrize("hourly", [False, True])
def test_an_envelope_holds_its_share_for_95_of_100_histories(hourly):
    rng, share = np.random.default_rng(0), 0.9
    truth_mw = 500 + rng.gumbel(0, 40, (20_000, HOURS))
    fresh, held = FreshWind(with_history(np.zeros((80, HOURS)))), []
    for _ in range(400):
        fresh._past_mw = 500 + rng.gumbel(0, 40, (80, HOURS))
        if hourly or len(held) < 100:
            envelope = fresh.envelope(np.full(HOURS, share), np.zeros(HOURS), hourly=hourly)
            under = truth_mw <= envelope.total_mw
            held.append((under[:, 0] if hourly else under.all(axis=1)).mean())
    assert np.mean(np.array(held) >= share) >= 0.94
    assert np.median(held) < 0.97


def test_a_history_too_short_to_confirm_the_share_is_fitted():
    fresh = FreshWind(with_history(np.random.default_rng(0).normal(0, 50, (58, HOURS)).round()))
    rests_on_past = [
        fresh.envelope(np.full(HOURS, share), np.zeros(HOURS), hourly=False).past
        for share in (0.9, 0.95)
    ]
    assert (fresh.sample.past, rests_on_past) == (True, [True, False])
