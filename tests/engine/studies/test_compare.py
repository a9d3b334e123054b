from dataclasses import replace

import pandas as pd
import pytest

from engine.results.cost import Cost
from engine.studies.compare.differences import (
    commitment_changes,
    cost_difference,
    differing_settings,
    differing_tables,
    same_system,
)
from engine.studies.compare.digest import digest


@pytest.fixture(scope="module")
def base(solved):
    return solved()


@pytest.fixture(scope="module")
def found(base):
    return digest(*base[1:])


@pytest.mark.parametrize(
    ("first", "second", "significant"),
    [
        ((99, 100), (101, 102), True),
        ((99, 100), (99.5, 102), False),
        ((90, 100), (100.5, 101), True),  # the cheaper run's own gap cannot close the difference
        ((100, 100), (100, 100), False),
        ((99, 100), (None, 150), False),
        ((-102, -101), (-100, -99), True),
    ],
)
def test_a_difference_is_significant_only_if_the_bounds_prove_it(found, first, second, significant):
    a, b = (
        replace(found, lower_bound=bound, cost=Cost(cost, 0, 0, 0, 0, 0, 0))
        for bound, cost in (first, second)
    )
    assert cost_difference(a, b).amount == -cost_difference(b, a).amount == second[1] - first[1]
    assert cost_difference(a, b).significant is cost_difference(b, a).significant is significant


def test_the_trajectory_kept_is_the_deepest_that_is_not_waived(base, found):
    schedule = base[2].schedule
    assert schedule.waived[1].all()
    assert found.security.worst_response.nadir_hz() == pytest.approx(schedule.frequency.nadir_hz[0])
    assert found.units_running == [1, 1]


def test_settings_and_tables_that_differ_are_named(solved, base):
    case = base[0]
    other, *_ = solved(
        {"wind_farms": "farm,bus,capacity_mw\nW,n,900", "load": "hour,total\n1,400\n2,510"},
        confidence=1,
        name="Another",
    )
    assert differing_settings([case.settings, case.settings, other.settings]) == ["confidence"]
    assert differing_tables(case, case.with_settings(confidence=1)) == {}
    assert differing_tables(case, other) == {
        "wind_farms": "capacity_mw of W",
        "load": "1 of 2 values (total)",
    }


def test_a_unit_that_one_schedule_lacks_counts_as_off():
    before = pd.DataFrame([[1, 0], [1, 1]], index=["G1", "G2"])
    after = pd.DataFrame([[0, 1], [1, 0]], index=["G3", "G1"])
    changes = commitment_changes(before, after)
    assert changes.T.to_dict("list") == {"G1": [0, 0], "G2": [-1, -1], "G3": [0, 1]}


def test_other_units_or_hours_make_another_system(found):
    assert same_system(found, found)
    assert not same_system(found, replace(found, status=found.status.rename({"G": "H"})))
    assert not same_system(found, replace(found, status=found.status.reindex(columns=[1, 2, 3])))
