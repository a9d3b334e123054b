import json
import math

import numpy as np
import pytest

import engine
from engine import CaseError, solve
from engine.options import METHODS
from engine.result_file import from_json, to_json
from tests.support.cases import case_of, small

UNIT = {"unit": "G", "p_max_mw": 100, "inertia_s": 5, "energy_cost": 10, "reserve_max_mw": 20}


def day(load, settings=None, **unit):
    hours = range(1, len(load) + 1)
    farms = {"farm": [], "capacity_mw": []}
    units = [{**UNIT, **unit}]
    return case_of(settings, units=units, wind_farms=farms, load={"hour": hours, "total": load})


@pytest.fixture(scope="module")
def result():
    return solve(small(), confidence=0.8, gap=0.002)


def test_public_names_resolve():
    assert all(getattr(engine, name) for name in engine.__all__)
    assert not hasattr(engine, "System")


def test_result_has_tables_and_the_settings_used(result):
    assert result.commitment.shape == (6, 6)
    assert result.commitment.columns.tolist() == [1, 2, 3, 4, 5, 6]
    assert result.virtual_inertia.index.tolist() == ["W1", "W2", "W3"]
    assert result.settings.confidence == 0.8
    assert list(result.waived.values()) == [[1, 2, 3, 4, 5, 6]] * 2
    assert result.lower_bound <= 128593.92 <= result.cost.total + 0.01
    assert result.gap <= 0.002


def test_result_file_round_trips(result):
    text = to_json(result)
    content = json.loads(text)
    assert content["cost"]["total"] == pytest.approx(sum(content["cost"].values()) / 2)
    assert content["commitment"]["G1"] == result.commitment.loc["G1"].tolist()
    assert to_json(from_json(text)) == text


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("{", "not JSON"),
        ("{}", "format_version"),
        ("[]", "laid out"),
        ('{"format_version": 9}', "9"),
    ],
)
def test_other_text_is_refused_as_a_result(text, cause):
    with pytest.raises(ValueError, match=cause):
        from_json(text)


def test_a_drop_without_bound_is_null_in_the_file():
    result = solve(
        day([50], {"frequency_security": False, "damping_per_hz": 0, "disturbance_mw": 30})
    )
    (frequency,) = json.loads(to_json(result))["frequency"].values()
    assert frequency["nadir_hz"] == [None]
    assert from_json(to_json(result)).schedule.frequency.nadir_hz[0, 0] == math.inf


@pytest.mark.parametrize("method", METHODS)
def test_stop_keeps_the_best_schedule_with_its_true_gap(method):
    seen = []
    result = solve(
        small(), method=method, gap=0, on_schedule=seen.append, should_stop=lambda: bool(seen)
    )
    assert result.status == "stopped"
    assert result.cost.total == seen[-1].cost.total >= 128958.01
    assert result.lower_bound <= 128958.03
    assert result.gap == pytest.approx(1 - result.lower_bound / result.cost.total)


@pytest.mark.parametrize("method", METHODS)
def test_time_can_run_out_before_any_schedule(method):
    result = solve(small(), method=method, time_limit=1e-6)
    assert (result.status, result.cost, result.gap) == ("time_limit", None, None)
    assert from_json(to_json(result)).commitment.empty


def test_bounds_only_close():
    steps = []
    solve(small("small_c"), gap=1e-4, on_progress=steps.append)
    lower = [step.lower_bound for step in steps if step.lower_bound]
    upper = [step.upper_bound for step in steps if step.upper_bound]
    assert lower == sorted(lower)
    assert upper == sorted(upper, reverse=True)
    assert lower[-1] <= 96584.17 <= upper[-1] + 0.02


def test_a_listener_that_fails_is_not_swallowed():
    with pytest.raises(ZeroDivisionError):
        solve(small(), method="extensive", on_schedule=lambda _: 1 / 0)


@pytest.mark.parametrize("method", METHODS)
def test_quarter_hours_scale_costs_and_ramps(method):
    case = day(
        [40, 60, 60],
        {"step_minutes": 15},
        ramp_up_mw_h=40,
        no_load_cost=8,
        initial_h=5,
        initial_mw=40,
    )
    result = solve(case, method=method, gap=0, shed_cost=15)
    assert result.schedule.dispatch.shed_mw[0].tolist() == pytest.approx([0, 10, 0])
    assert result.cost.generation == pytest.approx((150 * 10 + 3 * 8) / 4)
    assert result.cost.shedding == pytest.approx(10 * 15 / 4)


@pytest.mark.parametrize("method", METHODS)
def test_a_day_with_no_load_costs_nothing(method):
    result = solve(day([0, 0], no_load_cost=5), method=method)
    assert (result.status, result.cost.total, result.gap) == ("optimal", 0, 0)


@pytest.mark.parametrize("method", METHODS)
def test_forbidden_shedding_makes_a_short_day_infeasible(method):
    assert solve(day([120]), method=method).cost.shedding == pytest.approx(20 * 10_000)
    assert solve(day([120]), method=method, shed_cost="forbidden").status == "infeasible"


@pytest.mark.parametrize("rate", [1e4, 1e-9])
def test_the_currency_does_not_matter(rate):
    case = small("small_c")
    units, farms = case.units.drop(columns="bus"), case.wind_farms.drop(columns="bus")
    for table in (units, farms):
        table[table.filter(like="cost").columns] *= rate
    settings = {k: v for k, v in case.settings.to_dict().items() if v is not None}
    tables = {"units": units, "wind_farms": farms, "load": case.load, "wind": case.wind}
    dear = case_of(
        {**settings, "shed_cost": 1e4 * rate}, **{k: t.reset_index() for k, t in tables.items()}
    )
    assert solve(dear, gap=1e-6).cost.total == pytest.approx(96584.16 * rate, rel=2e-6)


def test_a_confidence_that_waives_nothing_is_pointed_out():
    result = solve(small(), confidence=0.95, gap=0.05)
    assert "acts as 1" in result.notes[0]
    assert not np.any(result.schedule.waived)


@pytest.mark.parametrize("option", [{"gap": 5}, {"method": "x"}, {"threads": 0}, {"time_limit": 0}])
def test_bad_options_are_named(option):
    with pytest.raises(ValueError, match=next(iter(option)).replace("_", " ")):
        solve(small(), **option)


def test_a_misspelt_setting_is_named():
    with pytest.raises(CaseError, match="confidence"):
        solve(small(), confidance=0.9)
