"""What the solvers give passes."""

import math

import pandas as pd
import pytest

from engine import read_case, solve
from engine.case import replace_tables
from engine.review.independent_check import checked
from tests.support.cases import random_case, small
from tests.support.edge_cases import PARALLEL, day

SLOW = pytest.mark.exhaustive


def assert_passes(case, **options):
    result = solve(case, threads=1, **options)
    assert result.schedule
    outcome = checked(case, result)
    assert (outcome.error, list(outcome.violations())) == (None, [])
    return outcome


@pytest.mark.parametrize(
    "name", ["teaching", *(pytest.param(n, marks=SLOW) for n in ("three_areas", "large_grid"))]
)
def test_the_samples(name):
    assert_passes(read_case(name), gap=0.05)


@pytest.mark.parametrize("waiver", ["frequency", "scenario"])
@pytest.mark.parametrize("seed", [0, 1, *(pytest.param(n, marks=SLOW) for n in range(2, 40))])
def test_random_cases(seed, waiver):
    scope = {"risk_scope": "day", "confidence": 0.6} if waiver == "scenario" else {}
    case = random_case(seed, waiver=waiver, **scope)
    method = ["fast", "extensive", "bilinear", "benders"][seed % 4]
    gap = 0.3 if waiver == "scenario" else 0.05  # any schedule must pass, however dear
    if (result := solve(case, threads=1, method=method, gap=gap)).schedule:
        outcome = checked(case, result)
        assert (outcome.error, list(outcome.violations())) == (None, [])
    else:
        assert result.status == "infeasible"


def test_storage_that_caps_the_inertia_of_a_farm():
    case = small(scenarios=3, wind_inertia_s=9)
    farms = case.wind_farms
    farms["storage_mw"] = [0.1 * farms["capacity_mw"].iloc[0], 1e4, math.nan]
    assert_passes(replace_tables(case, wind_farms=farms.assign(inertia_cost=0)), gap=0.05)


@pytest.mark.parametrize("columns", [["total"], ["West", "East"], ["b"]])
def test_surplus_that_overloads_a_line_in_an_hour_with_no_load(columns):
    stuck = {"bus": "a", "p_min_mw": 100, "must_run": True}
    case = day([0], stuck, {"bus": "b"}, **PARALLEL)
    load = pd.DataFrame([{"hour": 1, **dict.fromkeys(columns, 0)}])
    assert_passes(replace_tables(case, load=load, lines=case.lines.assign(limit_mw=10)))


def test_what_is_not_checked_is_said():
    case = small(scenarios=3, frequency_security=False, waiver="scenario", confidence=1)
    states = {check.name: check.state for check in assert_passes(case, gap=0.05).checks}
    skipped = {name for name, state in states.items() if state == "Not checked"}
    assert skipped == {"Frequency limits", "Optimality"}
