"""A true result is altered, or its case is, and the check that should catch it does."""

import copy
import json
import math
from functools import reduce
from operator import getitem
from pathlib import Path

import pytest

from engine.case import read_case, replace_tables
from engine.verification import ResultError, parse, verify

V1 = Path(__file__).parents[2] / "fixtures" / "v1"
CASE = read_case(V1 / "case")
TRUE = json.loads((V1 / "result.json").read_text(encoding="utf-8"))
GONE = object()


def altered(path, change):
    """`change` is added to a number; a function is applied; anything else replaces the entry."""
    content = copy.deepcopy(TRUE)
    *way, last = (int(key) if key.isdigit() else key for key in path.split("/"))
    holder = reduce(getitem, way, content)
    if change is GONE:
        del holder[last]
    elif callable(change):
        holder[last] = change(holder[last])
    else:
        holder[last] = holder[last] + change if type(change) is float else change
    return content


def found(content=TRUE, case=CASE):
    return "\n".join(verify(case, content).violations())


def edited(table, row, column, value):
    frame = getattr(CASE, table)
    frame.loc[row, column] = value
    return replace_tables(CASE, **{table: frame})


def test_the_true_result_passes():
    assert verify(CASE, TRUE).passed


CALM = "dispatch/calm"
ALTERATIONS = [
    ("commitment/Coal/1", 0, "Fixed choices: hour 2, unit 'Coal': is off, but must run"),
    ("commitment/Gas/0", 1, "hour 1, unit 'Gas': runs, but unit_status takes it out"),
    ("commitment/Gas/2", 0, "hour 3, unit 'Gas': is off, but unit_status forces it on"),
    ("commitment/Coal/1", -0.5, "its state is 0.5 away from both 0 and 1"),
    ("settings/virtual_inertia", False, "farm 'Cape': provides virtual inertia, which is"),
    ("commitment/Gas", [0, 0, 1, 0], "Minimum times: hour 4, unit 'Gas': stops 1 h short"),
    ("commitment/Oil", [0, 0, 0, 0], "hour 1, unit 'Oil': stops 1.5 h short of its minimum up"),
    ("commitment/Oil", [1, 1, 0, 1], "hour 4, unit 'Oil': starts 1 h short of its minimum down"),
    (f"{CALM}/output_mw/Coal/1", 99, "scenario 'calm', hour 2, unit 'Coal': output is 1 MW below"),
    (f"{CALM}/output_mw/Gas/0", 0.001, "unit 'Gas': output and reserve are 0.001 MW above"),
    (f"{CALM}/output_mw/Coal/0", 361, "hour 1, unit 'Coal': rises 1 MW more than its ramp"),
    (f"{CALM}/output_mw/Coal/0", 108, "hour 1, unit 'Coal': falls 2 MW more than its ramp"),
    (f"{CALM}/output_mw/Gas", [0, 123, 123, 123], "unit 'Gas': starts"),
    (f"{CALM}/wind_mw/Cape/0", 500.0, "farm 'Cape': output and reserve are"),
    (f"{CALM}/wind_mw/Cape/0", -1, "farm 'Cape': output is 1 MW below zero"),
    (f"{CALM}/curtailed_mw/0", 0.001, "hour 1: curtailment (MW) is reported as"),
    (f"{CALM}/renewable_mw/Weir/0", 4, "plant 'Weir': output is 1 MW below its least"),
    (f"{CALM}/renewable_mw/Weir/0", 22, "plant 'Weir': output is 2 MW more than is available"),
    (f"{CALM}/output_mw/Coal/2", 1e-4, "Balance: scenario 'calm', hour 3: supply is 0.0001"),
    (f"{CALM}/output_mw/Coal/2", -1.0, "supply is 1 MW short of the load"),
    (f"{CALM}/shed_mw/2", -1, "shedding is 1 MW below zero"),
    (f"{CALM}/shed_mw/2", 9999, "MW more than the load"),
    (f"{CALM}/surplus_mw/2", -1, "surplus is 1 MW below zero"),
    (f"{CALM}/overload_mw/2", 0.001, "Line flows: scenario 'calm', hour 3: overload (MW)"),
    (f"{CALM}/reserve_mw/Coal/0", 81, "unit 'Coal': reserve is 1 MW more than it may hold"),
    (f"{CALM}/reserve_mw/Coal/0", -1, "unit 'Coal': reserve is 1 MW below zero"),
    (f"{CALM}/wind_reserve_mw/Cape/0", 99, "farm 'Cape': reserve is"),
    ("settings/base_reserve_fraction", 0.9, "hour 3: the base reserve is"),
    ("frequency/calm/reserve_mw/0", 0.001, "total reserve (MW) is reported as"),
    ("waived/calm", [1, 2, 3, 4], "the waived probability is 0.45 more than"),
    ("waived/gale", [1], "scenario 'gale': its waiver leaves out 3 steps"),
    ("waived", {}, "Frequency limits: scenario 'gale'"),
    ("inertia_mws/1", 0.01, "Stored energy: hour 2"),
    ("settings/wind_inertia_s", 1, "Stored energy: hour"),
    ("frequency/calm/disturbance_mw/0", 0.001, "the loss (MW) is reported as"),
    ("frequency/calm/rocof_hz_s/0", 1e-5, "hour 1: RoCoF (Hz/s) is reported as"),
    ("frequency/calm/nadir_hz/0", -1e-5, "the drop at the nadir (Hz) is reported as"),
    ("frequency/calm/nadir_hz/0", None, "the drop at the nadir (Hz) is reported as ∞"),
    ("frequency/calm/qss_hz/0", 1e-4, "the lasting drop (Hz) is reported as"),
    ("settings/rocof_limit_hz_s", -0.4, "Hz/s beyond the limit of 0.1"),
    ("settings/delivery_s", 60, "Hz beyond the limit of 0.8"),
    ("settings/qss_limit_hz", -0.4, "Hz beyond the limit of 0.1"),
    *((f"cost/{p}", 0.05, f"Cost: the part '{p}'") for p in TRUE["cost"] if p != "total"),
    ("cost/total", 0.01, "Cost: the sum of the parts is reported as"),
    ("settings/step_minutes", 45, "Cost: the part 'generation'"),
    ("lower_bound", TRUE["cost"]["total"].__ceil__() + 1, "above the cost"),
    ("lower_bound", None, "only one of the bound and the gap"),
    ("gap", 1e-6, "the gap is reported as"),
    ("status", "infeasible", "the status is not that of a schedule"),
]


@pytest.mark.parametrize(("path", "change", "words"), ALTERATIONS)
def test_an_altered_result_is_caught(path, change, words):
    assert words in found(altered(path, change))


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (("lines", "North", "limit_mw", 20), "line 'North': flow is"),
        (("wind_farms", "Cape", "storage_mw", 1), "Stored energy"),
        (("renewables", "Weir", "inertia_mws", 0), "Stored energy"),
        (("start_costs", ("Gas", 4), "cost", 901), "Cost: the part 'start_stop'"),
        (("cost_curves", ("Coal", 250), "cost_per_h", 5001), "Cost: the part 'generation'"),
    ],
)
def test_a_result_of_a_slightly_different_case_is_caught(edit, words):
    assert words in found(case=edited(*edit))


def test_a_stop_from_too_high_an_output():
    content = altered("commitment/Oil", [1, 1, 0, 0])
    content["dispatch"]["calm"]["output_mw"]["Oil"] = [43, 43, 0, 0]
    assert "hour 3, unit 'Oil': stops from 3 MW above its shut-down limit" in found(content)


def test_reserve_counts_in_a_ramp_only_when_the_setting_says_so():
    content = altered(f"{CALM}/output_mw/Coal", [300, 300, 300, 300])
    content["dispatch"]["calm"]["reserve_mw"]["Coal"][0] = 65
    assert "Ramps" not in found(content)
    content["settings"]["reserve_in_ramps"] = True
    assert "hour 1, unit 'Coal': rises 5 MW more than its ramp allows" in found(content)


@pytest.mark.parametrize(
    ("setting", "series", "name"),
    [
        ("shed_cost", "shed_mw", "shedding"),
        ("shed_cost", "surplus_mw", "surplus"),
        ("overload_cost", "overload_mw", "overload"),
        ("curtailment_cost", "curtailed_mw", "curtailment"),
    ],
)
def test_forbidden_slack(setting, series, name):
    content = altered(f"{CALM}/{series}/0", 500)
    assert "forbidden" not in found(content)
    content["settings"][setting] = "forbidden"
    assert f"scenario 'calm', hour 1: 500 MW of {name}, which is forbidden" in found(content)


def test_each_hour_has_its_own_budget():
    content = altered("settings/risk_scope", "hour")
    assert found(content).splitlines() == [
        "Waived probability: hour 4: the waived probability is 0.1 more than the confidence allows"
    ]


def test_a_scenario_waived_whole_loses_its_cost_and_is_said_to_be_unchecked():
    outcome = verify(CASE, altered("settings/waiver", "scenario"))
    assert [check.name for check in outcome.failed] == ["Cost"]
    assert "Waived scenarios" in [check.name for check in outcome.checks if check.skipped]


def test_an_unknown_entry_is_not_passed_in_silence():
    last = verify(CASE, {**TRUE, "emissions": [1]}).checks[-1]
    assert (last.state, last.details) == (
        "Not checked",
        ["This release has no check for emissions."],
    )


@pytest.mark.parametrize(
    ("path", "change", "words"),
    [
        ("dispatch", GONE, "has no entry 'dispatch'"),
        ("dispatch/calm", GONE, "its dispatch lacks 'calm'"),
        ("commitment/Wood", [1] * 4, "has 'Wood', which the case has not"),
        ("inertia_mws", [1] * 5, "has 5 steps, and the case has 4"),
        ("cost", None, "holds no schedule"),
        ("settings/confidence", 2, "settings do not fit this case"),
        ("waived/storm", [1], "no scenario of this case"),
        ("waived/gale", [0], "hours from 1 to 4"),
        (f"{CALM}/output_mw/Coal/0", math.nan, "dispatch.calm.output_mw.Coal holds something"),
    ],
)
def test_a_result_that_cannot_be_checked_is_refused(path, change, words):
    with pytest.raises(ResultError, match=words):
        verify(CASE, altered(path, change))


def paths(node, way=""):
    keys = node if isinstance(node, dict) else [0] if isinstance(node, list) and node else []
    for key in keys:
        if key not in {"settings", "history", "warm_start", "notes", "method", "seconds"} | SAME:
            yield f"{way}{key}"
            yield from paths(node[key], f"{way}{key}/")


SAME = {"diagnosis", "breeze", "gale", "Gas", "Oil"}


@pytest.mark.parametrize("rubbish", [GONE, "1", True, [[]], {"a": 1}, 10**400, lambda _: math.inf])
def test_no_damage_passes_or_raises_anything_else(rubbish):
    def passes(content):
        try:
            return verify(CASE, content).passed
        except ResultError:
            return False

    assert [path for path in paths(TRUE) if passes(altered(path, rubbish))] == []


@pytest.mark.parametrize("text", [b"", b"\xff\xfe\x00", b"[" * 100_000, b"[]", b"null"])
def test_what_is_no_result_file(text):
    with pytest.raises(ResultError, match="is not"):
        verify(CASE, parse(text))
