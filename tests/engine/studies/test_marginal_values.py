import json

import numpy as np
import pytest

from engine import solve
from engine.options import Options
from engine.review.farm_storage import capped_note, storage_draws
from engine.review.review import Review
from engine.solvers.subproblems.fixed_schedule import duals
from engine.studies.marginal_values import MarginalValues, marginal_values_of
from engine.system import System
from tests.support.worth import stored_wind


def reviewed(case):
    return Review(case, System(case), solve(case, threads=1))


@pytest.fixture(scope="module")
def review():
    return reviewed(stored_wind())


@pytest.mark.parametrize(
    ("settings", "credited_s"),
    [
        ({}, [5, 6]),
        ({"wind_inertia_s": 9}, [5, 9]),
        ({"wind_inertia_s": 4}, [4, 4]),
        ({"rocof_limit_hz_s": 1}, [2.5, 6]),
        ({"nominal_hz": 60}, [6, 6]),
    ],
)
def test_storage_caps_a_farms_own_hw_and_the_setting_alike(settings, credited_s):
    system = System(stored_wind().with_settings(**settings))
    assert system.farms.inertia_mws == pytest.approx(np.multiply(credited_s, [200, 100]))
    assert (capped_note(system) is None) == (settings == {"wind_inertia_s": 4})


def test_a_farm_with_no_storage_power_is_credited_with_nothing():
    system = System(stored_wind(storage_mw=0))
    assert system.farms.inertia_mws.tolist() == [0, 600]
    assert "<b>x</b> (0 s of 8 s)" in capped_note(system)


def integrated(system, schedule, step_s=0.002):
    """The fastest fall, and the sum of the falls, by stepping through the swing equation."""
    settings, frequency = system.settings, schedule.frequency
    drop, fastest, fallen, responding = np.zeros((4, *system.load_mw.shape))
    for _ in range(round(15 / step_s)):
        response = frequency.reserve_mw * np.minimum(responding / settings.delivery_s, 1)
        unmet = system.disturbance_mw - response - system.damping * drop
        rate = unmet * settings.nominal_hz / (2 * schedule.inertia_mws)
        responding += step_s * ((responding > 0) | (drop >= settings.deadband_hz))
        drop += step_s * rate
        fallen += step_s * rate.clip(0)
        fastest = np.maximum(fastest, rate)
    return fastest, fallen


def test_the_draw_on_storage_matches_numerical_integration(review):
    system, schedule = review.system, review.schedule
    fastest, fallen = integrated(system, schedule)
    assert fastest[schedule.waived].max() > fastest[~schedule.waived].max()
    draws = storage_draws(system, schedule)
    for draw, stored_mws in zip(draws, (1000, 600), strict=True):
        events = ~schedule.waived & schedule.virtual_inertia.loc[draw.farm].to_numpy(dtype=bool)
        for peak, values in ((draw.power_mw, fastest), (draw.energy_kwh, fallen / 3.6)):
            drawn = 2 * stored_mws / 50 * values * events
            assert peak.value == pytest.approx(drawn.max(), rel=3e-3)
            named = drawn[system.scenario_names.index(peak.scenario), peak.hour - 1]
            assert named == pytest.approx(peak.value, rel=3e-3)
    assert draws[0].power_mw.value <= draws[0].storage_mw == 20


def test_a_farm_that_provides_no_inertia_draws_nothing():
    review = reviewed(stored_wind().with_settings(virtual_inertia=False, frequency_security=False))
    draws = storage_draws(review.system, review.schedule)
    assert [(draw.power_mw, draw.energy_kwh) for draw in draws] == [(None, None)] * 2


def test_the_summary_holds_the_duals_in_its_own_units(review):
    values = duals(review.system, review.schedule, Options(threads=1))
    worth = MarginalValues.from_dict(json.loads(json.dumps(marginal_values_of(review).to_dict())))
    assert worth.buses == ["System"]
    assert worth.energy.expected == pytest.approx(values.weight @ values.energy[..., 0], abs=1e-4)
    assert worth.reserve.most == pytest.approx(values.reserve[..., 0].max(axis=0), abs=1e-4)
    assert worth.inertia.expected == pytest.approx(1000 * values.weight @ values.inertia, abs=1e-4)
    assert worth.inertia.expected.max() > 0
    assert worth.energy.least[0] < worth.energy.ordinary < worth.energy.most[2] == 10_000


def test_a_scenario_that_is_dropped_has_no_say():
    worth = marginal_values_of(reviewed(stored_wind().with_settings(waiver="scenario")))
    assert (worth.energy.least <= worth.energy.expected).all()
    assert (worth.energy.expected <= worth.energy.most).all()
