"""However the hours are labelled, each row lands in its own step."""

import re

import pytest

from engine.case import CaseError, read_files

UNITS = b"unit,p_max_mw,inertia_s,energy_cost,reserve_max_mw\nCoal,400,5,25,60\n"
FARMS = b"farm,capacity_mw\nW,500\n"
DAY = range(24)
SHORT = [0, 1, *range(3, 24)]
LONG = [0, 1, 2, *range(2, 24)]


def read(load, wind=None, *, backwards=False, **others):
    """Read series whose value in each step is the step's number."""

    def rows(labels, lead=""):
        lines = [f"{lead}{label},{step}\n" for step, label in enumerate(labels, start=1)]
        return "".join(lines[:: -1 if backwards else 1])

    files = {"units.csv": UNITS, "load.csv": f"hour,total\n{rows(load)}".encode()}
    if wind:
        files["wind_farms.csv"] = FARMS
        files["wind.csv"] = f"scenario,hour,W\n{rows(wind, 'a,')}{rows(wind, 'b,')}".encode()
    return read_files(files | {f"{name}.csv": text.encode() for name, text in others.items()})


def in_order(case, length):
    steps = list(range(1, length + 1))
    return case.load.total.tolist() == steps and case.wind.W.tolist() == steps * 2


def labelled(form, hours=DAY):
    return [form.format(hour) for hour in hours]


FORMS = {
    "from 0": list(DAY),
    "t=1": labelled("t={}", range(1, 25)),
    "H00": labelled("H{:02}"),
    "clock": labelled("{}:00"),
    "hour ending": labelled("{:02}:00:00", range(1, 25)),
    "am and pm": [f"{hour % 12 or 12}:00 {'AP'[hour // 12]}M" for hour in DAY],
    "spans": [f"{hour:02}:00-{hour + 1:02}:00" for hour in DAY],
    "iso": labelled("2026-02-01T{:02}:00:00Z"),
    "dots": labelled("01.02.2026 {:02}:00"),
    "month name": labelled("1 Feb 2026 {:02}:00"),
    "day first": [f"0{1 + hour // 24}/02/2026 {hour % 24}:00" for hour in range(6, 30)],
    "month first": [f"2/{1 + hour // 24}/2026 {hour % 24}:00" for hour in range(6, 30)],
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_in_any_order_and_beside_plain_hours(form):
    labels, plain = FORMS[form], range(1, 25)
    for load, wind in ((labels, labels), (labels, plain), (plain, labels)):
        case = read(load, wind, backwards=True)
        assert in_order(case, 24)
        assert case.notes


@pytest.mark.parametrize(
    ("load", "wind"),
    [
        (labelled("{}:00", [*range(6, 24), *range(6)]),) * 2,
        (labelled("{}:00", [*range(1, 24), 0]), FORMS["hour ending"]),
        (FORMS["iso"], FORMS["clock"]),
        (FORMS["clock"], FORMS["hour ending"]),
        (FORMS["hour ending"], FORMS["iso"]),
        (labelled("2/1/2026 {}:00"), FORMS["iso"]),
        (FORMS["iso"], labelled("2026-02-01 {:02}:00+01:00", range(1, 25))),
    ],
)
def test_tables_may_label_the_same_times_differently(load, wind):
    assert in_order(read(load, wind), 24)


@pytest.mark.parametrize(
    "labels",
    [
        labelled("2026-03-29 {:02}:00", SHORT),
        labelled("2026-10-25 {:02}:00", LONG),
        labelled("3/8/2026 {}:00", SHORT),
        labelled("{:02}:00", SHORT),
        labelled("{:02}:00", LONG),
        [f"2026-03-29T{hour:02}:00+0{1 + (hour > 1)}:00" for hour in SHORT],
        [f"2026-10-25T{hour:02}:00+0{2 - (at > 2)}00" for at, hour in enumerate(LONG)],
        list(range(25)),
    ],
)
def test_days_when_the_clocks_change(labels):
    assert in_order(read(labels, labels), len(labels))


def test_quarter_hours_on_the_long_day():
    labels = [f"2026-10-25 {hour}:{minute:02}" for hour in LONG for minute in range(0, 60, 15)]
    assert in_order(read(labels, labels, settings="setting,value\nStep minutes,15"), 100)


@pytest.mark.parametrize(
    ("load", "label", "hour"),
    [(DAY, 7, 8), (DAY, 0, 1), (DAY, 24, 24), (range(1, 25), 7, 7), (FORMS["iso"], "07:00", 8)],
)
def test_a_table_of_a_few_hours_follows_the_load(load, label, hour):
    case = read(load, unit_status=f"unit,hour,on\nCoal,{label},yes")
    assert list(case.unit_status.index) == [("Coal", hour)]


def test_a_date_column_joins_the_times():
    load = b"Date,Time,Load\n2026-02-02,00:00,2\n2026-02-01,23:00,1\n"
    assert read_files({"units.csv": UNITS, "load.csv": load}).load.total.tolist() == [1, 2]


@pytest.mark.parametrize(
    ("load", "others", "cause"),
    [
        (["0:00", "0:30", "1:00"], {}, "30 minutes apart, but step_minutes is 60"),
        (
            labelled("2026-06-10 {}:00", SHORT),
            {},
            "row 4, column hour: '2026-06-10 3:00' comes 120",
        ),
        (labelled("{}:00", SHORT), {}, "if the clocks change that day"),
        (labelled("{}:00", LONG), {}, "'2:00' is given twice"),
        (["0:00", "1:00", "noon"], {}, "row 4, column hour: 'noon' is not a time"),
        (FORMS["iso"], {"wind": labelled("2026-02-02 {}:00")}, "the load table's times"),
        (DAY, {"wind": range(1, 25), "hours": "hour,confidence\n7,0.9"}, "from 0 or from 1"),
        (range(1, 25), {"wind": range(25)}, "0 is out of range"),
        (range(1, 25), {"hours": "hour,confidence\n7:00,0.9"}, "when the day starts"),
        ([0, 1, 3], {}, "the file's hour 0 is hour 1 here"),
    ],
)
def test_unclear_hours_say_why(load, others, cause):
    with pytest.raises(CaseError, match=re.escape(cause)):
        read(load, **others)
