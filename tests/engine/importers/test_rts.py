import datetime as dt

import pytest
from pandas.testing import assert_frame_equal

from engine import read_case, solve
from engine.case import CaseError
from engine.importers import DateNeededError, Extras, import_files, import_source
from engine.scenarios.past_errors import with_past_errors
from tests.support.sources import rts, zipped

DAY = dt.date(2031, 5, 2)


def imported(files=None, date=DAY, **extras):
    return import_files({"rts.zip": zipped(files or rts())}, Extras(date, **extras))


def test_a_day_is_mapped_and_solves():
    found = imported()
    case, steam = found.case, found.case.units.loc["Steam"]
    assert case.cost_curves.cost_per_h["Steam"].to_dict() == {50: 1250, 200: 4100}
    assert case.cost_curves.cost_per_h["Turbine"].to_dict() == {20: 1040, 60: 2480, 100: 4240}
    assert case.start_costs.cost["Steam"].to_dict() == {4: 150, 8: 230, 20: 330}
    assert case.units.startup_cost["Turbine"] == 60
    assert (steam.ramp_up_mw_h, steam.inertia_s, steam.inertia_assumed) == (120, 5, False)
    assert list(case.load["Area 1"]) == list(range(153, 177))
    assert case.renewables.inertia_mws.to_dict() == {"Dam": 40}
    assert case.wind_farms.inertia_assumed.all()
    assert solve(case, frequency_security=False).status == "optimal"


def test_the_battery_link_condenser_and_emergency_rating_come_too():
    case = imported().case
    columns = ["discharge_mw", "charge_mw", "energy_mwh", "initial_mwh", "charge_efficiency"]
    assert list(case.table("storage").loc["Battery", columns]) == [5, 4, 20, 5, 0.9]
    assert list(case.table("links").loc["Cable", ["from_bus", "to_bus", "max_mw"]]) == [
        "1",
        "2",
        25,
    ]
    assert list(case.units.loc["Spinner", ["p_max_mw", "rating_mva", "inertia_s"]]) == [0, 60, 1.5]
    assert list(case.lines.emergency_mw) == [110]


def test_a_column_or_a_file_that_is_not_read_is_named():
    assert not any(note.startswith("Left out") for note in imported().notes)
    buses = b"Bus ID,MW Load,Area,Tariff,Spare,V Mag\n1,80,1,3,0,1\n2,40,1,0,0,1\n"
    notes = imported(rts() | {"SourceData/bus.csv": buses, "SourceData/taxes.csv": b"a"}).notes
    assert "Left out, which may change the result: files (taxes.csv); bus.csv (Tariff)." in notes
    assert any("no use" in note and "V Mag" in note for note in notes)


def test_the_date_and_the_other_days_errors_are_kept():
    case = imported().case
    assert case.settings.clock.date == DAY
    assert {row[0] for row in with_past_errors(case)} == set(case.wind.Ridge)


def test_scenarios_are_the_errors_of_other_days_within_capacity_and_seeded():
    assert set(imported().case.wind.Ridge) == {50, 70, 75}
    drawn = [imported(scenarios=1, seed=seed).case.wind.Ridge.max() for seed in (0, 0, 1, 2, 3)]
    assert drawn[0] == drawn[1]
    assert len(set(drawn)) > 1
    with pytest.raises(CaseError, match="errors of 3 other days"):
        imported(scenarios=4)


@pytest.mark.parametrize("date", [None, dt.date(2031, 5, 5)])
def test_it_asks_for_a_date_that_it_holds(date):
    with pytest.raises(DateNeededError, match="from 2031-05-01 to 2031-05-04"):
        imported(date=date)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b"Coal,200", b"Coal,big", "gen.csv, row 2, column PMax MW: 'big' is not a number"),
        (b"Cont Rating", b"Rating", "branch.csv, row 1, column Cont Rating: this column is miss"),
        (b"2031,5,3,1,", b"2031,15,3,1,", "Load.csv, row 50: Year, Month and Day are not a date"),
    ],
)
def test_a_fault_names_its_place(old, new, cause):
    with pytest.raises(CaseError, match=cause):
        imported({name: data.replace(old, new) for name, data in rts().items()})


def test_the_published_source_agrees_with_the_reference_case(shared):
    ours = import_source(shared / "data/rts-gmlc", Extras(dt.date(2020, 12, 23))).case
    theirs = read_case(shared / "cases/rts_day")
    for table in ("load", "buses", "renewables", "renewable_output"):
        assert_frame_equal(getattr(ours, table), getattr(theirs, table), check_like=True, atol=0.06)
    other = ["min_up_h", "min_down_h", "reserve_max_mw", "energy_cost", "no_load_cost"]
    other += ["startup_cost"]
    thermal = ours.units[ours.units.p_max_mw > 0]
    assert_frame_equal(thermal.drop(columns=other), theirs.units.drop(columns=other), atol=0.51)
    secure = read_case(shared / "cases/rts_secure")
    assert_frame_equal(ours.lines, secure.lines, rtol=0.031)  # ours have their taps
    assert_frame_equal(ours.table("links"), secure.table("links"))
    assert (list(ours.table("storage").energy_mwh), len(ours.units) - len(thermal)) == ([150], 3)
    assert ours.wind.shape == theirs.wind.shape


@pytest.mark.exhaustive
def test_a_published_day_solves(shared):
    case = import_source(shared / "data/rts-gmlc", Extras(dt.date(2020, 8, 26))).case
    assert solve(case, gap=0.02).status == "optimal"


def test_wind_hydro_and_the_battery_cost_their_vom():
    files = rts()
    gen = files["SourceData/gen.csv"].replace(b"NA,0,0,NA,0,", b"NA,0,0,NA,3,")
    case = imported(files | {"SourceData/gen.csv": gen}).case
    tables = ("wind_farms", "renewables", "storage")
    assert [case.table(table).energy_cost.item() for table in tables] == [3, 3, 3]
