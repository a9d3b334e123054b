import numpy as np
import pytest

from engine.review.single_loss import SingleLoss
from engine.studies.replay import replay, replay_verdict

# A loss of 300 MW needs 15,000 MW·s, so the farm must add its 10,000 to the unit's.
FARM = {"wind_farms": "farm,bus,capacity_mw,inertia_s,inertia_cost\nW,n,1000,10,1"}


@pytest.fixture(scope="module")
def day(solved):
    _, system, result = solved(FARM, confidence=1)
    return system, result.schedule


def test_an_unchanged_replay_gives_the_schedules_own_figures(day):
    again = replay(*day)
    np.testing.assert_array_equal(again.schedule.frequency.nadir_hz, day[1].frequency.nadir_hz)
    assert replay_verdict(again).text == "The limits hold in every scenario."


def test_without_virtual_inertia_rocof_and_nadir_worsen_and_qss_stays(day):
    replayed = replay(*day, virtual_inertia=False)
    before, after = day[1].frequency, replayed.schedule.frequency
    assert (before.rocof_hz_s[1, 1], after.rocof_hz_s[1, 1]) == pytest.approx((0.375, 0.75))
    assert after.nadir_hz[1, 1] > before.nadir_hz[1, 1]
    np.testing.assert_array_equal(after.qss_hz, before.qss_hz)
    answer = replay_verdict(replayed)
    assert answer.level == "alarm"
    assert "90% probability. RoCoF is over its limit in hour 2." in answer.text


def test_another_loss_replaces_the_scheduled_one(day):
    system, schedule = day
    need = system.need.product
    replayed = replay(system, schedule, loss_mw=30, loss_fraction=0.1)
    assert replayed.system.disturbance_mw.tolist() == [[30, 30], [30, 60]]
    assert (replayed.system.need.product < need).all()
    assert system.disturbance_mw.max() == 300
    assert replay_verdict(replay(system, schedule, loss_mw=900)).text.startswith("Not secure")


def test_the_secure_region_is_where_the_three_figures_hold():
    outcomes = set()
    rng = np.random.default_rng(0)
    for n, numbers in enumerate(rng.uniform(0, [2e4, 300, 200, 80, 20, 80, 6], (60, 7))):
        event = SingleLoss(*numbers[: 7 if n % 2 else 5])
        nadir_mw = event.nadir_reserve_mw(np.array([event.inertia_mws]), 600).item()
        inside = event.inertia_mws >= event.least_inertia_mws and event.reserve_mw >= max(
            nadir_mw, event.least_reserve_mw
        )
        assert inside == all(margin.holds for margin in event.margins())
        outcomes.add(inside)
    assert outcomes == {True, False}
