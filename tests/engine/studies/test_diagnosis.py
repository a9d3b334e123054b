"""No infeasible result is bare: its causes are true, and its remedies work."""

import csv
import json

import numpy as np
import pytest

from engine import solve
from engine.result_file import from_json, to_json
from engine.studies.diagnosis import Trials, diagnose
from engine.studies.diagnosis.quick import ruled_out
from engine.studies.sweep.points import SweepPoint, to_csv
from engine.system import System
from inertia_desk.commands.summaries import sweep as sweep_summary
from inertia_desk.commands.summaries.solve import summary
from tests.support.cases import FOLDER, case_of, random_case, small
from tests.support.effort import some
from tests.support.plain_model import PlainModel

with (FOLDER / "expected.csv").open(encoding="utf-8") as file:
    INFEASIBLE = [row for row in csv.DictReader(file) if row["optimal_cost"] == "infeasible"]


def day(load, settings, unit=None, **tables):
    """One unit of 100 MW and 1,000 MW·s, with 40 MW of reserve."""
    usual = {
        "unit": "G",
        "p_min_mw": 0,
        "p_max_mw": 100,
        "inertia_s": 10,
        "energy_cost": 10,
        "reserve_max_mw": 40,
    }
    hours = {"hour": range(1, len(load) + 1), "load_mw": load}
    settings = {"damping_per_hz": 0, "delivery_s": 1, **settings}
    return case_of(settings, units=[usual | (unit or {})], load=hours, **tables)


def windy(wind, settings, load=(60, 60), **farm):
    """A farm that gives nothing but wind, which is listed by scenario and hour."""
    rows = [(s, t + 1, mw) for s, series in wind.items() for t, mw in enumerate(series)]
    return day(
        load,
        settings,
        wind_farms=[{"farm": "W", "capacity_mw": 100, "inertia_s": 0, **farm}],
        wind=dict(zip(("scenario", "hour", "W"), zip(*rows, strict=True), strict=True)),
    )


def exists(case):
    """By a model that shares nothing with the engine's."""
    return np.isfinite(PlainModel(case).optimum())


def solves(case):
    return bool(solve(case, threads=1, remedies=False).schedule)


def diagnosed(case, works=solves):
    result = solve(case, threads=1)
    assert result.status == "infeasible"
    diagnosis = result.diagnosis
    assert diagnosis.complete
    assert diagnosis.causes[0].limit != "unknown"
    for remedy in diagnosis.remedies:
        assert works(case.with_settings(**remedy.settings)), remedy
    return diagnosis


def offered(diagnosis):
    return {k: v for r in diagnosis.remedies if len(r.settings) == 1 for k, v in r.settings.items()}


@pytest.mark.parametrize("row", some(INFEASIBLE))
def test_the_known_infeasible_cases_get_a_place_and_a_remedy(row):
    case = small(row["case"], **dict(pair.split("=") for pair in row["settings"].split()))
    diagnosis = solve(case).diagnosis
    assert all(c.hours and c.scenarios and c.shortfall > 0 for c in diagnosis.causes)
    assert diagnosis.remedies
    for remedy in diagnosis.remedies:
        assert solve(case, gap=0.5, **remedy.settings).schedule


def test_rocof_names_the_need_and_the_largest_loss():
    diagnosis = diagnosed(day([50, 50], {"disturbance_mw": 30}))
    (cause,) = diagnosis.causes
    assert cause.text == "Hour 1: the RoCoF limit needs 1.5 GW·s; 1 GW·s can run. Also in hour 2."
    assert (cause.limit, cause.shortfall, cause.unit) == ("rocof", 500, "MW·s")
    assert offered(diagnosis) == {"disturbance_mw": "20", "rocof_limit_hz_s": "0.75"}


@pytest.mark.parametrize(
    ("settings", "limit", "shortfall"),
    [
        ({"disturbance_mw": 45, "rocof_limit_hz_s": 2}, "qss", 5),
        ({"disturbance_mw": 20, "delivery_s": 10, "deadband_hz": 0}, "nadir", 22.5),
        ({"base_reserve_fraction": 0.9}, "base_reserve", 5),
        ({"base_reserve_fraction": 0.9, "shed_cost": "forbidden"}, "base_reserve", 5),
    ],
)
def test_a_lack_of_reserve_is_put_down_to_the_right_limit(settings, limit, shortfall):
    diagnosis = diagnosed(day([10, 50], settings))
    (cause,) = diagnosis.causes
    assert (cause.limit, cause.shortfall) == (limit, pytest.approx(shortfall))
    assert diagnosis.remedies


def test_a_unit_that_is_out_does_not_count_as_supply():
    out = {"unit": ["G"], "hour": [2], "on": [0]}
    diagnosis = diagnosed(day([50, 30], {"shed_cost": "forbidden"}, unit_status=out))
    assert [(c.limit, c.hours, c.shortfall) for c in diagnosis.causes] == [("supply", (2,), 30)]
    assert offered(diagnosis) == {"shed_cost": "10000"}


def test_hours_that_each_fit_the_budget_may_exceed_it_over_the_day():
    wind = {"a": [100, 0], "b": [0, 100], "c": [0, 0], "d": [0, 0]}
    case = windy(wind, {"confidence": 0.75})
    assert solve(case, risk_scope="hour").diagnosis is None
    diagnosis = diagnosed(case)
    budget, rocof = diagnosis.causes
    assert (budget.limit, budget.scenarios, budget.shortfall) == ("risk_budget", ("a", "b"), 0.25)
    assert (rocof.limit, rocof.hours) == ("rocof", (1, 2))
    nearest = {"confidence": "0.5", "wind_inertia_s": "2.5", "disturbance_fraction": "0.2"}
    assert nearest.items() <= offered(diagnosis).items()


def test_virtual_inertia_is_offered_where_it_is_off():
    case = windy({"a": [100, 0]}, {"virtual_inertia": False}, inertia_s=5)
    assert offered(diagnosed(case))["virtual_inertia"] == "true"


def test_a_ramp_that_cannot_follow_is_found_by_the_elastic_solve():
    unit = {"ramp_up_mw_h": 20, "startup_mw": 20}
    (cause,) = diagnosed(day([0, 50], {"shed_cost": "forbidden"}, unit)).causes
    assert cause.limit in {"shedding", "surplus"}
    assert cause.shortfall == pytest.approx(30)


def test_an_overload_names_its_line_and_blames_no_other_ban():
    case = day(
        [20, 50],
        {"shed_cost": "forbidden", "overload_cost": "forbidden"},
        {"bus": "a"},
        buses={"bus": ["a", "b"], "load_mw": [0, 1]},
        lines=[
            {"line": "tie", "from_bus": "a", "to_bus": "b", "reactance_pu": 0.1, "limit_mw": 30}
        ],
    )
    diagnosis = diagnosed(case)
    (cause,) = diagnosis.causes
    assert (cause.limit, cause.hours, cause.shortfall) == ("overload", (2,), pytest.approx(20))
    assert "tie (20 MW over 30)" in cause.text
    assert set(offered(diagnosis)) == {"overload_cost", "shed_cost"}


@pytest.mark.parametrize(
    ("column", "limit"), [("disturbance_mw", "frequency"), ("base_reserve_mw", "base_reserve")]
)
def test_hours_that_a_minimum_time_ties_together_are_named(column, limit):
    """The unit is out in hour 3 and must then rest for two, so it misses hour 2 or hour 4."""
    case = day(
        [50] * 5,
        {},
        {"min_down_h": 2},
        unit_status={"unit": ["G"], "hour": [3], "on": [0]},
        hours={"hour": [2, 4], column: [10, 10]},
    )
    diagnosis = diagnosed(case)
    (cause,) = diagnosis.causes
    assert (cause.limit, cause.hours) == (limit, (2, 3, 4))
    assert 9 < cause.shortfall <= 10
    assert offered(diagnosis) == ({"frequency_security": "false"} if limit == "frequency" else {})


def test_two_faults_get_one_remedy_of_two_changes():
    case = day([50], {"disturbance_mw": 45, "base_reserve_fraction": 0.9})
    (remedy,) = diagnosed(case).remedies
    assert remedy.settings == {"base_reserve_fraction": "0.8", "disturbance_mw": "20"}


@pytest.mark.parametrize("seed", some(range(40)))
def test_random_cases_get_a_cause_and_nearly_the_largest_loss(seed):
    case = random_case(seed, hours=3, units=3, scenarios=3, disturbance_mw=400)
    diagnosis = diagnosed(case, exists)
    if largest := float(offered(diagnosis).get("disturbance_mw", 0)):
        assert not exists(case.with_settings(disturbance_mw=1.03 * largest))


@pytest.mark.parametrize("seed", some(range(6), 2))
def test_the_quick_checks_never_rule_out_a_case_that_has_a_schedule(seed):
    case = random_case(seed, hours=3, units=3, scenarios=3)
    for loss in range(0, 400, 2):
        if ruled_out(System(case).with_loss(loss)):
            assert not exists(case.with_settings(disturbance_mw=loss))
            return
    pytest.fail("no loss was ruled out")


def test_a_stop_keeps_the_quick_causes_and_offers_nothing_unconfirmed():
    stages = []
    result = solve(
        day([50], {"disturbance_mw": 30}),
        on_progress=lambda now: stages.append((now.stage, now.upper_bound)),
        should_stop=lambda: any("why" in stage for stage, _ in stages),
    )
    assert result.status == "infeasible"
    assert result.diagnosis.causes[0].limit == "rocof"
    assert (result.diagnosis.remedies, result.diagnosis.complete) == ((), False)


@pytest.mark.parametrize("seconds", [0, 60])
def test_no_time_or_a_failing_solver_still_leaves_a_cause(seconds):
    case = day([0, 50], {"shed_cost": "forbidden"}, {"ramp_up_mw_h": 20, "startup_mw": 20})
    diagnosis = diagnose(case, Trials(lambda *_: None, seconds, lambda: False), with_remedies=True)
    assert [cause.limit for cause in diagnosis.causes] == ["unknown"]
    assert (diagnosis.remedies, diagnosis.complete) == ((), False)


def test_the_diagnosis_is_stored_and_printed_and_its_trials_stay_unseen():
    case, schedules, progress = day([50], {"disturbance_mw": 30}), [], []
    result = solve(case, on_schedule=schedules.append, on_progress=progress.append)
    assert schedules == []
    assert {now.upper_bound for now in progress} == {None}
    assert from_json(to_json(result)).diagnosis == result.diagnosis
    content = json.loads(to_json(result))
    del content["diagnosis"]
    assert from_json(json.dumps(content)).diagnosis is None
    text = summary(case, result)
    assert "Hour 1: the RoCoF limit needs" in text
    assert "--set disturbance_mw=20 " in text


def test_a_sweep_row_names_the_first_cause():
    case = day([50], {"disturbance_mw": 45})
    diagnosis = solve(case, remedies=False).diagnosis
    assert (len(diagnosis.causes), diagnosis.remedies) == (2, ())
    points = [SweepPoint("disturbance_mw", case.settings, "infeasible", None, diagnosis)]
    (row,) = csv.DictReader(to_csv(points).splitlines())
    assert row["cause"] == diagnosis.causes[0].text
    assert row["cause"] in sweep_summary.summary(points, "")
