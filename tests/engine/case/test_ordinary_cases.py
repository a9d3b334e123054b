"""What people write without a second thought, each with its value worked by hand."""

import pytest

from engine import solve
from engine.case import CaseError
from engine.review.independent_check import checked
from tests.support.cases import case_of

UNIT = {"p_max_mw": 200, "inertia_s": 5, "reserve_max_mw": 0}
CHEAP, DEAR = UNIT | {"unit": "A", "energy_cost": 10}, UNIT | {"unit": "B", "energy_cost": 40}
TWO_BUSES = {
    "buses": {"bus": ["n", "s"]},
    "lines": [{"line": "L", "from_bus": "n", "to_bus": "s", "reactance_pu": 0.1, "limit_mw": 30}],
}


def total(*mw):
    return {"hour": range(1, len(mw) + 1), "total": mw}


def solved(case, method="fast"):
    result = solve(case, gap=1e-7, threads=1, method=method)
    assert list(checked(case, result).violations()) == []
    return result


def test_a_blank_ramp_is_no_limit_at_short_steps():
    case = case_of({"step_minutes": 5}, units=[CHEAP, DEAR], load=total(0, 180, 0, 60))
    assert solved(case).cost.total == pytest.approx(240 / 12 * 10)


def test_an_outage_within_the_minimum_up_time_is_solved_and_noted():
    tripped = CHEAP | {"initial_h": 1, "min_up_h": 8, "initial_mw": 150, "shutdown_mw": 20}
    status = [{"unit": "A", "hour": 2, "on": False}]
    result = solved(case_of(units=[tripped, DEAR], load=total(150, 90, 50), unit_status=status))
    assert result.cost.total == pytest.approx(1500 + 3600 + 500)
    assert any("overrides" in note and "A in hour 2" in note for note in result.notes)


def test_a_unit_that_must_run_rests_first():
    resting = DEAR | {"must_run": True, "initial_h": -1, "min_down_h": 3, "p_min_mw": 10}
    result = solved(case_of(units=[CHEAP, resting], load=total(50, 50, 50)))
    assert result.commitment.loc["B"].tolist() == [0, 0, 1]
    assert "B must run, but only after min_down_h is served." in result.notes


@pytest.mark.parametrize("method", ["fast", "extensive"])
def test_a_bus_may_feed_in_and_is_never_shed(method):
    load = {"hour": [1, 2, 3], "n": [100, 100, 300], "s": [20, -15, -40]}
    settings = {"shed_cost": 1000, "overload_cost": 500}
    result = solved(case_of(settings, units=[CHEAP | {"bus": "n"}], load=load, **TWO_BUSES), method)
    assert result.cost.total == pytest.approx(10 * (120 + 85 + 200) + 60 * 1000 + 10 * 500)
    assert any("negative at s" in note for note in result.notes)


def test_a_line_can_be_closed_or_shifted_for_an_hour():
    lines = [TWO_BUSES["lines"][0], TWO_BUSES["lines"][0] | {"line": "M", "limit_mw": None}]
    hours = {"line": ["L", "L"], "hour": [2, 3], "limit_mw": [0, None], "shift_deg": [None, 1.8]}
    case = case_of(
        units=[CHEAP | {"bus": "n"}, DEAR | {"bus": "s"}],
        load={"hour": [1, 2, 3], "s": 100},
        **TWO_BUSES | {"lines": lines, "line_hours": hours},
    )
    # 1.8 degrees on 0.1 p.u. put 10π MW more on M than on L.
    sent_mw = 60 + 0 + (60 + 31.415927)
    assert solved(case).cost.total == pytest.approx(300 * 40 - 30 * sent_mw)


def test_shedding_that_is_cheaper_than_a_unit_is_warned_of():
    curve = {"unit": "A", "output_mw": [0, 100, 200], "cost_per_h": [0, 1000, 4500]}
    case = case_of({"shed_cost": 30}, units=[CHEAP, DEAR], load=total(150), cost_curves=curve)
    assert any("below the cost of B, A (up to 40)" in note for note in solved(case).notes)
    assert not any("shed_cost" in note for note in solved(case.with_settings(shed_cost=41)).notes)


def test_rounding_is_taken_out_with_a_note():
    mw = [20, 47.3, 81.9, 200]
    case = case_of(
        units=[CHEAP | {"p_min_mw": 20}],
        load=total(60, 100),
        cost_curves={"unit": "A", "output_mw": mw, "cost_per_h": [round(17.33 * p, 2) for p in mw]},
        renewables=[{"plant": "sun"}],
        renewable_output={"hour": [1, 2], "sun": [-0.02, 10]},
        wind_farms=[{"farm": "W", "capacity_mw": 50}],
        wind={"scenario": "s", "hour": [1, 2], "W": [-1e-9, 0]},
    )
    assert [note.partition(":")[0] for note in case.notes] == [
        "wind",
        "renewable_output",
        "cost_curves",
    ]
    assert solved(case).cost.total == pytest.approx(150 * 17.33, abs=0.01)


def test_a_curve_that_truly_bends_the_wrong_way_is_refused():
    curve = {"unit": "A", "output_mw": [0, 100, 200], "cost_per_h": [0, 1001, 2000]}
    with pytest.raises(CaseError, match="not convex"):
        case_of(units=[CHEAP], load=total(50), cost_curves=curve)


def test_a_condenser_gives_inertia_with_no_output():
    condenser = DEAR | {"p_max_mw": 0, "rating_mva": 250, "no_load_cost": 50}
    unit = CHEAP | {"reserve_max_mw": 100}
    case = case_of({"disturbance_mw": 40, "delivery_s": 2}, units=[unit, condenser], load=total(90))
    assert solved(case).cost.total == pytest.approx(950)


def test_a_unit_that_spins_with_no_output_is_pointed_out():
    hours = [{"unit": "A", "hour": 1, "p_max_mw": 0}]
    notes = solved(case_of(units=[CHEAP, DEAR], load=total(50), unit_hours=hours)).notes
    assert any("A can give no output but may stay on" in note for note in notes)


@pytest.mark.parametrize("method", ["fast", "benders"])
def test_wind_and_other_plants_run_in_the_order_of_their_prices(method):
    case = case_of(
        {"frequency_security": False},
        units=[CHEAP],
        load=total(30, 60, 100),
        renewables={"plant": ["sun", "peat", "old"], "energy_cost": [-2, 25, 4]},
        renewable_output={"hour": [1, 2, 3], "sun": 20, "peat": 20, "old": 20},
        wind_farms=[{"farm": "W", "capacity_mw": 50, "energy_cost": 3}],
        wind={"scenario": "s", "hour": [1, 2, 3], "W": 30},
    )
    assert solved(case, method).cost.total == pytest.approx(-2 * 60 + 3 * 70 + 4 * 30 + 10 * 30)
