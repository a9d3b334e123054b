import numpy as np
import pytest
from scipy.sparse import csr_array

from engine import solve
from engine.options import Options
from engine.solvers.subproblems.fixed_schedule import duals, redispatch
from engine.system import System
from tests.support.cases import small

STEP = 1e-3


@pytest.fixture(scope="module", params=[60, 30])
def solved(request):
    case = small(confidence=1, base_reserve_fraction=0.06, step_minutes=request.param)
    schedule = solve(case).schedule
    return case, schedule, duals(System(case), schedule, Options(threads=1))


def assert_between_the_slopes(value, case, schedule, nudge):
    """At a kink a dual lies between the two one-sided differences; elsewhere they all agree."""

    def cost(amount):
        system = System(case)
        nudge(system, amount)
        return system.probability @ redispatch(system, schedule, Options(threads=1)).cost

    left, right = np.diff([cost(-STEP), cost(0), cost(STEP)]) / STEP / System(case).step_h
    assert left - 1e-4 <= value <= right + 1e-4
    assert value == pytest.approx(right, rel=0.2, abs=1e-6)


def test_energy_prices_match_finite_differences(solved):
    case, schedule, values = solved
    expected = np.tensordot(values.weight, values.energy, 1)
    hour = np.ptp(expected, axis=1).argmax()
    assert np.ptp(expected[hour]) > 0.01
    for bus in (expected[hour].argmin(), expected[hour].argmax()):

        def more_load(system, mw, bus=bus):
            grid = system.grid
            system.zone_load_mw = system.zone_load_mw @ grid.zone_spread.toarray()
            grid.zone_spread = csr_array(np.eye(grid.buses))
            system.zone_load_mw[:, hour, bus] += mw

        assert_between_the_slopes(expected[hour, bus], case, schedule, more_load)


def test_the_reserve_price_matches_finite_differences(solved):
    case, schedule, values = solved

    def more_reserve(system, mw):
        system.base_reserve_mw = schedule.frequency.reserve_mw + mw * (np.arange(6) == 2)
        system.disturbance_mw = 0 * system.disturbance_mw

    assert_between_the_slopes(values.weight @ values.reserve[:, 2, 0], case, schedule, more_reserve)


def test_the_value_of_inertia_matches_finite_differences(solved):
    case, schedule, values = solved
    expected = values.weight @ values.inertia
    assert expected.max() > 0

    def less_inertia(system, mws):
        stored_mws = schedule.inertia_mws - mws * (np.arange(6) == expected.argmax())
        system.inertia_mws = lambda _: stored_mws

    assert_between_the_slopes(expected.max(), case, schedule, less_inertia)


def test_redispatch_of_its_own_scenarios_gives_the_schedules_cost(solved):
    case, schedule, _ = solved
    system = System(case)
    again = system.probability @ redispatch(system, schedule, Options()).cost
    assert again == pytest.approx(schedule.cost.total)


def test_reserve_that_cannot_be_held_is_given_up_before_the_load(solved):
    case, schedule, _ = solved
    system = System(case.with_settings(disturbance_fraction=0.4, shed_cost="forbidden"))
    again = redispatch(system, schedule, Options())
    assert again.dispatched.all()
    assert (again.dispatch.total_reserve_mw >= system.base_reserve_mw - 1e-6).all()
    assert (again.dispatch.total_reserve_mw < system.need.reserve_mw - 1).any()
