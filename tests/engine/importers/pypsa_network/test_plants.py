"""Generators and loads. Each cost is worked by hand."""

import numpy as np
import pytest

from engine import solve
from engine.case import CaseError
from tests.support.pypsa_networks import QUIET, cost, imported, network, plant

pytestmark = QUIET
ON_OFF = {"committable": True, "p_min_pu": 0.25}
STAYS_ON = {"committable": True, "start_up_cost": 70, "min_down_time": 3}

# A plant of 80 MW at 10, beside one of 200 MW at 50, for loads of 60, 70 and 40 MW.
BESIDE_A_DEAR_ONE = {
    "a derate for an hour": (ON_OFF | {"p_max_pu": [1, 0.5, 1]}, 1400 + 1500),
    "a derate with a high price": ({"p_max_pu": [1, 0.9, 1], "marginal_cost": 90}, 8500),
    "an outage": (ON_OFF | {"p_max_pu": [1, 0, 1]}, 1000 + 3500),
    "zero limits with no stop": (STAYS_ON | {"p_max_pu": [1, 0, 1]}, 1000 + 3500),
    "time off before": (ON_OFF | {"down_time_before": 1, "min_down_time": 2}, 3000 + 1100),
    "hourly prices": ({"marginal_cost": [10, 80, 20]}, 600 + 3500 + 800),
    "a piecewise cost": ({"marginal_cost": {0: 0, 0.5: 20, 1: 70}}, 2400 + 2500),
    "a falling piecewise cost": ({"marginal_cost": {0: 0, 0.5: 55, 1: 5}}, 2300 + 2350 + 2000),
    "maintenance": ({"maintainable": True, "maintenance_duration": 2}, 600 + 5500),
    "start limits below Pmin": (
        ON_OFF | {"ramp_limit_start_up": 0.1, "ramp_limit_shut_down": 0.1},
        1700,
    ),
}
RARER = {
    "a set point": ({"p_set": [np.nan, 20, np.nan]}, 1200 + 2500),
    "an initial output": ({"p_init": 10, "ramp_limit_up": 0.25}, 1200 + 2500),
    "wind with a cost": ({"carrier": "onwind", "p_max_pu": [0.5, 1, 0]}, 1100 + 3000),
    "kilowatts": ({"sign": 1e-3, "p_nom": 5e4, "marginal_cost": 0.01}, 1400 + 1500),
    "free to extend": ({"p_nom": 0, "p_nom_extendable": True}, 1700),
}


@pytest.mark.parametrize(
    "what",
    [*BESIDE_A_DEAR_ONE, *(pytest.param(what, marks=pytest.mark.exhaustive) for what in RARER)],
)
def test_the_cost_is_exact(what):
    terms, right = (BESIDE_A_DEAR_ONE | RARER)[what]
    n = network([60, 70, 40])
    plant(n, "first", **{"p_nom": 80, "marginal_cost": 10} | terms)
    plant(n, "second", 200, 50)
    assert cost(n) == pytest.approx(right)


def test_wind_above_its_rating_is_all_used():
    n = network([120, 120])
    plant(n, "ridge", 100, carrier="wind", p_max_pu=[1.05, 0.4])
    plant(n, "gas", 100, 50)
    assert cost(n) == pytest.approx((15 + 80) * 50)


def test_committable_demand_draws_its_minimum_or_nothing():
    n = network([50, 35, 20])
    plant(n, "base", 50, 10, p_min_pu=1)
    plant(n, "gas", 100, 50)
    plant(n, "kiln", 40, 4, committable=True, p_min_pu=-1, p_max_pu=-0.5, stand_by_cost=3)
    assert cost(n) == pytest.approx(1500 + 5 * 50 - (20 + 30) * 4 + 2 * 3)


def test_elastic_demand_needs_no_fixed_load():
    n = network(steps=1)
    plant(n, "gas", 200, 20)
    plant(n, "buyers", 100, -100, sign=-1, marginal_cost_quadratic=0.5)
    assert cost(n) == pytest.approx(80 * 20 - 8000 + 3200, rel=2e-3)


def test_a_negative_total_load_can_be_exported():
    n = network([-10, 30])
    plant(n, "gas", 100, 50)
    plant(n, "export", 20, 5, p_min_pu=-1, p_max_pu=0)
    assert cost(n) == pytest.approx(1500 - 50)


@pytest.mark.parametrize(
    ("name", "terms"),
    [
        ("last", {"p_nom": 5e8, "marginal_cost": 4, "sign": 1e-3, "carrier": "load"}),
        ("g9", {"p_nom": 9e4, "marginal_cost": 4000}),
        ("g9", {"p_nom": 40, "marginal_cost": 4000}),
    ],
)
def test_shedding_and_flat_wind_and_solar_secure_nothing(name, terms):
    n = network([70, 130])
    plant(n, "gas", 80, 50)
    plant(n, "ridge", 50, carrier="wind", p_max_pu=0.2)
    plant(n, "roofs", 10, 1, carrier="solar")
    plant(n, name, **terms)
    case, _ = imported(n)
    assert list(case.units.index) == ["gas"]
    assert solve(case, gap=0).cost.total == pytest.approx(130 * 50 + 20 + 30 * 4000)
    secured = case.with_settings(frequency_security=True, disturbance_mw=40)
    assert solve(secured, time_limit=60).status == "infeasible"


def test_only_a_machine_that_can_run_has_inertia():
    n = network([60, 70, 40])
    plant(n, "steam", 80, 10, p_max_pu=[1, 0, 1])
    plant(n, "river", 30, 2, p_max_pu=[0.1, 0.5, 0.9], ramp_limit_up=0.5)
    plant(n, "gas", 100, 50)
    case, _ = imported(n)
    assert case.units.inertia_s.to_dict() == {"steam": 4, "river": 0, "gas": 4}
    assert solve(case).inertia_mws == pytest.approx([720, 400, 720])


def test_limits_that_cannot_be_met_are_refused_by_name():
    n = network([60, 70])
    plant(n, "steam", 80, 10, p_min_pu=0.5, p_max_pu=[1, 0.2])
    with pytest.raises(CaseError, match=r"Generator steam: no output meets .* in step 2"):
        imported(n)
