"""A day from a system and forecasts, the day after it, and the rest of a day."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from engine import solve
from engine.case import CaseError, case_bytes, read_case, read_files, replace_tables
from engine.case.assumptions import assumptions_of
from engine.importers.user_files.forecast import TimedForecast
from engine.importers.user_files.history import past_wind, with_history
from engine.importers.user_files.plant import new_system
from engine.importers.user_files.roles import pick_columns
from engine.review.matching import review_of
from engine.scenarios import Recipe, drawn_version, own_forecast, read_forecast
from engine.studies.days.making import Forecasts, make_day, rest_of_day, step_at
from engine.studies.next_day import hand_over
from tests.support.cases import case_of
from tests.support.forecasts import UNIT_LIST, history_file, load_file, wind_file

DAY, NEXT = date(2026, 3, 4), date(2026, 3, 5)


def picked(kind, text):
    return pick_columns(kind, f"{kind} file.csv", text.encode(), {})


def forecasts(load=None, wind=None, count=3, **more):
    given = {"load": load, "wind": wind}
    read = {kind: TimedForecast.of(picked(kind, text)) for kind, text in given.items() if text}
    return Forecasts(**read, recipe=Recipe(count=count), **more)


def both(first, days=1, zone=None, **more):
    return forecasts(load_file(first, days, zone), wind_file(first, days, zone), **more)


@pytest.fixture(scope="module")
def system():
    """Power is dear from 20:00 to midnight, and dearer still in the small hours."""
    hours = range(1, 25)
    return case_of(
        {"name": "Works", "frequency_security": False},
        units={
            "unit": ["base", "peak"],
            "p_max_mw": 900,
            "inertia_s": 5,
            "energy_cost": [10, 500],
            "no_load_cost": 1,
            "reserve_max_mw": 0,
            "initial_h": [2, -2],
        },
        unit_hours={
            "unit": "base",
            "hour": [1, 2, 21, 22, 23, 24],
            "energy_cost": [90] * 2 + [30] * 4,
        },
        storage={"store": ["S"], "discharge_mw": 50, "energy_mwh": 100, "final_mwh": 0},
        renewables={"plant": ["Sun"]},
        renewable_output={"hour": hours, "Sun": [hour - 1 for hour in hours]},
        wind_farms={"farm": ["W"], "capacity_mw": 200},
        load={"hour": hours, "total": 300},
        wind={"scenario": "s", "hour": hours, "W": 10},
    )


def solved(case):
    return review_of(case, solve(case, threads=1, gap=1e-6))


@pytest.fixture(scope="module")
def ahead(system):
    return solved(make_day(system, both(DAY, 2), DAY, look_ahead_h=4).case)


def test_the_date_is_picked_out_and_all_that_is_assumed_reaches_the_result(ahead):
    case = ahead.case
    assert (case.name, case.settings.start) == ("Works", "2026-03-04 00:00")
    assert case.load.total[[1, 24, 25]].tolist() == [404, 634, 405]
    assert case.hours.wind_forecast_mw[[1, 28]].tolist() == [44, 48]
    told = " ".join(ahead.result.notes)
    for words in ("operating day is 00:00–24:00", "No approved run", "spread of 10%", "plants'"):
        assert words in told
    assert assumptions_of(read_files({"c.zip": case_bytes(case, "zip")})) == assumptions_of(case)


def test_a_look_ahead_keeps_the_store_full_and_the_state_comes_from_midnight(system, ahead):
    blind = solved(make_day(system, both(DAY), DAY).case)
    after = [make_day(system, both(NEXT), NEXT, day).case for day in (blind, ahead)]
    assert [case.table("storage").initial_mwh["S"] for case in after] == [0, 100]
    assert after[1].units.initial_h.tolist() == [26, -26]
    assert hand_over(ahead).case.table("storage").initial_mwh["S"] == 100


def test_a_look_ahead_past_the_files_repeats_the_day_and_says_so(system):
    case = make_day(system, both(DAY), DAY, look_ahead_h=3).case
    assert case.load.total[[25, 27]].tolist() == case.load.total[[1, 3]].tolist()
    assert "does not cover the look-ahead" in assumptions_of(case)["load"]


@pytest.mark.parametrize(
    ("day", "sun"), [(date(2026, 3, 29), [0, 1, 3, 4]), (date(2026, 10, 25), [0, 1, 2, 2])]
)
def test_hourly_tables_follow_the_clock_and_wind_in_utc_the_instant(system, day, sun):
    load = load_file(day, 2, "Europe/Berlin")
    wind = wind_file(day - pd.Timedelta(days=1), 3, "UTC")
    case = make_day(system, forecasts(load, wind), day, look_ahead_h=2).case
    assert case.renewable_output.Sun.tolist()[:4] == sun
    assert case.settings.clock.label(case.operating_steps) == "23:00"
    utc = pd.date_range(day, periods=len(case.hours), freq="h", tz="Europe/Berlin").tz_convert(
        "UTC"
    )
    assert case.hours.wind_forecast_mw.tolist() == list(40 + utc.hour + utc.day)


def test_an_offset_on_one_side_only_is_stored_as_an_assumption(system):
    case = make_day(system, forecasts(load_file(DAY), wind_file(DAY, zone="UTC")), DAY).case
    assert "wind file.csv, the times have a time zone but" in assumptions_of(case)["wind"]


def test_a_missing_forecast_is_reused_and_said_to_be(ahead):
    day = make_day(ahead.case, forecasts(load_file(NEXT)), NEXT, ahead).case
    assert day.hours.wind_forecast_mw[[1, 12]].tolist() == [45, 55]
    assert "the wind is that of Wed 4 Mar 2026" in assumptions_of(day)["wind"]
    assert "look-ahead" not in assumptions_of(day)


def test_a_hand_over_says_that_it_reuses_the_forecasts_until_they_are_replaced(ahead):
    case = hand_over(ahead).case
    assert case.settings.clock.date == NEXT
    assert "yesterday's forecast" in assumptions_of(case)["wind"]
    assert "wind" in assumptions_of(drawn_version(case, Recipe(count=2)).case)
    fresh = read_forecast(
        case, "f.csv", "".join(["hour,W\n", *(f"{h},7\n" for h in case.hours.index)]).encode()
    )
    drawn = drawn_version(case, Recipe(count=2), fresh).case
    assert {"load", "wind"} & assumptions_of(drawn).keys() == {"load"}
    assert set(drawn.hours.wind_forecast_mw) == {7}


def test_an_outage_keeps_to_its_date(ahead):
    out = pd.DataFrame({"unit": ["peak", "base"], "hour": [26, 12], "on": False})
    day = make_day(replace_tables(ahead.case, unit_status=out), both(NEXT), NEXT).case
    assert list(day.unit_status.index) == [("peak", 2)]
    assert "lapsed for base" in assumptions_of(day)["hourly tables"]


def test_stored_errors_shape_the_scenarios_but_never_those_of_the_day_itself(system):
    def bias_mw(first, days):
        rows, _ = past_wind(picked("history", history_file(first, days, 25)))
        case = make_day(with_history(system, rows), both(DAY, count=40), DAY).case
        bias = (own_forecast(case).mw.total - case.hours.wind_forecast_mw).mean()
        return round(bias), "forecast errors" in assumptions_of(case)

    assert bias_mw("2026-02-01", 5) == (25, False)
    assert bias_mw(DAY, 1) == (0, True)


def test_an_assumed_capacity_grows_but_a_given_one_refuses_more_wind():
    bare, _ = new_system(picked("units", UNIT_LIST))
    windy = forecasts(wind="hour,MW\n" + "".join(f"{h},160\n" for h in range(24)))
    first = make_day(bare, both(DAY), DAY).case
    assert "an assumed 84 MW" in assumptions_of(first)["wind capacity"]
    assert make_day(first, windy, NEXT).case.wind_farms.capacity_mw.sum() == 200
    given = make_day(bare, both(DAY, wind_capacity_mw=100), DAY).case
    with pytest.raises(CaseError, match=r"wind file\.csv: reaches 160 MW, above the installed 100"):
        make_day(given, windy, NEXT)
    with pytest.raises(CaseError, match="farms already give it, as 100 MW"):
        make_day(given, both(NEXT, wind_capacity_mw=300), NEXT)


def test_a_total_load_is_spread_as_the_system_s_own_is():
    system = read_case("three_areas")
    case = make_day(system, forecasts(load_file(DAY)), DAY).case
    assert case.load.sum(axis=1)[1] == pytest.approx(404, abs=0.01)
    shares = [each.load.sum() / each.load.sum().sum() for each in (case, system)]
    np.testing.assert_allclose(*shares, atol=1e-5)


def test_the_rest_of_a_day_carries_the_clock_and_the_state_on_and_finds_the_same_schedule(ahead):
    case = rest_of_day(ahead, step_at(ahead.case, "20:00"), Forecasts()).case
    assert (case.settings.start, case.operating_steps) == ("2026-03-04 20:00", 4)
    assert case.units.initial_h.tolist() == [22, -22]
    assert "before 20:00 stay as in" in assumptions_of(case)["initial state"]
    again = solved(case)
    for series in ("output_mw", "level_mwh"):
        old, new = (getattr(each.schedule.dispatch, series) for each in (ahead, again))
        np.testing.assert_allclose(new[:, :4], old[:, 20:24], atol=1e-3)
    assert make_day(ahead.case, both(NEXT), NEXT, again).case.units.initial_h["base"] == 26


def test_a_newer_forecast_need_cover_only_the_rest(ahead):
    evening = "Time,Load\n" + "".join(f"{hour}:00,{700 + hour}\n" for hour in range(21, 24))
    case = rest_of_day(ahead, 23, forecasts(evening)).case
    assert case.load.total.tolist() == [722, 723, 405, 415, 425, 435]
    with pytest.raises(CaseError, match="has nothing for 19:00–21:00"):
        rest_of_day(ahead, 20, forecasts(evening))
    for step in (1, 25):
        with pytest.raises(CaseError, match="again from 01:00 to 23:00"):
            rest_of_day(ahead, step, Forecasts())


def test_a_fault_in_the_made_day_names_its_column():
    bare, _ = new_system(picked("units", UNIT_LIST))
    empty = replace_tables(
        bare,
        buses=pd.DataFrame({"bus": ["A", "B"]}),
        lines=pd.DataFrame(
            [{"line": "AB", "from_bus": "A", "to_bus": "B", "reactance_pu": 0.1, "limit_mw": 900}]
        ),
        units=bare.units.assign(bus="A"),
        load=pd.DataFrame({"hour": range(1, 25), "A": 0.0}),
    )
    with pytest.raises(CaseError, match="the day's buses, column load_mw: is zero or blank"):
        make_day(empty, forecasts(load_file(DAY)), DAY)
