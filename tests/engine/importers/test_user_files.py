"""Unit lists and forecasts under any name and any headings."""

import io
from datetime import date

import pandas as pd
import pytest

from engine.case import CaseError
from engine.case.assumptions import assumptions_of
from engine.importers.user_files.forecast import TimedForecast
from engine.importers.user_files.history import past_wind
from engine.importers.user_files.plant import new_system
from engine.importers.user_files.roles import pick_columns
from tests.support.forecasts import UNIT_LIST, history_file, load_file

DAY = date(2026, 3, 4)
RISING = [100 + hour for hour in range(24)]


def picked(kind, text, parts=(), **given):
    return pick_columns(kind, "export (3).csv", text.encode(), given, parts)


def read(text, day=DAY, kind="load", **given):
    forecast = TimedForecast.of(picked(kind, text, **given))
    clock = forecast.times.clock(day, 24, 60)
    steps = 24 - sum(minutes for _, minutes in clock.changes) // 60
    return forecast.on(clock, steps, steps)[0]["total"].tolist()


def rows(heading, row, count=24):
    return "\n".join([heading, *map(row, range(count))])


LAYOUTS = {
    "numbered": rows("hour,MW", lambda h: f"{h + 1},{100 + h}"),
    "from zero, in kW": rows("h,Demand [kW]", lambda h: f"{h},{100 + h}000"),
    "no headings": rows("", lambda h: f"{h + 1},{100 + h}"),
    "no times": rows("Load", lambda h: f"{100 + h}"),
    "clock times": rows("Zeit;Last", lambda h: f"{h:02}:00;{100 + h},0"),
    "hours' ends": rows("Date,Time,Load", lambda h: f"2026-03-04,{h + 1:02}:00,{100 + h}"),
    "month first": rows("Stamp,Load", lambda h: f"03/04/2026 {h}:00,{100 + h}"),
    "day first, backwards": rows("Stamp,Load", lambda h: f"04.03.2026 {23 - h}:00,{123 - h}"),
    "half-hour periods": rows(
        "Settlement date,Settlement period,ND",
        lambda n: f"2026-03-0{3 + n // 48},{n % 48 + 1},{99 + n % 48 // 2 + 2 * (n % 2)}",
        96,
    ),
    "energy by quarter": rows(
        "Start,Load (MWh)", lambda n: f"2026-03-04 {n // 4}:{n % 4 * 15:02},{25 + n // 4 / 4}", 96
    ),
    "a time of issue": rows(
        "Made by a model\nIssued,Valid,Actual load,Load forecast",
        lambda h: f"2026-03-03 09:30,2026-03-04T{h:02}:00Z,7,{100 + h}",
    ),
    "dates down, hours across": "\n".join(
        ",".join(map(str, row))
        for row in (["Date", *range(1, 25)], ["2026-03-03", *[5] * 24], ["2026-03-04", *RISING])
    ),
    "a fault on another date": rows(
        "Time,Load",
        lambda n: f"2026-03-0{4 + n // 24} {n % 24}:00,{'n/a' if n == 30 else 100 + n}",
        40,
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_forecast_is_read_however_it_is_laid_out(layout):
    assert read(LAYOUTS[layout]) == pytest.approx(RISING)


def test_a_workbook_s_sheet_is_guessed_or_picked():
    with pd.ExcelWriter(book := io.BytesIO()) as writer:
        for sheet, mw in {"Cover": 1, "Demand": 2, "Old": 3}.items():
            pd.DataFrame({"MW": [mw] * 24}).to_excel(writer, sheet_name=sheet, index=False)
    for given, mw in (({}, "2"), ({"sheet": "Old"}, "3")):
        assert pick_columns("load", "b.xlsx", book.getvalue(), given).sheet.cells("MW")[0] == mw


def test_columns_that_are_as_likely_as_each_other_must_be_picked():
    text = rows("hour,North,South", lambda h: f"{h + 1},{h},100")
    with pytest.raises(CaseError, match="say which column is the load: North, South"):
        read(text)
    assert read(text, value="South") == [100] * 24
    assert read(text, value="*") == RISING
    by_farm = TimedForecast.of(picked("wind", text, ["south", "north"]))
    mw, _ = by_farm.on(by_farm.times.clock(DAY, 24, 60), 24, 24, ["south", "north"])
    assert mw.loc[3].to_dict() == {"south": 100, "north": 2}


@pytest.mark.parametrize(("day", "hours"), [(date(2026, 3, 29), 23), (date(2026, 10, 25), 25)])
def test_a_change_of_clocks_is_found_with_offsets_without_them_and_in_numbered_rows(day, hours):
    with_offsets = load_file(day, zone="Europe/Berlin")
    expected = read(with_offsets, day)
    assert len(expected) == hours
    assert read(with_offsets.replace("+01:00", "").replace("+02:00", ""), day) == expected
    numbered = rows("Date,Hour,Load", lambda h: f"{day},{h + 1},{expected[h]}", hours)
    assert read(numbered, day) == expected


@pytest.mark.parametrize(
    ("text", "given", "said"),
    [
        (
            load_file("2026-05-01", 2),
            {},
            "has nothing for 2026-03-04; its times run from 2026-05-01",
        ),
        (rows("hour,MW", lambda h: f"{h + 1},5", 20), {}, "has nothing for 20:00–24:00 on 2026"),
        (LAYOUTS["numbered"].replace("105", "n/a"), {}, "row 7, column MW: 'n/a' is not a number"),
        (LAYOUTS["numbered"].replace("105", "-5"), {}, "row 7, column MW: -5 MW is below zero"),
        (LAYOUTS["numbered"] + "\n9,1", {}, "row 26, column hour: 2026-03-04 08:00 is given again"),
        (LAYOUTS["month first"].replace("2026 5:", "2026 x"), {}, "row 7, column Stamp: '03/04"),
        (LAYOUTS["numbered"].replace("MW", "Load (%)"), {}, "is in '%'; give it in MW"),
        (LAYOUTS["numbered"], {"value": "GW"}, "has no column 'GW'; it has hour, MW"),
        (LAYOUTS["numbered"], {"valeu": "MW"}, "did you mean 'value'"),
        (LAYOUTS["numbered"], {"value": "hour"}, "'hour' cannot be both the time and the load"),
        ("", {}, "has no rows"),
    ],
)
def test_a_forecast_s_fault_names_the_file_the_place_and_the_cause(text, given, said):
    with pytest.raises(CaseError) as refused:
        read(text, **given)
    assert str(refused.value).startswith("export (3).csv")
    assert said in str(refused.value)


def test_a_unit_list_gets_marked_defaults():
    system, notes = new_system(picked("units", UNIT_LIST))
    ash = system.units.loc["Ash"]
    assert [ash.p_max_mw, ash.p_min_mw, ash.energy_cost, ash.min_up_h] == [400, 100, 20.5, 4]
    assert [ash.inertia_s, ash.inertia_assumed, ash.reserve_max_mw] == [4, True, 80]
    assert system.settings.currency == "€"
    assert "was assumed for every unit" in assumptions_of(system)["reserve limits"]
    assert "no use is made of 'Fuel'" in notes[-1]


def test_only_the_blanks_of_a_unit_list_are_assumed():
    text = "id,Size (GW),Price,H (s),Reserve,ramp_up_mw_h\n7,0.2,9,6,,30\n8,0.1,9,,15,40"
    farms = picked("farms", "Site,Installed MW\nCape,90")
    system, _ = new_system(picked("units", text), farms)
    columns = ["inertia_s", "inertia_assumed", "reserve_max_mw", "ramp_up_mw_h"]
    assert system.units[columns].to_numpy().tolist() == [[6, False, 40, 30], [4, True, 15, 40]]
    assert system.wind_farms.capacity_mw.to_dict() == {"Cape": 90}


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("300;40", "30;40", "row 3, column Min stable (MW): Birch has a minimum of 40 MW"),
        ("300;40", "big;40", "row 3, column Rated power (MW): 'big' is not a number"),
        ("Cedar", "Ash", "row 4, column Station: repeats the unit of row 2"),
        ("Fuel cost (€/MWh)", "X", "say which column is the energy cost"),
    ],
)
def test_a_unit_list_s_fault_is_placed_in_the_file(old, new, said):
    with pytest.raises(CaseError) as refused:
        new_system(picked("units", UNIT_LIST.replace(old, new)))
    assert said in str(refused.value)


def test_past_wind_needs_dates():
    found, _ = past_wind(picked("history", history_file("2026-01-01", 2, 0)))
    assert (len(found), found.index[-1], found.forecast_mw.iloc[0]) == (48, "2026-01-02 23:00", 60)
    with pytest.raises(CaseError, match="needs a date and a time"):
        past_wind(picked("history", "forecast,actual\n50,60\n70,80"))
