"""Seeded random cases, with every table and setting in play."""

import math
from contextlib import closing
from dataclasses import fields
from itertools import pairwise

import numpy as np
import pytest

from engine import solve
from engine.options import METHODS, Options
from engine.review.independent_check import checked
from engine.solvers.backend.workers import Threads
from engine.solvers.enhancements import Enhancements
from engine.solvers.methods import Request, run
from engine.system import System
from tests.support.cases import case_of, random_case, small
from tests.support.effort import some
from tests.support.plain_model import PlainModel

SEEDS = some(range(60), {3})


def optimum(case, method="fast"):
    result = solve(case, method=method, gap=1e-7, remedies=False)
    assert result.status in ("optimal", "infeasible")
    if result.schedule:
        assert_secure(System(case), result.schedule)
    return result.cost.total if result.cost else math.inf


def assert_secure(system, schedule):
    settings, frequency, kept = system.settings, schedule.frequency, ~schedule.waived
    assert (frequency.rocof_hz_s[kept] <= settings.rocof_limit_hz_s * (1 + 1e-7)).all()
    assert (frequency.nadir_hz[kept] <= settings.nadir_limit_hz * (1 + 1e-7)).all()
    assert (frequency.qss_hz[kept] <= settings.qss_limit_hz * (1 + 1e-7)).all()
    assert (system.probability @ kept >= system.confidence - 1e-9).all()
    if settings.waiver == "frequency":
        beyond_mw = np.maximum(np.abs(system.flows_mw(schedule.dispatch)) - system.grid.limit_mw, 0)
        assert beyond_mw.sum(axis=2) == pytest.approx(schedule.dispatch.overload_mw, abs=1e-5)


@pytest.mark.parametrize("seed", SEEDS)
def test_every_method_agrees_with_the_plain_model(seed):
    case = random_case(seed)
    expected = PlainModel(case).optimum()
    found = {method: optimum(case, method) for method in METHODS}
    assert found == pytest.approx(dict.fromkeys(METHODS, expected), rel=1e-6)


@pytest.mark.parametrize("seed", SEEDS)
def test_every_method_agrees_on_a_real_system_and_passes_the_check(seed):
    scope = {"waiver": "scenario", "risk_scope": "day"} if seed % 4 == 3 else {}
    case = random_case(seed + 800, hours=3, units=3, scenarios=3, real=True, **scope)
    results = [solve(case, method=method, gap=1e-6, remedies=False) for method in METHODS]
    costs = [result.cost.total if result.cost else math.inf for result in results]
    assert costs == pytest.approx(costs[:1] * len(METHODS), rel=3e-6)
    for result in (result for result in results if result.schedule):
        assert list(checked(case, result).violations()) == []


@pytest.mark.parametrize("seed", some(range(3)))
def test_bands_of_many_scenarios_lead_to_the_same_optimum(seed):
    case = random_case(seed + 200, hours=3, units=3, scenarios=14, risk_scope="day", confidence=0.9)
    assert optimum(case) == pytest.approx(PlainModel(case).optimum(), rel=1e-6)


@pytest.mark.parametrize("seed", some(range(400, 402)))
def test_methods_agree_when_scenarios_are_dropped(seed):
    case = random_case(seed, hours=3, risk_scope="day", waiver="scenario", confidence=0.6)
    found = [optimum(case, method) for method in METHODS]
    assert found == pytest.approx([found[0]] * len(METHODS), rel=1e-6)
    assert found[0] < optimum(case.with_settings(waiver="frequency"))


@pytest.mark.parametrize("seed", some(range(500, 503)))
@pytest.mark.parametrize(
    ("setting", "harder"),
    [
        ("confidence", [0.4, 0.7, 1]),
        ("disturbance_fraction", [0, 0.15, 0.3]),
        ("disturbance_mw", [0, 25, 45]),
        ("wind_inertia_s", [12, 5, 0]),
    ],
)
def test_the_optimum_never_falls_as_security_gets_harder(seed, setting, harder):
    case = random_case(seed)
    costs = [optimum(case.with_settings(**{setting: value})) for value in harder]
    assert all(low <= high + 1e-6 * abs(high) for low, high in pairwise(costs))


@pytest.mark.parametrize("part", [part.name for part in fields(Enhancements)])
def test_no_enhancement_changes_the_optimum(part):
    system, using = System(small("small_c", confidence=1)), Enhancements(**{part: False})
    with closing(Threads(1)) as workers:
        result = run(Request(system, Options(gap=1e-6), using=using), workers)
    assert result.cost.total == pytest.approx(97364.77, rel=2e-6)


@pytest.mark.parametrize("seed", some(range(600, 604)))
def test_a_single_scenario_moves_into_the_master_and_keeps_its_optimum(seed):
    case = random_case(seed, hours=6, scenarios=1)
    assert optimum(case) == pytest.approx(PlainModel(case).optimum(), rel=1e-6)


@pytest.mark.exhaustive
def test_a_small_case_whose_cuts_stall_is_still_solved():
    case = random_case(16, waiver="scenario", risk_scope="day", confidence=0.6)
    assert optimum(case) == pytest.approx(optimum(case, "extensive"), rel=1e-6)


@pytest.mark.parametrize("method", METHODS)
def test_no_unit_starts_or_stops_beside_an_hours_minimum_that_it_cannot_reach(method):
    case = case_of(
        {"frequency_security": False},
        units={
            "unit": ["Slow", "Dear"],
            "p_min_mw": [20, 0],
            "p_max_mw": 100,
            "startup_mw": [20, 100],
            "shutdown_mw": [20, 100],
            "energy_cost": [10, 50],
            "inertia_s": 5,
            "reserve_max_mw": 0,
            "initial_h": -1,
        },
        unit_hours={"unit": "Slow", "hour": [1, 3], "p_min_mw": 30},
        wind_farms={"farm": [], "capacity_mw": []},
        load={"hour": range(1, 5), "total": [30, 30, 30, 0]},
    )
    result = solve(case, method=method, gap=1e-6)
    assert result.commitment.loc["Slow"].tolist() == [0, 1, 0, 0]
    assert result.cost.total == pytest.approx(20 * 10 + 70 * 50)
