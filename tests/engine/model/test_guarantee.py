from functools import cache

import pytest

from engine import read_case, solve
from engine.options import Options
from engine.review.fresh_share import fresh_share
from engine.review.independent_check import checked
from engine.review.verdict import verdict
from engine.studies.stress.scenario_sets import ScenarioSource
from engine.studies.stress.tester import StressTester
from engine.system import System
from tests.support.cases import random_case
from tests.support.effort import some


@cache
def teaching(guarantee):
    case = read_case("teaching").with_settings(guarantee=guarantee)
    return case, solve(case, threads=1)


@pytest.mark.parametrize(("guarantee", "standing"), [(False, "short"), (True, "holds")])
def test_the_verdicts_share_is_what_a_stress_test_finds(guarantee, standing):
    case, result = teaching(guarantee)
    quick = fresh_share(System(case), result.schedule)
    found = StressTester(ScenarioSource(250, 5), Options()).test(case, result).assessment

    assert found.secure.low <= quick.share <= found.secure.high
    assert quick.enough == guarantee
    assert found.standing in {standing, "open"}
    assert ("short of λ" in verdict(System(case), result).claim) != guarantee


def test_it_costs_something_and_passes_the_check():
    (_, plain), (case, sure) = teaching(False), teaching(True)
    assert sure.lower_bound > plain.cost.total
    assert checked(case, sure).passed


@pytest.mark.parametrize("seed", some(range(3), {1}))
def test_the_methods_agree_and_the_share_is_reached(seed):
    case = random_case(seed, scenarios=6, real=seed % 2 == 1, guarantee=True, confidence=0.8)
    fast, whole = (
        solve(case, method=method, gap=0, threads=1, remedies=False)
        for method in ("fast", "extensive")
    )
    assert fast.status == whole.status
    if fast.schedule:
        assert fast.cost.total == pytest.approx(whole.cost.total, rel=1e-5)
        assert fresh_share(System(case), fast.schedule).enough


def test_with_nothing_to_draw_from_the_result_says_that_there_is_none(solved):
    _, _, result = solved(guarantee=True)
    assert any(note.startswith("λ is not guaranteed on fresh wind") for note in result.notes)


@pytest.mark.exhaustive
def test_a_guarantee_that_cannot_be_met_is_named_and_can_be_lifted(solved):
    """The unit's inertia covers half of 400 MW of wind, which the scenarios all but reach."""
    rows = [f"s{n},{hour},{mw}" for n, mw in enumerate(range(95, 396, 60)) for hour in (1, 2)]
    tables = {"wind": "\n".join(["scenario,hour,W", *rows]), "scenarios": "scenario,probability"}
    diagnosis = solved(tables, guarantee=True, confidence=0.99)[2].diagnosis
    assert [cause.limit for cause in diagnosis.causes] == ["guarantee"]
    assert {"guarantee": "false"} in [remedy.settings for remedy in diagnosis.remedies]
