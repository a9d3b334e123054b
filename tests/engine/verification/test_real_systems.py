"""Each rule of a real system is checked: a true result passes, and one that is altered fails."""

import json
from functools import reduce
from operator import getitem

import numpy as np
import pytest

from engine.case import replace_tables
from engine.result_file import from_json, to_json
from engine.verification import ResultError, verify
from tests.support.island import island, reviewed


@pytest.fixture(scope="module")
def review():
    return island()


def found(review, changes=None, case=None):
    content = json.loads(to_json(review.result))
    for path, value in (changes or {}).items():
        *way, last = (
            int(key) if key.isdigit() else key for key in path.replace("*", "s1").split("/")
        )
        reduce(getitem, way, content)[last] = value
    return "\n".join(verify(case or review.case, content).violations())


def test_the_true_result_passes_with_every_entry_read(review):
    outcome = verify(review.case, json.loads(to_json(from_json(to_json(review.result)))))
    states = {check.name: check.state for check in outcome.checks}
    assert [name for name, state in states.items() if state != "Passed"] == ["Optimality"]
    assert {"Trips", "Line outages", "Stores", "Links", "Groups"} <= states.keys()


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"dispatch/*/level_mwh/Battery/1": 121}, "its level is 1 MWh above full"),
        ({"dispatch/*/level_mwh/Battery/4": 29}, "its level is 1 MWh below the least allowed"),
        ({"dispatch/*/charge_mw/Battery/0": 71}, "charge is 1 MW above its rating"),
        ({"dispatch/*/charge_mw/Battery/0": 5.5}, "away from what its flows leave"),
        (
            {"dispatch/*/charge_mw/Battery/0": 70, "dispatch/*/discharge_mw/Battery/0": 9},
            "overlap by 7 MW",
        ),
        ({"dispatch/*/store_reserve_mw/Battery/0": 170}, "more than its rating"),
        (
            {
                "dispatch/*/store_reserve_mw/Battery/0": 80,
                "dispatch/*/response_mw/Fast/Battery/0": 80,
            },
            "it lacks 3.2 MWh behind its response",
        ),
        ({"dispatch/*/response_mw/Fast/W1/0": 500}, "farm 'W1': Fast is"),
        ({"dispatch/*/link_mw/Cable/0": -51}, "link 'Cable': flow is 1 MW below its least"),
        (
            {"dispatch/*/link_reserve_mw/Cable/0": 1},
            "link 'Cable': reserve is 1 MW more than it may",
        ),
        ({"dispatch/*/market_mw/Demand/0": 31}, "1 MW more is bought than is for sale"),
        ({"dispatch/*/holding_mw/Fast/0": 1}, "product 'Fast': the holding (MW) is reported as 1 "),
        ({"dispatch/*/outage_overload_mw/0": 1}, "overload after outages (MW) is reported as 1 "),
        ({"dispatch/*/output_mw/G1/3": 151}, "hour 4, unit 'G1': output and reserve are"),
        (
            {"trips/*/nadir_hz/0": 0.1},
            "the drop at the nadir after the worst trip (Hz) is reported",
        ),
        ({f"commitment/G{n}/2": 0 for n in (4, 5, 6)}, "hour 3, group 'East': 1 too few"),
        ({"settings/inertia_floor_mws": 30_000}, "MW·s below the floor"),
        ({"settings/snsp_limit": 0.1}, "non-synchronous supply is"),
        ({"settings/nadir_limit_hz": 0.5}, "Trips: scenario"),
        (
            {"settings/virtual_inertia": False, "storage_inertia/Battery/0": 1},
            "store 'Battery': provides",
        ),
    ],
)
def test_an_altered_result_fails(review, changes, expected):
    assert expected in found(review, changes)


@pytest.mark.parametrize(
    ("table", "row", "column", "value", "expected"),
    [
        ("products", "Fast", "max_mw", 1, "product 'Fast':"),
        ("products", "Fast", "trigger_hz", 0.5, "the drop at the nadir"),
        ("products", "Fast", "delay_s", 1, "the drop at the nadir"),
        ("units", "G1", "rating_mva", 300, "Stored energy"),
        ("units", "G2", "can_trip", False, "after the worst trip"),
        ("unit_hours", ("G3", 3), "energy_cost", 16, "the part 'generation'"),
        ("lines", "L7", "emergency_mw", 10, "line 'L7': flow is"),
        ("lines", "L7", "shift_deg", 60, "Line flows"),
    ],
)
def test_it_fails_against_another_case(review, table, row, column, value, expected):
    rows = review.case.table(table)
    rows.loc[row, column] = value
    assert expected in found(review, case=replace_tables(review.case, **{table: rows}))


def test_a_product_missing_from_the_file_is_not_passed_over(review):
    with pytest.raises(ResultError, match="no entry 'G7'"):
        found(review, {"dispatch/*/response_mw/Fast": {}})


def test_flows_after_an_outage_are_those_of_the_network_without_the_line(review):
    lines = review.case.lines.assign(emergency_mw=60.0, shift_deg=[0, 3, 0, 0, 0, 0, -2, 0])
    tight = reviewed(replace_tables(review.case, lines=lines).with_settings(overload_cost=1), 0.05)
    dispatch, worst_mw = tight.schedule.dispatch, np.zeros(tight.flows_mw.shape)
    for lost in range(len(lines)):
        without = replace_tables(
            tight.case, lines=lines.drop(lines.index[lost]), line_hours=lines[:0]
        )
        after_mw = np.insert(type(tight.system)(without).flows_mw(dispatch), lost, 0, axis=2)
        worst_mw = np.maximum(worst_mw, np.abs(after_mw))
    assert dispatch.outage_overload_mw.min() > 0
    assert dispatch.outage_overload_mw == pytest.approx((worst_mw - 60).clip(0).sum(axis=2))
    assert tight.outage_loading().peak_mw == pytest.approx(worst_mw.max(axis=0))
    assert found(tight) == ""
