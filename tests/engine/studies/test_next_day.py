"""A day's end as the next day's start."""

import numpy as np
import pandas as pd
import pytest

from engine import solve
from engine.case import CaseError, replace_tables
from engine.review.matching import review_of
from engine.studies.next_day import hand_over
from tests.support.cases import case_of


@pytest.fixture(scope="module")
def day():
    """Four half hours. Base follows the wind, and the other units are fixed or too dear."""
    case = case_of(
        {"name": "Day", "step_minutes": 30, "frequency_security": False},
        units={
            "unit": ["base", "late", "idle", "broken", "unknown"],
            "p_min_mw": 10,
            "p_max_mw": 200,
            "inertia_s": 5,
            "energy_cost": [10, 50, 90, 90, 90],
            "reserve_max_mw": 0,
            "initial_h": [30, -5, -7, 3, np.nan],
        },
        unit_status={
            "unit": ["late"] * 3 + ["broken"] * 4,
            "hour": [2, 3, 4, 1, 2, 3, 4],
            "on": [True] * 3 + [False] * 4,
        },
        wind_farms={"farm": ["W"], "capacity_mw": 100},
        load={"hour": [1, 2, 3, 4], "total": 150},
        wind={"scenario": [*"aaaabbbb"], "hour": [1, 2, 3, 4] * 2, "W": [20] * 4 + [60] * 4},
        scenarios={"scenario": ["a", "b"], "probability": [0.25, 0.75]},
    )
    return review_of(case, solve(case, threads=1))


def test_time_accumulates_and_the_old_day_s_fixed_hours_go(day):
    version = hand_over(day)
    assert version.case.units.initial_h.tolist() == [32, 1.5, -9, -2, -2]
    assert version.case.units.initial_mw.tolist() == pytest.approx([90, 10, 0, 0, 0])
    assert version.case.unit_status.empty
    told = " ".join(version.consequences)
    assert "broken out in hours 1–4, late forced on in hours 2–4" in told
    assert "free to start once rested: broken" in told
    assert "only the day counts for unknown" in told


def test_a_second_hand_over_adds_to_the_first(day):
    second = hand_over(day).case
    third = hand_over(review_of(second, solve(second, threads=1))).case
    assert (third.name, third.units.initial_h["base"]) == ("Day; day 3", 34)


def test_one_scenario_s_output_can_be_taken(day):
    assert hand_over(day, scenario="a").case.units.initial_mw["base"] == pytest.approx(120)
    with pytest.raises(CaseError, match="'c' is not one of the run's"):
        hand_over(day, scenario="c")


def test_another_case_keeps_its_own_limits_units_and_fixed_hours(day):
    units = day.case.units.rename({"idle": "new"})
    units.loc["base", "p_max_mw"] = 80
    version = hand_over(day, replace_tables(day.case, units=units.iloc[::-1]))
    assert version.case.units.initial_mw["base"] == 80
    assert version.case.units.initial_h[["base", "new"]].tolist() == [32, -7]
    assert version.case.unit_status.equals(day.case.unit_status)
    assert "within the next day's limits for base" in " ".join(version.consequences)


def test_a_next_day_that_cannot_follow_is_refused(day):
    needed = pd.DataFrame({"unit": ["broken"], "hour": 1, "on": True})
    units = day.case.units.assign(min_down_h=3)
    with pytest.raises(CaseError, match="next day's unit_status, column on: broken cannot be on"):
        hand_over(day, replace_tables(day.case, units=units, unit_status=needed))
    strangers = replace_tables(day.case, units=units.rename(str.upper), unit_status=needed[:0])
    with pytest.raises(CaseError, match="has none of the run's units"):
        hand_over(day, strangers)
