"""The stress test's statistics, its scenarios and its tuning."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binom, binomtest, ttest_1samp

from engine import CaseError, solve
from engine.case import replace_tables
from engine.options import Options
from engine.studies.stress import wording as words
from engine.studies.stress.assessment import Assessment, Observed, StressReport, share
from engine.studies.stress.scenario_sets import ScenarioSource
from engine.studies.stress.tester import Stopped, StressTester
from tests.support.cases import case_of, small

OPTIONS = Options("extensive", gap=1e-6, threads=1)


def one_hour(*, units=10, load_mw=150, **settings):
    """The loss is the wind, and each running unit's inertia covers 10 MW of it for RoCoF."""
    return case_of(
        {
            "confidence": 0.8,
            "disturbance_fraction": 1,
            "disturbance_mw": 0,
            "rocof_limit_hz_s": 0.5,
            "nominal_hz": 50,
            "nadir_limit_hz": 5,
            "qss_limit_hz": 5,
            "damping_per_hz": 0.2,
            "base_reserve_fraction": 0,
            "virtual_inertia": False,
            **settings,
        },
        units={
            "unit": [f"G{n}" for n in range(units)],
            "p_min_mw": 0,
            "p_max_mw": 100,
            "reserve_max_mw": 20,
            "inertia_s": 5,
            "energy_cost": 10,
            "no_load_cost": 100,
        },
        wind_farms={"farm": ["W"], "capacity_mw": 100},
        load={"hour": [1], "total": load_mw},
        wind={"scenario": list("abcdefghij"), "hour": 1, "W": np.linspace(22, 67, 10)},
    )


def table(wind_mw, column="W", hour=1):
    frame = pd.DataFrame({"scenario": [f"d{n}" for n in range(len(wind_mw))], "hour": hour})
    return "days.csv", frame.assign(**{column: wind_mw}).to_csv(index=False).encode()


def trial(count=200, upload=None, **hooks):
    return StressTester(ScenarioSource(count, 1, upload), OPTIONS, **hooks)


def solved(case):
    return case, solve(case, **vars(OPTIONS))


def test_the_interval_is_exact_and_covers_at_least_95_in_100():
    shares = [share(hits, 200) for hits in range(201)]
    for hits in (0, 1, 190, 200):
        expected = binomtest(hits, 200).proportion_ci()
        assert (shares[hits].low, shares[hits].high) == pytest.approx(expected)
    for truth in (0.5, 0.9, 0.95, 0.99):
        covers = [s.low <= truth <= s.high for s in shares]
        assert binom.pmf(range(201), 200, truth) @ covers >= 0.95


def test_the_interval_covers_a_known_probability():
    """Six units cover 60 MW, so with wind uniform up to 100 MW the truth is 60%."""
    case, result = solved(one_hour())
    assert result.commitment.sum().item() == 6
    wind_mw = np.random.default_rng(0).uniform(0, 100, 300).round(3)
    outcome = trial(upload=table(wind_mw)).test(case, result)
    found = outcome.assessment
    assert found.secure.value == (wind_mw <= 60).mean()
    assert found.secure.low < 0.6 < found.secure.high
    cost = ttest_1samp(6 * 100 + 10 * (150 - wind_mw), 0).confidence_interval()
    assert (found.cost.low, found.cost.high) == pytest.approx(cost)
    assert found.by_limit["RoCoF"] == found.secure
    assert found.by_limit["QSS drop"].value == 1
    assert words.verdict(outcome).text.startswith("Falls short of λ = 80%")
    assert StressReport.from_dict(json.loads(json.dumps(outcome.to_dict()))) == outcome


def test_its_own_scenarios_give_back_the_cost_and_are_called_out():
    case, result = solved(small(confidence=1))
    outcome = trial(upload=("own.csv", case.wind.to_csv().encode())).test(case, result)
    assert outcome.assessment.cost.value == pytest.approx(result.cost.total)
    assert outcome.assessment.secure.value == 1
    assert outcome.assessment.standing == "open"
    assert "10 of them repeat the case's own" in outcome.notes[-1]


def test_security_bought_by_shedding_is_said_to_be():
    upload = table([5] * 30 + [50] * 20)
    outcome = trial(upload=upload).test(*solved(one_hour(load_mw=620)))
    assert outcome.assessment.slack == {"shed": {"scenarios": 30, "secure": 30, "most_mw": 15}}
    assert "confirmed only by shedding load" in words.verdict(outcome).text

    outcome = trial(upload=upload).test(*solved(one_hour(load_mw=620, shed_cost="forbidden")))
    assert (outcome.assessment.undispatched, outcome.assessment.secure.value) == (30, 0.4)
    assert "No dispatch exists in 30 scenarios" in words.findings(outcome)[0].text


def test_the_risk_scope_decides_what_is_counted():
    broken = np.zeros((1000, 4), dtype=bool)
    broken[np.arange(120), np.arange(120) % 4] = True
    seen = Observed({"RoCoF": broken}, {"shed": 0.0 * broken}, np.ones(1000))
    day, hour = (Assessment.of(seen, np.full(4, 0.95), hourly, 1) for hourly in (False, True))
    assert (day.secure.value, day.standing) == (0.88, "short")
    assert (hour.secure.value, hour.standing) == (0.97, "holds")
    strict = Assessment.of(seen, np.array([0.95, 0.97, 0.999, 0.95]), True, 1)
    assert (strict.hour, strict.target, strict.standing) == (3, 0.999, "short")


@pytest.mark.parametrize(
    ("upload", "cause"),
    [
        (table([1] * 3), "takes 10 to 10,000 scenarios"),
        (table([1] * 10, column="X"), "has the columns"),
        (table([1] * 9 + [-5]), "days.csv"),
        (table([1] * 9 + [500]), "days.csv.*capacity"),
    ],
)
def test_a_bad_table_is_refused(upload, cause):
    with pytest.raises(CaseError, match=cause):
        ScenarioSource(10, 1, upload).for_test(one_hour())


def test_tuning_and_judging_share_no_scenario():
    for source in (ScenarioSource(20, 1), ScenarioSource(20, 1, table(np.arange(40)))):
        tuning, judging, _ = source.for_tuning(one_hour())
        assert len(tuning) == len(judging) == 20
        assert not set(tuning.wind.ravel()) & set(judging.wind.ravel())


@pytest.mark.exhaustive
def test_tuning_raises_lambda_then_adds_scenarios_and_keeps_the_target():
    outcome, case, result = trial(100).tune(*solved(one_hour(scenarios=5)), solve)
    assert [(s.confidence, s.scenarios) for s in outcome.steps[:2]] == [(0.8, 5), (1, 5)]
    assert outcome.steps[-1].scenarios > 10
    assert outcome.steps[0].standing != "holds"
    assert outcome.steps[outcome.chosen].standing == "holds"
    assert (outcome.assessment.target, case.settings.confidence) == (0.8, 1)
    assert outcome.assessment.standing != "short"
    assert result.cost.total == outcome.steps[-1].cost > outcome.steps[0].cost


def test_tuning_ends_honestly_when_no_schedule_is_stricter():
    case, result = solved(one_hour(units=6))
    outcome, _, kept = trial(upload=table(np.arange(100))).tune(case, result, solve)
    assert "infeasible" in outcome.ending
    assert outcome.steps[-1].cost is None
    assert (kept, outcome.assessment.standing) == (result, "short")


@pytest.mark.exhaustive
def test_tuning_raises_the_hours_that_have_their_own_lambda():
    case = one_hour(risk_scope="hour")
    case = replace_tables(case, hours=case.hours.assign(confidence=0.9))
    outcome, _, _ = trial(upload=table(np.arange(200) % 75)).tune(*solved(case), solve)
    assert outcome.assessment.target == 0.9
    assert outcome.steps[1].confidence == 1
    assert outcome.steps[0].confidence == 0.9


def test_a_stopped_test_gives_no_verdict():
    with pytest.raises(Stopped):
        trial(should_stop=lambda: True).test(*solved(one_hour()))
