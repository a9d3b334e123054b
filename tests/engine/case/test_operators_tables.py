"""A case's tables with the times and the units that operators publish."""

import pandas as pd
import pytest

from engine.case import CaseError, read_files

UNITS = "unit,p_max_mw,inertia_s,energy_cost,reserve_max_mw\nGas,700,6,40,80"


def read(step=60, **tables):
    tables = {"units": UNITS, "settings": f"setting,value\nstep_minutes,{step}", **tables}
    if "wind" in tables:
        tables["wind_farms"] = "farm,capacity_mw\nCape,400"
    return read_files({f"{name}.csv": text.encode() for name, text in tables.items()})


def faults(**tables):
    with pytest.raises(CaseError) as refused:
        read(**tables)
    return [*map(str, refused.value.faults)]


def table(headings, labels):
    """Its value in each row is the row's number."""
    return "\n".join([headings, *(f"{label},{n}" for n, label in enumerate(labels, 1))])


def hours(first, form, count=24):
    return pd.date_range(first, periods=count, freq="h").strftime(form)


ENDINGS = [f"{hour:02}:00" for hour in range(1, 25)]
AUTUMN = [f"11/02/2031 {label}" for label in [*ENDINGS[:2], "02:00 DST", *ENDINGS[2:]]]


@pytest.mark.parametrize(
    ("headings", "labels", "step", "start", "changes"),
    [
        (
            "SETTLEMENTDATE,TOTALDEMAND",
            ["2031/05/02 00:05:00", "2031/05/02 00:10:00"],
            5,
            "2031-05-02 00:00",
            "",
        ),
        (
            "Time (Hour Ending),Demand (MWh)",
            ["5/2/2031 1 a.m. EDT", "5/2/2031 2 a.m. EDT"],
            60,
            "2031-05-02 00:00-04:00",
            "",
        ),
        (
            "Time (UTC),Load forecast [MW] - Zone|X",
            ["02.05.2031 07:00 - 02.05.2031 08:00"],
            60,
            "2031-05-02 07:00+00:00",
            "",
        ),
        ("Hour Ending,total", AUTUMN, 60, "2031-11-02 00:00", "3:-60"),
        (
            "SETTLEMENT_DATE,SETTLEMENT_PERIOD,total",
            ["2031-05-02,1", "2031-05-02,2"],
            30,
            "2031-05-02 00:00",
            "",
        ),
        (
            "Date,Period,total",
            [f"30-MAR-2031,{n + 1}" for n in range(46)],
            30,
            "2031-03-30 00:00",
            "5:+60",
        ),
        ("Year,Month,Day,Hour,total", ["2031,5,2,0", "2031,5,2,1"], 60, "2031-05-02 00:00", ""),
        ("From,To,Load", ["2031-05-02 06:00,2031-05-02 07:00"], 60, "2031-05-02 06:00", ""),
    ],
)
def test_the_load_s_times_set_the_clock(headings, labels, step, start, changes):
    case = read(step, load=table(headings, labels))
    assert case.load.total.tolist() == list(range(1, len(labels) + 1))
    assert (case.settings.start, case.settings.clock_changes) == (start, changes)


@pytest.mark.parametrize(
    ("load", "wind"),
    [
        (("Hour Ending", ENDINGS), ("Hour Beginning", hours("2031-05-02", "%H:%M"))),
        (
            ("Time (UTC)", hours("2031-07-01 22:00", "%F %R")),
            ("Time (CET)", hours("2031-07-02 00:00", "%F %R")),
        ),
        (
            ("time", hours("2031-01-02 08:00", "%FT%RZ")),
            ("Hour ending", hours("2031-01-02 01:00", "%m/%d/%Y %I %p PST")),
        ),
    ],
)
def test_tables_are_aligned_by_instant(load, wind):
    case = read(load=table(f"{load[0]},total", load[1]), wind=table(f"{wind[0]},total", wind[1]))
    assert case.wind.total.tolist() == case.load.total.tolist() == list(range(1, 25))


def test_a_few_hours_are_labelled_as_the_load_s_are():
    case = read(load=table("Hour Ending,total", ENDINGS), unit_status="unit,time,on\nGas,07:00,no")
    assert list(case.unit_status.index) == [("Gas", 7)]


@pytest.mark.parametrize(
    ("load", "wind"),
    [
        (
            ("Time (UTC)", hours("2031-01-02", "%F %R")),
            ("Time (CET)", hours("2031-01-02", "%F %R")),
        ),
        (("time", hours("2031-01-02", "%F %R")), ("time", hours("2031-01-05", "%F %R"))),
        [("date,hour", [f"2031-01-0{day},{n}" for n in range(1, 25)]) for day in (2, 5)],
    ],
)
def test_times_that_differ_give_one_fault(load, wind):
    [fault] = faults(
        load=table(f"{load[0]},total", load[1]), wind=table(f"{wind[0]},total", wind[1])
    )
    assert "is not exactly one of the load table's times" in fault


@pytest.mark.parametrize(
    ("load", "cause"),
    [
        (
            table("Region,hour,total", [f"North,{n}" for n in range(1, 49)]),
            "begin its heading with _",
        ),
        (table("time,total", hours("2031-01-02", "%F %R XYZ")), "unknown time zone XYZ"),
        (
            table("Date,Period,total", [f"2031-01-02,{n + 1}" for n in range(48)]),
            "30 minutes apart",
        ),
    ],
)
def test_one_cause_gives_one_fault(load, cause):
    [fault] = faults(load=load)
    assert cause in fault


@pytest.mark.parametrize("top", ["Metered [MWh]\ntime,total", "time,total (MWh)", "time,MWh"])
def test_energy_in_a_step_becomes_power(top):
    case = read(15, load=f"{top}\n00:00,30\n00:15,31")
    assert case.load.total.tolist() == [120, 124]
    assert any("multiplied by 4" in note for note in case.notes)
