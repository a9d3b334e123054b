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
    assert (steam.energy_cost, steam.no_load_cost, steam.startup_cost) == (19, 300, 230)
    assert (steam.ramp_up_mw_h, steam.inertia_s, steam.inertia_assumed) == (120, 5, False)
    assert list(case.load["Area 1"]) == list(range(153, 177))
    assert case.renewables.inertia_mws.to_dict() == {"Dam": 40}
    assert case.wind_farms.inertia_assumed.all()
    assert any("left out: Battery" in note for note in found.notes)
    assert solve(case, frequency_security=False).status == "optimal"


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
    rounded = ["min_up_h", "min_down_h", "reserve_max_mw"]
    assert_frame_equal(
        ours.units.drop(columns=rounded), theirs.units.drop(columns=rounded), atol=0.51
    )
    assert_frame_equal(ours.lines, theirs.lines, rtol=0.031)  # ours have their taps
    assert ours.wind.shape == theirs.wind.shape


@pytest.mark.exhaustive
def test_a_published_day_solves(shared):
    case = import_source(shared / "data/rts-gmlc", Extras(dt.date(2020, 8, 26))).case
    assert solve(case, gap=0.02).status == "optimal"
