"""Seeded random cases, with every table and setting in play."""

import math

import numpy as np
import pytest

from engine import solve
from engine.options import METHODS
from engine.study import Study
from tests.support.cases import random_case
from tests.support.plain_model import PlainModel

SEEDS = [*range(10), *(pytest.param(s, marks=pytest.mark.exhaustive) for s in range(10, 120))]


def optimum(case, method="fast"):
    result = solve(case, method=method, gap=1e-7)
    assert result.status in ("optimal", "infeasible")
    if result.schedule:
        assert_secure(Study(case), result.schedule)
    return result.cost.total if result.cost else math.inf


def assert_secure(study, schedule):
    settings, frequency, kept = study.settings, schedule.frequency, ~schedule.waived
    assert (frequency.rocof_hz_s[kept] <= settings.rocof_limit_hz_s * (1 + 1e-7)).all()
    assert (frequency.nadir_hz[kept] <= settings.nadir_limit_hz * (1 + 1e-7)).all()
    assert (frequency.qss_hz[kept] <= settings.qss_limit_hz * (1 + 1e-7)).all()
    assert (study.probability @ kept >= study.confidence - 1e-9).all()
    if settings.waiver == "frequency":
        beyond_mw = np.maximum(np.abs(study.flows_mw(schedule.dispatch)) - study.grid.limit_mw, 0)
        assert beyond_mw.sum(axis=2) == pytest.approx(schedule.dispatch.overload_mw, abs=1e-5)


@pytest.mark.parametrize("seed", SEEDS)
def test_every_method_agrees_with_the_plain_model(seed):
    case = random_case(seed)
    expected = PlainModel(case).optimum()
    found = {method: optimum(case, method) for method in METHODS}
    assert found == pytest.approx(dict.fromkeys(METHODS, expected), rel=1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_bands_of_many_scenarios_lead_to_the_same_optimum(seed):
    case = random_case(seed + 200, hours=3, units=3, scenarios=14, risk_scope="day", confidence=0.9)
    assert optimum(case) == pytest.approx(PlainModel(case).optimum(), rel=1e-6)
