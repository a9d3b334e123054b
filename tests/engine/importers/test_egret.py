import json

import pytest

from engine import solve
from engine.case import CaseError
from engine.importers import import_files
from tests.support.sources import egret

EGRETS_OPTIMUM = 13_099.058
"""Of the same data, by Egret's tight formulation."""


def imported(data):
    return import_files({"day.json": json.dumps(data).encode()})


def changed(kind, name, **keys):
    data = egret()
    data["elements"].setdefault(kind, {}).setdefault(name, {}).update(keys)
    return data


def series(*values):
    return {"data_type": "time_series", "values": list(values)}


def test_a_small_instance_has_egrets_optimum():
    found = imported(egret())
    assert found.format == "Egret"
    assert solve(found.case, gap=0).cost.total == pytest.approx(EGRETS_OPTIMUM, abs=0.01)
    assert found.case.lines.emergency_mw["Line"] == 60
    assert "Left out, as out of service: Old." in found.notes


def test_all_that_is_not_read_is_named():
    data = changed("generator", "Peak", future_status=3, agc_capable=True, aux_fuel_capable=False)
    data["elements"] |= {"interface": {"Cut": {"lines": ["Line"]}}, "zone": {"Z": {"a": 1}}}
    data["elements"]["storage"]["Cell"]["retention_rate_60min"] = 0
    data["system"]["spinning_reserve_requirement"] = 5
    (note,) = (note for note in imported(data).notes if "may change" in note)
    for name in ("future_status", "agc_capable", "interface", "zone", "retention", "spinning"):
        assert name in note
    assert "aux_fuel" not in note


def test_a_plain_price_may_vary_and_a_curve_that_does_is_named():
    prices = [{"cost_curve_type": "polynomial", "values": {"1": n}} for n in (5, 6, 7, 8)]
    case = imported(changed("generator", "Peak", p_cost=series(*prices))).case
    assert list(case.table("unit_hours").energy_cost["Peak"]) == [5, 6, 7, 8]
    found = imported(changed("generator", "Base", fuel_cost=series(1, 2, 2, 7)))
    assert found.case.cost_curves.cost_per_h["Base"][20] == 3 * 200 + 7
    assert any("held at its mean: Base" in note for note in found.notes)


def test_a_file_of_one_moment_gives_a_flat_day_and_wind_gets_no_inertia():
    gas = {"bus": "A", "p_max": 90, "p_cost": {"values": [[0, 0], [90, 900]]}}
    elements = {"load": {"L": {"bus": "A", "p_load": 50}}}
    elements["generator"] = {"One": gas, "Two": gas | {"fuel": "W"}}
    case = imported({"system": {}, "elements": elements}).case
    assert (list(case.load.total), list(case.units.inertia_s)) == ([50] * 24, [4, 0])


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"p_max": series(1, 2)}, "Peak > p_max > values: has 2 values, and needs 4"),
        ({"bus": "N"}, "Peak > bus: 'N' is not among the buses"),
        ({"generator_type": "tidal"}, "Peak > generator_type: must be thermal"),
        ({"p_cost": {"cost_curve_type": "spline"}}, "must be piecewise or polynomial"),
    ],
)
def test_a_fault_names_its_place(keys, cause):
    with pytest.raises(CaseError, match=cause):
        imported(changed("generator", "Peak", **keys))


def test_a_name_that_would_hide_another_is_refused():
    with pytest.raises(CaseError, match="'Base' appears twice"):
        import_files({"day.json": json.dumps(egret()).replace('"Peak"', '"Base"').encode()})


def test_a_dummy_is_told_by_its_size_and_price():
    case = imported(changed("generator", "X9", bus="E", p_max=1e5, p_cost=1e4)).case
    assert case.units.inertia_s.to_dict() == {"Base": 4, "Peak": 4, "X9": 0}


def test_a_renewable_s_cost_may_be_a_curve():
    curve = {"data_type": "cost_curve", "cost_curve_type": "polynomial", "values": {"1": 3}}
    assert (
        imported(changed("generator", "Sun", p_cost=curve)).case.renewables.energy_cost.item() == 3
    )


def test_times_give_the_start_and_a_dc_branch_needs_no_rating():
    data = changed("dc_branch", "Cable", rating_long_term=None)
    data["system"]["time_keys"] = [f"2031-05-02 06:{15 * n:02}" for n in range(4)]
    found = imported(data)
    assert found.case.settings.start == "2031-05-02 06:00"
    assert found.case.table("links").max_mw["Cable"] == 99_999
    assert any("time_keys are 15 minutes apart" in note for note in found.notes)


@pytest.mark.parametrize(
    ("data", "note"),
    [
        (changed("bus", "E", in_service=False), "bus (in_service)"),
        (changed("generator", "Peak", p_cost=None), "so run free: Peak"),
    ],
)
def test_a_false_or_a_null_that_matters_is_named(data, note):
    assert note in " ".join(imported(data).notes)
