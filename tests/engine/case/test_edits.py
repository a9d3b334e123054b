import pandas as pd
import pytest

from engine.case import CaseError, read_case, replace_tables
from engine.case.edits import Edits, apply_edits
from engine.case.hour_ranges import parse_hours

COAL = "Mill Coal"


@pytest.fixture(scope="module")
def case():
    return read_case("teaching").with_settings(name="Day")


def changed(table, row, column, value):
    table = table.astype(object)
    table.loc[row, column] = value
    return table


def test_no_edit_is_no_change(case):
    version = apply_edits(case, Edits())
    assert (version.case.name, version.changes, version.consequences) == ("Day", [], [])


def test_a_version_is_named_for_its_changes_and_the_original_stays(case):
    edits = Edits({"units": changed(case.units, COAL, "energy_cost", "30")}, load_scale=1.1)
    version = apply_edits(case, edits)
    assert version.case.name == "Day; load at 110%, Mill Coal energy_cost 24.5 → 30"
    assert (version.case.load.total[1], case.load.total[1]) == (759, 690)
    assert case.units.energy_cost[COAL] == 24.5


def test_an_outage_says_what_it_overrides_and_leaves_the_unit_as_it_is(case):
    must_run = replace_tables(case, units=changed(case.units, COAL, "must_run", True))
    version = apply_edits(must_run, Edits(status={(COAL, 1): False, (COAL, 2): False}))
    assert version.case.units.equals(must_run.units)
    assert version.changes == ["Mill Coal out in hours 1–2"]
    assert "ramp down of Mill Coal in hour 1" in version.consequences[0]
    freed = apply_edits(version.case, Edits(status={}))
    assert freed.case.unit_status.empty
    assert freed.changes[0].startswith("Mill Coal free in hours")


@pytest.mark.parametrize("total", [False, True])
def test_scaled_wind_is_capped_and_says_so(case, total):
    capacity = case.wind_farms.capacity_mw.tolist()
    if total:
        case = replace_tables(case, wind=case.wind.sum(axis=1).to_frame("total"))
    version = apply_edits(case, Edits(wind_scale=2))
    assert version.case.wind.max().tolist() == ([sum(capacity)] if total else capacity)
    share = version.case.wind.to_numpy().sum() / case.wind.to_numpy().sum()
    assert f"{share:.1%} of what it was" in version.consequences[0]


def test_a_farms_own_inertia_clears_the_setting_that_would_hide_it(case):
    shared = case.with_settings(wind_inertia_s=4)
    assert apply_edits(shared, Edits(load_scale=0.9)).case.settings.wind_inertia_s == 4
    farms = changed(case.wind_farms, "Mill Wind", "inertia_s", 9)
    version = apply_edits(shared, Edits({"wind_farms": farms}))
    assert version.case.settings.wind_inertia_s is None
    assert "4 s is cleared" in version.consequences[0]


def test_any_device_table_can_be_edited(case):
    output = pd.DataFrame({"Dam": 5.0}, index=case.hours.index)
    case = replace_tables(
        case,
        renewables=pd.DataFrame({"plant": ["Dam"], "bus": case.buses.index[0]}),
        renewable_output=output,
    )
    version = apply_edits(
        case, Edits({"renewables": changed(case.renewables, "Dam", "inertia_mws", "80")})
    )
    assert version.changes == ["Dam inertia_mws 0 → 80"]
    assert version.case.renewables.inertia_mws["Dam"] == 80


def test_all_faults_come_together(case):
    edits = Edits(
        {
            "units": changed(case.units, COAL, "initial_h", "soon"),
            "wind_farms": changed(case.wind_farms, "Mill Wind", "capacity_mw", None),
        },
        status={(COAL, 1): False},
        wind_scale=1.2,
    )
    with pytest.raises(CaseError) as error:
        apply_edits(case, edits)
    assert {"initial_h", "capacity_mw"} == {fault.column for fault in error.value.faults}


def test_hours_are_read_as_people_type_them():
    assert parse_hours("9, 3 – 5 4", 12) == [3, 4, 5, 9]
    assert parse_hours("All", 2) == parse_hours("1 to 2", 2) == [1, 2]
    for text, cause in {
        "": "none",
        "5-3": "backwards",
        "0": "within",
        "2pm": "not an hour",
    }.items():
        with pytest.raises(ValueError, match=cause):
            parse_hours(text, 12)
