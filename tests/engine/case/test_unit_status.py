import highspy
import numpy as np
import pandas as pd
import pytest

from engine import solve
from engine.case import CaseError, case_from_frames, replace_tables
from engine.case.checks.status import UnitStatus
from engine.options import METHODS
from engine.review.independent_check import checked
from tests.support.cases import random_case, small
from tests.support.effort import some
from tests.support.plain_model import PlainModel, add_unit_output, add_unit_rules, new_lp

UNIT = {"unit": "G", "p_max_mw": 400, "inertia_s": 5, "energy_cost": 25, "reserve_max_mw": 60}
RAMPING = {"initial_h": 9, "initial_mw": 400, "shutdown_mw": 100, "ramp_down_mw_h": 100}


def with_status(entries, **unit):
    return case_from_frames(
        {
            "units": pd.DataFrame([UNIT | unit]),
            "load": pd.DataFrame({"hour": range(1, 9), "total": 100}),
            "unit_status": pd.DataFrame(entries, columns=["unit", "hour", "on"]),
        }
    )


@pytest.mark.parametrize(
    ("entries", "unit", "cause"),
    [
        ([("g1", 1, 1)], {}, "not in the units table"),
        ([("G", 9, 1)], {}, "past the load table's last hour"),
        ([("G", 1, None)], {}, "is not one of true, false"),
        ([("G", 1, 1), ("G", 1, 0)], {}, "repeats the unit and hour of row 2"),
        ([("G", 2, 1)], {"initial_h": -1, "min_down_h": 3}, "keeps it off through hour 2"),
        ([("G", 3, 0), ("G", 4, 1)], {"must_run": True, "min_down_h": 2}, "off through hour 4"),
        ([("G", 2, 1), ("G", 3, 0), ("G", 5, 1)], {"min_down_h": 3}, "no earlier than hour 3"),
    ],
)
def test_a_conflict_is_named(entries, unit, cause):
    with pytest.raises(CaseError, match=cause) as error:
        with_status(entries, **unit)
    assert [(f.table, f.row) for f in error.value.faults] == [("unit_status", len(entries) + 1)]


@pytest.mark.parametrize(
    ("out", "unit", "trips"),
    [
        ([3, 4, 7], {"must_run": True}, [3, 7]),
        ([3, 5], {"must_run": True, "min_down_h": 3}, [3]),
        ([2], {"initial_h": 1, "min_up_h": 3}, [2]),
        ([3], {"initial_h": 1, "min_up_h": 3}, []),
        ([3], RAMPING, [3]),
        ([4], RAMPING, []),
        ([1], RAMPING | {"ramp_down_mw_h": None}, [1]),
        ([8], RAMPING | {"ramp_down_mw_h": 0}, [8]),
    ],
)
def test_an_outage_overrides_only_what_cannot_be_kept(out, unit, trips):
    case = with_status([("G", hour, 0) for hour in out], **unit)
    assert case.trips == [("G", hour) for hour in trips]
    derated = pd.DataFrame({"unit": "G", "hour": out, "p_min_mw": 1, "p_max_mw": 0})
    assert replace_tables(case, unit_status=pd.DataFrame(), unit_hours=derated).trips == case.trips


def test_another_step_length_is_checked_again():
    case = with_status([("G", 3, 1)], initial_h=-1, min_down_h=3)
    with pytest.raises(CaseError, match="through hour 4"):
        case.with_settings(step_minutes=30)


@pytest.mark.parametrize("seed", some(range(40), {1}))
def test_outages_cost_what_they_do_in_a_plain_model_and_pass_the_check(seed):
    case, rng = (
        random_case(seed, hours=6, scenarios=2, frequency_security=False),
        np.random.default_rng(seed),
    )
    units = case.units.assign(must_run=[True, True, False, False])
    out = [
        (name, hour, False) for name in units.index for hour in rng.choice(6, 2, replace=False) + 1
    ]
    case = replace_tables(
        case.with_settings(
            shed_cost=500, overload_cost=40, curtailment_cost=0, base_reserve_fraction=0
        ),
        units=units,
        hours=pd.DataFrame(),
        unit_status=pd.DataFrame(out, columns=["unit", "hour", "on"]),
    )
    assert case.trips
    for method in ("fast", "extensive"):
        result = solve(case, method=method, gap=1e-7, threads=1)
        assert result.cost.total == pytest.approx(PlainModel(case).optimum(), rel=1e-6)
        assert list(checked(case, result).violations()) == []


@pytest.mark.parametrize("seed", some(range(4), 2))
def test_faults_and_trips_are_just_what_a_plain_model_cannot_keep(seed):
    rng, hours, step_h = np.random.default_rng(seed), 8, [1, 0.5][seed % 2]
    case, outcomes = (
        random_case(seed, units=30, step_minutes=60 * step_h, reserve_in_ramps=False),
        set(),
    )
    units = case.units.reset_index()
    for unit in units.itertuples():
        chosen = rng.choice(hours, 4, replace=False) + 1
        entries = pd.DataFrame({"unit": unit.unit, "hour": chosen, "on": rng.random(4) < 0.5})
        lp = new_lp()
        status = add_unit_rules(lp, unit, hours, step_h)
        add_unit_output(lp, unit, status, step_h)
        for hour, on in zip(entries.hour, entries.on, strict=True):
            lp.addConstr(status[0][hour - 1] == int(on))
        lp.run()
        possible = lp.getModelStatus() == highspy.HighsModelStatus.kOptimal
        walked = UnitStatus(units, entries, pd.DataFrame(), case.settings)
        assert possible == (not [*walked.faults, *walked.trips]) or unit.must_run
        outcomes.add(possible)
    assert outcomes == {True, False}


@pytest.mark.parametrize("methods", some([("fast", "extensive"), METHODS]))
def test_the_methods_keep_the_status_at_one_cost(methods):
    case = small(scenarios=2)
    free = solve(case, gap=0, threads=1)
    last = free.commitment.iloc[:, -1]
    flipped = {last.idxmax(): False, last.idxmin(): True}
    status = pd.DataFrame({"unit": list(flipped), "hour": 6, "on": list(flipped.values())})
    fixed = replace_tables(case, unit_status=status)
    results = [solve(fixed, method=m, gap=1e-6, threads=1, parent=free) for m in methods]
    for result in results:
        assert result.commitment.loc[list(flipped), 6].tolist() == [0, 1]
        assert result.cost.total == pytest.approx(results[0].cost.total, rel=1e-5)
        assert result.cost.total > free.cost.total
