"""Operators' downloads as a case's load, wind and past wind."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from engine.case import CaseError, case_bytes, case_from_frames
from engine.case.assumptions import assumptions_of
from engine.importers import DateNeededError, Extras, import_files
from engine.importers.user_files.forecast import TimedForecast
from engine.importers.user_files.roles import pick_columns
from engine.scenarios import read_history
from tests.support.sources import MATPOWER

DAY, SPRING, AUTUMN = date(2031, 5, 2), date(2031, 3, 30), date(2031, 10, 26)
US_SPRING, US_AUTUMN = date(2031, 3, 9), date(2031, 11, 2)
HOURS = range(1, 25)


def system(start="", **more):
    unit = {"p_max_mw": 9e4, "inertia_s": 5, "energy_cost": 30, "reserve_max_mw": 90}
    frames = {
        "units": pd.DataFrame([{"unit": "Gas", **unit}]),
        "wind_farms": pd.DataFrame({"farm": ["Cape"], "capacity_mw": 9e3}),
        "load": pd.DataFrame({"hour": HOURS, "total": 500}),
        "wind": pd.DataFrame({"hour": HOURS, "total": HOURS}),
        "settings": pd.DataFrame({"setting": ["start"], "value": start}),
    }
    return {"case.zip": case_bytes(case_from_frames(frames | more), "zip")}


PLAIN = system()


def imported(day=None, columns=None, source=PLAIN, **texts):
    tables = {table: (f"{table} file.csv", text.encode()) for table, text in texts.items()}
    return import_files(source, Extras(day, tables=tables, columns=columns or {})).case


def around(day, minutes=60, zone="UTC"):
    """The starts of three days' intervals, and MW that tell each hour that passes apart."""
    first, last = (pd.Timestamp(day) + pd.Timedelta(days=n) for n in (-1, 2))
    times = pd.date_range(first, last, freq=f"{minutes}min", tz=zone, inclusive="left")
    return times, 100.0 + np.asarray((times - pd.Timestamp(day, tz=zone)) // pd.Timedelta("1h"))


def periods(times):
    return pd.Series(times.date).groupby(times.date).cumcount() + 1


def ends(times):
    return times + (times[1] - times[0])


def hour_ending(times):
    labels = pd.Series([f"{time:%m/%d/%Y} {time.hour + 1:02}:00" for time in times])
    return labels.mask(labels.duplicated(), labels + " DST")


def spans(times):
    return times.strftime("%d.%m.%Y %R - ") + ends(times).strftime("%d.%m.%Y %R")


TIMES = {
    "periods": lambda t: {
        "SETTLEMENT_DATE": t.strftime("%d-%b-%Y"),
        "SETTLEMENT_PERIOD": periods(t),
    },
    "hour ending": lambda t: {"Hour Ending": hour_ending(t)},
    "named zones": lambda t: {"Time (Hour Ending)": ends(t).strftime("%m/%d/%Y %I %p %Z")},
    "settled": lambda t: {"REGION": "X", "SETTLEMENTDATE": ends(t).strftime("%Y/%m/%d %T")},
    "unsaid ends": lambda t: {"When": ends(t).strftime("%F %R")},
    "spans": lambda t: {"MTU (CET/CEST)": spans(t)},
    "short spans": lambda t: {"MTU": t.strftime("%d.%m.%Y %R-") + ends(t).strftime("%R")},
    "month names": lambda t: {"period": t.strftime("%a %d %B %Y %R")},
    "date in parts": lambda t: {
        "Year": t.year,
        "Month": t.month,
        "Day": t.day,
        "Period": periods(t),
    },
    "time in parts": lambda t: {"Date": t.strftime("%Y%m%d"), "Hour": t.hour, "Minute": t.minute},
    "hour and interval": lambda t: {
        "Date": t.date,
        "Hour": t.hour + 1,
        "Interval": t.minute // 15 + 1,
    },
    "zone apart": lambda t: {
        "Time Stamp": t.strftime("%m/%d/%Y %T"),
        "Time Zone": t.strftime("%Z"),
    },
    "end before start": lambda t: {"End": ends(t).strftime("%F %R"), "Start": t.strftime("%F %R")},
    "utc before local": lambda t: {
        "datetime_beginning_utc": t.tz_convert(None),
        "datetime_beginning_ept": t.tz_localize(None),
    },
    "spans of hours": lambda t: {
        "Day": t.date,
        "Hours": t.strftime("%H - ") + ends(t).strftime("%H"),
    },
    "serial dates": lambda t: {
        "Date": (t - pd.Timestamp("1899-12-30", tz="UTC")).days,
        "Time": t.time,
    },
    "date and bare hour": lambda t: {"Date (HE)": hour_ending(t).str[:13]},
    "a day of issue": lambda t: {"Run date": "2031-05-01", "Lead hour": range(len(t)), "Valid": t},
    "iso hours": lambda t: {"period": t.strftime("%Y-%m-%dT%H")},
}


def download(form, day=DAY, minutes=60, zone="UTC", heading="Demand", scale=1):
    times, mw = around(day, minutes, zone)
    return pd.DataFrame({**TIMES[form](times), heading: mw * scale, "Status": "final"})


def csv(frame):
    return frame.to_csv(index=False)


def rising(count=24, first=100):
    return list(range(first, first + count))


@pytest.mark.parametrize(
    ("form", "day", "minutes", "zone", "steps"),
    [
        ("periods", DAY, 30, "Europe/London", 24),
        ("periods", SPRING, 30, "Europe/London", 23),
        ("periods", AUTUMN, 30, "Europe/London", 25),
        ("hour ending", US_SPRING, 60, "America/Chicago", 23),
        ("hour ending", US_AUTUMN, 60, "America/Chicago", 25),
        ("named zones", US_SPRING, 60, "America/Denver", 23),
        ("named zones", US_AUTUMN, 60, "America/Denver", 25),
        ("settled", DAY, 5, "UTC", 24),
        ("unsaid ends", DAY, 30, "UTC", 24),
        ("spans", SPRING, 15, "Europe/Paris", 23),
        ("spans", AUTUMN, 15, "Europe/Paris", 25),
        ("short spans", DAY, 60, "UTC", 24),
        ("month names", AUTUMN, 15, "Europe/Dublin", 25),
        ("date in parts", DAY, 60, "UTC", 24),
        ("time in parts", DAY, 30, "UTC", 24),
        ("hour and interval", DAY, 15, "UTC", 24),
        ("zone apart", US_AUTUMN, 30, "America/New_York", 25),
        ("end before start", DAY, 60, "UTC", 24),
        ("utc before local", US_AUTUMN, 60, "America/New_York", 25),
        ("spans of hours", DAY, 60, "UTC", 24),
        ("serial dates", DAY, 60, "UTC", 24),
        ("date and bare hour", DAY, 60, "UTC", 24),
        ("a day of issue", DAY, 60, "UTC", 24),
        ("iso hours", DAY, 60, "UTC", 24),
    ],
)
def test_a_day_is_picked_from_a_download(form, day, minutes, zone, steps):
    data = csv(download(form, day, minutes, zone)).encode()
    forecast = TimedForecast.of(pick_columns("load", "x.csv", data, {}))
    clock = forecast.times.clock(day, 24, 60)
    assert forecast.on(clock, steps, steps)[0].total.tolist() == rising(steps)
    assert (clock.date, clock.span(1, steps)) == (day, "00:00–24:00")


def test_the_newest_row_may_come_first_on_the_long_day():
    frame = download("month names", AUTUMN, 60, "Europe/Dublin")
    assert imported(AUTUMN, load=csv(frame[::-1])).load.total.tolist() == rising(25)


def test_a_row_for_the_hour_that_the_clocks_skip_is_no_gap():
    times = pd.date_range(SPRING, periods=24, freq="h")
    frame = pd.DataFrame({"Time (CET/CEST)": spans(times), "Load": [1, 2, "", *range(3, 24)]})
    assert imported(SPRING, load=csv(frame)).load.total.tolist() == rising(23, 1)


def test_the_times_may_stand_last_and_a_footer_below():
    frame = download("serial dates").assign(Date=lambda f: around(DAY)[0].date)
    text = csv(frame[["Demand", "Status", "Time", "Date"]]) + "Provisional figures\n"
    assert imported(DAY, load=text).load.total.tolist() == rising()


def test_the_day_is_the_operator_s_own_and_a_column_in_utc_gives_its_zone():
    frame = download("periods", DAY, 30, "Europe/London")
    frame["StartTime"] = around(DAY, 30, "Europe/London")[0].tz_convert("UTC")
    case = imported(DAY, load=csv(frame))
    assert (case.settings.start, case.load.total[1]) == ("2031-05-02 00:00+01:00", 100)


def test_wind_just_below_zero_is_zero():
    frame = download("iso hours", heading="Wind")
    frame.loc[24, "Wind"] = -0.4
    case = imported(DAY, wind=csv(frame))
    assert case.wind.total.tolist() == [0, *rising(23, 101)]
    assert "just below zero" in assumptions_of(case)["wind"]


def test_one_wind_holds_in_each_of_the_load_s_scenarios():
    both = pd.MultiIndex.from_product([["a", "b"], HOURS], names=["scenario", "hour"])
    source = system(load=pd.DataFrame({"total": 500}, both), wind=pd.DataFrame({"total": 5}, both))
    case = imported(DAY, source=source, wind=csv(download("iso hours")))
    assert case.wind.total.tolist() == rising() * 2


def test_a_file_may_change_its_step():
    hourly, quarters = (download("spans", DAY, m, "Europe/Paris", "MWh", m / 60) for m in (60, 15))
    text = csv(pd.concat([hourly[:24], quarters[96:]]))
    assert imported(DAY, load=text).load.total.tolist() == rising()
    assert imported(date(2031, 5, 1), load=text).load.total.tolist() == rising(24, 76)


def test_rows_by_zone_become_columns():
    one = download("zone apart", US_AUTUMN, 60, "America/New_York").assign(Name="EAST", Id=7)
    both = pd.concat([one, one.assign(Name="WEST", Id=8, Demand=5)]).sort_index(kind="stable")
    assert imported(US_AUTUMN, {"load": "east"}, load=csv(both)).load.total.tolist() == rising(25)
    assert imported(US_AUTUMN, {"load": "*"}, load=csv(both)).load.total.tolist() == rising(25, 105)


def test_what_bears_on_the_result_is_stored():
    frame = download("settled", minutes=15, heading="Load [MWh] - X", scale=1 / 4).astype(object)
    frame.iloc[[3, 97], 2] = "N/A"
    case = imported(DAY, load=csv(frame))
    said = assumptions_of(case)
    assert case.load.total.tolist() == rising()
    assert "every 15 min is averaged" in said["load"]
    assert "gaps are filled by the mean of the rest of their step, at 00:00" in said["load"]
    assert "used again by the time of day" in said["wind"]


def test_other_tables_follow_by_the_time_of_day_and_outages_keep_their_date():
    outage = pd.DataFrame({"unit": ["Gas"], "hour": 5, "on": False})
    source = system("2031-01-01 00:00", unit_status=outage)
    case = imported(AUTUMN, source=source, load=csv(download("spans", AUTUMN, 60, "Europe/Paris")))
    assert case.wind.total.tolist() == [1, 2, 3, *range(3, 25)]
    assert case.unit_status.empty
    assert "that of Wed 1 Jan 2031" in assumptions_of(case)["wind"]


def test_the_wind_is_matched_to_the_load_by_instant():
    load = csv(download("spans", zone="Europe/Paris"))
    utc = download("iso hours", heading="Wind")
    named = csv(utc.rename(columns={"period": "Time (UTC)"}))
    case = imported(DAY, load=load, wind=named)
    assert case.wind.total.tolist() == rising(24, 98)
    dated = {"case.zip": case_bytes(imported(DAY, load=load), "zip")}
    assert imported(source=dated, wind=named).wind.equals(case.wind)
    assert imported(DAY, {"wind.zone": "UTC"}, load=load, wind=csv(utc)).wind.equals(case.wind)
    assert "as they are written" in assumptions_of(imported(DAY, load=load, wind=csv(utc)))["wind"]


def test_a_day_in_utc_can_be_taken_on_a_local_clock():
    utc = csv(download("iso hours", AUTUMN).rename(columns={"period": "Time (UTC)"}))
    case = imported(AUTUMN, {"load.zone": "Europe/Paris"}, load=utc)
    assert case.load.total.tolist() == rising(25, 98)


def one_day(day, hours=24):
    times = pd.date_range(day, periods=hours, freq="h", tz="UTC")
    return csv(pd.DataFrame({"time": times, "total": 9}))


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (
            {"load": one_day(DAY), "wind": one_day("2031-05-05")},
            "nothing for 00:00–24:00 on 2031-05-02",
        ),
        ({"load": one_day(DAY), "wind": one_day("2031-05-02 02:00")}, "nothing for 00:00–02:00"),
        ({"source": system("2031-05-03 00:00"), "wind": one_day(DAY)}, "on 2031-05-03"),
        ({"day": SPRING, "load": one_day(DAY, 48)}, "has nothing for 2031-03-30"),
        ({"day": DAY, "load": one_day("2031-05-01", 40)}, "has nothing for 16:00–24:00"),
        ({"load": "hour,total\n1,5\n2,5"}, "has 2 steps, but the case's other tables have 24"),
        ({"load": one_day(DAY).replace(",9", ",-", 20)}, "00:00–20:00 on 2031-05-02 has no value"),
        ({"wind": one_day(DAY).replace(",9", ",9999")}, "above the installed 9,000 MW"),
        ({"load": one_day(DAY), "columns": {"wind": "x"}}, "no wind table to choose a column of"),
        ({"load": one_day(DAY), "columns": {"load.zone": "Mars"}}, "'Mars' is not a time zone"),
        (
            {"load": "Date,Time,Load\n2 touko 31,0:00,5\n2 touko 31,1:00,5"},
            "'2 touko 31' is not a date",
        ),
        ({"load": "A,Load" + "".join(f"\n2 mai 2031 {h}h,5" for h in HOURS)}, "is not a time"),
        ({"load": "hour,A,Load\n1,x,5\n999999999,x,5"}, "'999999999' is not an hour"),
        ({"day": DAY}, "takes no date"),
    ],
)
def test_one_cause_gives_one_fault(given, cause):
    with pytest.raises(CaseError) as refused:
        imported(**given)
    [fault] = refused.value.faults
    assert cause in fault.cause


def test_a_long_download_needs_a_date_beside_a_network_too():
    source, load = {"ring.m": MATPOWER.encode()}, csv(download("periods", minutes=30))
    with pytest.raises(DateNeededError, match="from 2031-05-01 to 2031-05-03"):
        imported(source=source, load=load)
    case = imported(DAY, source=source, load=load)
    assert (case.settings.step_minutes, case.load.total[3]) == (30, 101)


def test_forecast_and_actual_side_by_side_are_the_history():
    frame = download("hour ending", heading="Wind forecast (GW)", scale=1e-3).assign(Actual=7)
    text = csv(frame).replace("final,7", "final,-", 1)
    history = imported(history=text).table("wind_history")
    assert len(history) == 71
    assert history.loc["2031-05-02 00:00"].tolist() == pytest.approx([100, 7])


def test_scenarios_are_fitted_to_a_download_too():
    frame = download("month names", minutes=30, heading="forecast").assign(actual=7)
    history = read_history("past.csv", csv(frame[::-1]).replace(",7", ",N/A", 1).encode())
    assert history.elapsed_h[:3].tolist() == [0, 0.5, 1]


DAYS_OF = {
    "aemo": lambda f: (pd.to_datetime(f.SETTLEMENTDATE) - pd.Timedelta("5min")).dt.date,
    "eia930": lambda f: (
        (
            pd.to_datetime(f.iloc[:, 1].str.replace(".", "").str[:-4], format="%m/%d/%Y %I %p")
            - pd.Timedelta("1h")
        ).dt.date
    ),
    "eirgrid": lambda f: pd.to_datetime(f.period).dt.date,
    "entsoe": lambda f: pd.to_datetime(f.iloc[:, 0].str[:10], dayfirst=True).dt.date,
    "ercot": lambda f: pd.to_datetime(f.iloc[:, 0].str[:10]).dt.date,
    "neso": lambda f: pd.to_datetime(f.SETTLEMENT_DATE).dt.date,
}


@pytest.mark.exhaustive
@pytest.mark.parametrize(
    ("name", "table", "column", "day", "per_hour"),
    [
        ("aemo-tas1-2024-01.csv", "load", "TOTALDEMAND", "2024-01-31", 12),
        ("eia930-cal.csv", "load", "Total CAL Demand (MWh)", "2022-04-10", 1),
        ("eirgrid-load.csv", "load", "actual", "2022-10-30", 4),
        ("eirgrid-wind.csv", "wind", "forecast", "2022-11-04", 4),
        ("entsoe-load-2023.csv", "load", "Actual Total Load [MW] - BZN|FR", "2023-07-06", 1),
        ("ercot-load-2021.xlsx", "load", "ERCOT", "2021-03-14", 1),
        ("neso-demand-2022.csv", "load", "ND", "2022-03-27", 2),
        ("neso-demand-2022.csv", "wind", "EMBEDDED_WIND_GENERATION", "2022-10-30", 2),
    ],
)
def test_real_downloads_agree_with_pandas(shared, name, table, column, day, per_hour):
    path, day = shared / "data" / "operators" / name, date.fromisoformat(day)
    frame = pd.read_excel(path) if path.suffix == ".xlsx" else pd.read_csv(path)
    mw = frame[column][DAYS_OF[name.partition("-")[0]](frame) == day].to_numpy(float)
    extras = Extras(day, tables={table: (name, path.read_bytes())}, columns={table: column})
    found = import_files(PLAIN, extras).case.table(table)["total"]
    assert found.tolist() == pytest.approx(mw.reshape(-1, per_hour).mean(axis=1), abs=1e-6)


T, MW = around(DAY, 15)
UNIX = (T - pd.Timestamp(0, tz="UTC")) // pd.Timedelta("1s")


def table(**columns):
    return pd.DataFrame(columns)


@pytest.mark.parametrize(
    "times",
    [
        {"timestamp": UNIX},
        {"time": UNIX * 1000},
        {"ts": UNIX},
        {"at": T.strftime("%Y%m%d%H%M")},
        {"at": T.strftime("%d.%m.%Y %H.%M")},
        {"at": T.strftime("%R %d/%m/%Y")},
        {"at": T.strftime("%F_%R")},
        {"at": T.strftime("%FT%R+00:00[UTC]")},
        {"at": T.strftime("%FT%RZ/") + ends(T).strftime("%FT%RZ")},
        {"at": (ends(T) - pd.Timedelta("1min")).strftime("%F %R")},
        {"End": T.strftime("%F ") + ends(T).strftime("%R")},
        {"Date": T.date, "Time": ends(T).strftime("%R")},
        {"Date": T.date[::-1], "Time": ends(T).strftime("%R")[::-1], "Load": MW[::-1]},
        {"Date": T.date, "Time": 100 * T.hour + T.minute},
        {"Date": T.date, "Time": T.strftime("%Hh%M")},
        {"Date": (T - pd.Timedelta("8h")).date, "Time": T.strftime("%R")},
        {"Date": np.where(periods(T) == 1, T.date, ""), "Period": periods(T)},
        {"Doba": T.strftime("%Y%m%d"), "Kwadrans": periods(T)},
    ],
    ids=lambda times: " ".join(str(list(cells)[5]) for cells in times.values()),
)
def test_rarer_ways_to_write_the_time(times):
    assert imported(DAY, load=csv(table(**{"Load": MW} | times))).load.total.tolist() == rising()


def test_unix_times_are_in_utc_and_watts_are_no_times():
    text = csv(table(ts=UNIX, W=(MW * 1e7).astype(int)).rename(columns={"W": "Load (W)"}))
    case = imported(DAY, {"load.zone": "Europe/Paris"}, load=text)
    assert case.load.total.tolist() == [10 * mw for mw in rising(24, 98)]


@pytest.mark.parametrize("shuffled", [False, True])
def test_the_repeated_hour_may_be_numbered_25(shuffled):
    times, mw = around(US_AUTUMN, 60, "America/Denver")
    hours = np.where(times.tz_localize(None).duplicated(), 25, times.hour + 1)
    frame = table(Date=times.date, Hour=hours, Load=mw)
    if shuffled:
        frame = frame.assign(Start=times.tz_convert("UTC")).sample(frac=1, random_state=1)
    assert imported(US_AUTUMN, load=csv(frame)).load.total.tolist() == rising(25)


def test_periods_of_the_long_day_may_come_in_any_order():
    frame = download("periods", AUTUMN, 30, "Europe/London").sample(frac=1, random_state=2)
    assert imported(AUTUMN, load=csv(frame)).load.total.tolist() == rising(25)


HHMM = [f"{n // 2:02}{n % 2 * 30:02}" for n in range(1, 49)]


def across(heading, day=DAY, minutes=30, zone="UTC", form="%F", width=50):
    times, mw = around(day, minutes, zone)
    long = table(Date=times.strftime(form), period=periods(times), mw=mw)
    wide = long.pivot_table("mw", "Date", "period").reindex(columns=range(1, width + 1))
    return wide.rename(columns=heading.format).reset_index()


@pytest.mark.parametrize(
    ("frame", "day", "steps"),
    [
        (across("TP{}").fillna(0), DAY, 24),
        (across("TP{}", AUTUMN, zone="Europe/London"), AUTUMN, 25),
        (across("TP{}", SPRING, zone="Europe/London"), SPRING, 23),
        (across("{}", width=48).set_axis(["Date", *HHMM], axis=1), DAY, 24),
        (across("Q{}", minutes=15, width=96).assign(Total=1), DAY, 24),
        (across("HE{}", minutes=60, form="%Y%m%d", width=24), DAY, 24),
    ],
)
@pytest.mark.parametrize("role", ["load", "wind"])
def test_a_row_for_each_date(frame, day, steps, role):
    tables = {"load": csv(frame), role: csv(frame)}
    assert imported(day, **tables).table(role).total.tolist() == rising(steps)


def test_a_row_for_each_date_and_place_with_its_unit():
    one = across("TP{}")
    both = pd.concat([one.assign(Site="A"), one.assign(Site="B")]).assign(Measure="MWh")
    text = csv(both[["Site", "Measure", *one.columns]])
    assert imported(DAY, {"load": "B"}, load=text).load.total.tolist() == [*range(200, 248, 2)]


@pytest.mark.parametrize("role", ["load", "wind"])
def test_a_lone_row_keeps_to_its_date(role):
    with pytest.raises(CaseError, match="has nothing for 2031-05-02"):
        imported(DAY, **{role: csv(across("H{}", minutes=60, width=24)[:1])})


@pytest.mark.parametrize(
    "values",
    [
        {"GrossConsumptionMWh": MW / 4},
        {"load_gw_actual": MW / 1000},
        {"MWh consumed": MW / 4},
        {"Demand (megawatt-hours)": MW / 4},
        {"Demand (MWh/15min)": MW / 4},
        {"Demand of the 2 GW zone": MW},
        {"GW North": MW},
        {"Value": MW / 1000, "Unit": "gigawatts"},
    ],
    ids=" ".join,
)
def test_a_unit_may_stand_anywhere_in_the_heading_or_in_a_column(values):
    assert imported(DAY, load=csv(table(Time=T, **values))).load.total.tolist() == rising()


def test_a_series_may_have_two_names_or_a_number_and_a_unit_of_its_own():
    kinds = {"Load": (MW / 4, "MWh"), "Price": (7, "EUR/MWh")}
    rows = pd.concat(
        table(Time=T, Zone=zone, Kind=kind, Value=value * zone, Unit=unit)
        for zone in (1, 2)
        for kind, (value, unit) in kinds.items()
    )
    assert imported(DAY, {"load": "Load 1"}, load=csv(rows)).load.total.tolist() == rising()
    with pytest.raises(CaseError, match="column Unit: holds MW, GW; give all the rows in one"):
        imported(DAY, load=csv(table(Time=T, Load=MW, Unit=np.where(T.hour, "GW", "MW"))))


ROWS = table(Time=T, Load=MW)
BARE = table(a="D", b=T.strftime("%Y%m%d"), c=periods(T), d=MW).to_csv(index=False, header=False)


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        (csv(ROWS) + "Least,76\nMean,111\n", {}),
        (csv(ROWS[:100]) + csv(ROWS[98:]), {}),
        (csv(ROWS.assign(x=5)).replace("x\n", "\n,Sent,Lost\n", 1), {"load": "Load Sent"}),
        (f"HEAD,DEMAND\n{BARE}FOOT,288\n", {}),
        (ROWS.to_csv(index=False, header=False), {}),
    ],
    ids=["summary", "joined files", "two rows of headings", "no headings", "only rows"],
)
def test_what_stands_around_the_rows_is_passed_over(text, columns):
    assert imported(DAY, columns, load=text).load.total.tolist() == rising()


def test_headings_across_may_state_the_unit():
    assert imported(DAY, load=csv(across("TP{} (MWh)"))).load.total.tolist() == [
        *range(200, 248, 2)
    ]


def test_a_zero_in_the_last_hour_is_kept_beside_a_column_for_the_repeated_one():
    frame = across("HE{}", minutes=60, width=24).assign(HE24=0)
    frame.insert(3, "HE2*", 0)
    assert imported(DAY, wind=csv(frame)).wind.total.tolist() == [*rising(23), 0]


@pytest.mark.parametrize("by_end", [False, True])
def test_the_hour_that_ends_at_0_is_the_last(by_end):
    times, mw = around(DAY)
    frame = table(Date=(ends(times) if by_end else times).date, HE=ends(times).hour, Load=mw)
    assert imported(DAY, load=csv(frame)).load.total.tolist() == rising()


def test_a_total_beside_its_parts_is_not_added_to_them():
    case = imported(DAY, {"load": "*"}, load=csv(table(Time=T, East=MW - 5, West=5, Grid=MW)))
    assert case.load.total.tolist() == rising()
    assert "'Grid' is passed over" in assumptions_of(case)["load"]
    scaled = table(Time=T, East=0.3 * MW, West=0.2 * MW, North=0.5 * MW)
    assert imported(DAY, {"load": "*"}, load=csv(scaled)).load.total.tolist() == rising()


def test_a_time_with_no_date_that_is_given_again_is_a_fault():
    with pytest.raises(CaseError, match="00:00 is given again"):
        imported(load="Time,Load,Note\n00:00,5,x\n00:00,6,x\n")


def test_a_stated_unit_is_spelt_as_the_picker_has_it():
    data = csv(table(Time=T, load_gw=MW)).encode()
    assert pick_columns("load", "x.csv", data, {}).picks["in"] == "GW"


def day_of(day, minutes=60, **columns):
    times = pd.date_range(day, periods=24 * 60 // minutes, freq=f"{minutes}min")
    return pd.DataFrame({"Time": times.strftime("%F %R"), **columns})


@pytest.mark.parametrize(
    ("heading", "numbers"),
    [
        ("_id", range(7001, 7025)),
        ("RecordID", [7919 * n % 1000 for n in HOURS]),
        ("SETTLEMENT_PERIOD", range(1, 49, 2)),
        ("Version", 3),
        ("", range(24)),
        ("Lfd", HOURS),
        ("Lfd", HOURS[::-1]),
    ],
)
def test_a_column_that_numbers_the_rows_is_not_added_to_the_load(heading, numbers):
    text = day_of(DAY, **{heading: numbers}, East=300, NO=[200, 210] * 12).to_csv(index=False)
    case = imported(DAY, {"load": "*"}, load=text)
    assert case.load.total.tolist() == [500, 510] * 12
    assert "only numbers the rows is passed over" in assumptions_of(case)["load"]
    assert "'East', 'NO' are added up" in assumptions_of(case)["load"].replace(" and", ",")


def test_a_row_number_makes_no_series_of_a_long_table():
    rows = pd.concat([day_of(DAY, Zone=z, MW=[mw, mw + 1] * 12) for z, mw in [("E", 9), ("W", 20)]])
    text = rows.sort_values("Time").assign(Row=range(48)).to_csv(index=False)
    assert imported(DAY, {"load": "*"}, load=text).load.total.tolist() == [29, 31] * 12


@pytest.mark.parametrize(("heading", "parts"), [("Cape", ["Cape"]), ("Cape (MW)", [])])
def test_a_series_that_happens_to_count_is_kept(heading, parts):
    data = day_of(DAY, **{heading: HOURS}, Bay=5).to_csv(index=False).encode()
    picked = pick_columns("wind", "x.csv", data, {"value": "*"}, parts)
    assert picked.headings("value") == [heading, "Bay"]


REAL = [300 + 7 * n for n in range(23)]


def filled(at, filler=0, rows=1):
    return np.repeat(np.array([*REAL[:at], filler, *REAL[at:]], object), rows)


def numbered(day, heading, values):
    return pd.DataFrame({"Date": day, heading: range(1, len(values) + 1), "Load": values})


@pytest.mark.parametrize(
    ("day", "frame", "picks"),
    [
        (SPRING, day_of(SPRING, Load=filled(2), Price=40), {}),
        (SPRING, day_of(SPRING, total=filled(2)), {}),
        (SPRING, day_of(SPRING, 15, Load=filled(1, "-", 4)), {}),
        (US_SPRING, numbered(US_SPRING, "Hour Ending", filled(1)), {}),
        (SPRING, numbered(SPRING, "Period", filled(23, rows=2)), {}),
        (SPRING, numbered(SPRING, "Period", filled(23, rows=2)), {"load.zone": "Europe/London"}),
        (
            US_SPRING,
            pd.DataFrame([[US_SPRING, *filled(2)]], columns=["Date", *(f"HE{h}" for h in HOURS)]),
            {},
        ),
    ],
)
def test_a_zero_for_the_hour_that_the_clocks_skip_is_no_load(day, frame, picks):
    case = imported(day, picks, load=frame.to_csv(index=False))
    assert case.load.total.tolist() == REAL
    assert "the one that the clocks skip" in assumptions_of(case)["load"]


@pytest.mark.parametrize(
    ("day", "values", "picks"),
    [
        (date(2031, 3, 23), filled(2), {}),
        (SPRING, filled(12), {}),
        (SPRING, filled(2), {"load.zone": "UTC"}),
        (SPRING, [0, 0, 0, *REAL[2:]], {}),
    ],
)
def test_any_other_zero_is_data(day, values, picks):
    case = imported(day, picks, load=day_of(day, Load=values).to_csv(index=False))
    assert case.load.total.tolist() == [*values]


@pytest.mark.parametrize(
    ("form", "months"),
    [
        ("1. {} 2031", "Jänner Februar März April Mai Juni Juli August Sept. Oktober Nov. Dez."),
        ("1er {} 2031", "janv. févr. mars avril mai juin juil. août sept. oct. nov. déc."),
        ("1 de {} de 2031", "enero feb marzo abril mayo junio julio agosto septiembre oct nov dic"),
        ("01/{}/2031", "janeiro fev março abr maio junho julho ago set outubro nov dezembro"),
        ("1 {} 2031", "gennaio feb marzo aprile maggio giugno luglio ago settembre ott nov dic"),
        ("01-{}-2031", "jan feb maart apr mei jun jul aug sep okt nov dec"),
    ],
)
def test_months_are_known_in_other_languages(form, months):
    rows = (
        f"{form.format(month)} {hour:02}:00,{100 * n + hour}\n"
        for n, month in enumerate(months.split(), 1)
        for hour in range(24)
    )
    load = "Time,MW\n" + "".join(rows)
    for n in range(1, 13):
        assert imported(date(2031, n, 1), load=load).load.total[2] == 100 * n + 1
