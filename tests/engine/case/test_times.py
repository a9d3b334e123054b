"""Dates, clock times and the currency, from the files to the exports."""

import csv
import io

import openpyxl
import pandas as pd
import pytest

from dashboard.report import handover_report
from engine import CaseError, solve
from engine.case import case_bytes, read_files
from engine.export.schedule_csv import schedule_csv
from engine.export.workbook import schedule_workbook
from engine.review.review import Review
from engine.review.verdict import verdict
from engine.system import System

UNITS = "unit,p_max_mw,inertia_s,Energy cost (€/MWh),reserve_max_mw\nG,900,9,10,400".encode()


def day_of(date, offsets=True):
    first = pd.Timestamp(date)
    times = pd.date_range(first, first + pd.Timedelta(days=1), freq="h", tz="Europe/Berlin")[:-1]
    stamps = [str(time) if offsets else str(time)[:16] for time in times]
    load = "time,total\n" + "".join(f"{stamp},{400 + n}\n" for n, stamp in enumerate(stamps))
    return read_files({"units.csv": UNITS, "load.csv": load.encode()})


@pytest.mark.parametrize("offsets", [True, False])
@pytest.mark.parametrize(
    ("date", "steps", "labels"),
    [
        ("2026-03-28", 24, ["01:00", "02:00", "03:00"]),
        ("2026-03-29", 23, ["01:00", "03:00", "04:00"]),
        ("2026-10-25", 25, ["01:00", "02:00", "02:00 (2nd)"]),
    ],
)
def test_the_clock_is_kept_and_survives_saving(date, steps, labels, offsets):
    case = day_of(date, offsets)
    clock = read_files({"case.zip": case_bytes(case, "zip")}).settings.clock

    assert (str(clock.date), len(case.hours)) == (date, steps)
    assert [clock.label(step) for step in (2, 3, 4)] == labels
    assert clock.span(1, steps) == "00:00–24:00"


def test_a_start_that_is_no_time_is_refused():
    with pytest.raises(CaseError, match="'soon' is not a time"):
        day_of("2026-03-28").with_settings(start="soon")


def test_every_export_has_the_date_the_times_and_the_currency():
    case = day_of("2026-10-25").with_settings(disturbance_mw=50)
    review = Review(case, System(case), solve(case, threads=1))

    assert "Expected cost €103,000." in verdict(review.system, review.result).headline
    rows = list(csv.DictReader(io.StringIO(schedule_csv(review).decode("utf-8-sig"))))
    assert [row["start"] for row in rows[2:4]] == [f"2026-10-25 02:00+0{n}:00" for n in (2, 1)]
    book = openpyxl.load_workbook(io.BytesIO(schedule_workbook(review)))
    cells = " ".join(str(cell) for sheet in book for row in sheet.values for cell in row)
    report = handover_report(review).decode().partition("<script>")[0]
    for text in (cells, report):
        assert all(part in text for part in ("Sun 25 Oct 2026", "02:00 (2nd)", "€"))
