"""Workbooks as spreadsheets save them, and tables with the hours across."""

import io
import re
import shutil
import zipfile
from datetime import time

import numpy as np
import openpyxl
import pytest

from engine.case import CaseError, case_bytes, read_case, read_files

PAPER = "100 scenarios of the wind farms output.xlsx"


def saved(book):
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return buffer.getvalue()


@pytest.fixture(scope="module")
def written(fresh_files):
    return case_bytes(fresh_files().read(), "xlsx")


@pytest.fixture
def book(written):
    return openpyxl.load_workbook(io.BytesIO(written))


@pytest.fixture(scope="module")
def paper_wind(shared):
    return read_case(shared / "cases" / "paper_scale").wind.total


def test_a_formula_gives_its_saved_value(book):
    book["units"]["C2"] = "=D2/4"
    with zipfile.ZipFile(io.BytesIO(saved(book))) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    value = re.compile(rb"</f><v ?(/>|></v>)")
    data = zipped({name: value.sub(b"</f><v>95</v>", part) for name, part in parts.items()})
    case = read_files({"case.xlsx": data})
    assert case.units.p_min_mw["G1"] == 95
    assert case.notes == ("In units, formulas give the values that were saved with them.",)


@pytest.mark.parametrize(
    ("value", "cause"),
    [("=D2*0.3", "has a formula with no saved value"), ("#DIV/0!", "holds the error #DIV/0!")],
)
def test_a_cell_with_no_value_is_named_unless_its_sheet_is_passed_over(book, value, cause):
    book.create_sheet("_scratch")["A1"] = value
    assert read_files({"case.xlsx": saved(book)}).notes == ()
    book["units"]["C2"] = value
    with pytest.raises(CaseError, match=f"units, row 2: cell C2 {cause}"):
        read_files({"case.xlsx": saved(book)})


def test_cells_merged_down_hold_for_each_row(book, files, assert_same):
    book["wind"].merge_cells("A2:A7")
    book["load"].insert_rows(2)
    book["load"].merge_cells("A1:A2")
    book["load"]["B2"] = "MW"
    case = read_files({"case.xlsx": saved(book)})
    assert_same(case, files.read())
    assert "merged down" in case.notes[0]


def test_formatted_times_and_percentages(book, files, assert_same):
    for hour, cell in enumerate(book["load"]["A"][1:]):
        cell.value = time(hour)
    book["scenarios"]["B1"] = "Probability (%)"
    for cell in book["scenarios"]["B"][1:]:
        cell.number_format = "0.0%"
    book["readme"].title = "Read me"
    book["wind_farms"].title = "Wind Farms"
    assert_same(read_files({"case.xlsx": saved(book)}), files.read().with_settings(start="00:00"))


@pytest.mark.parametrize(
    "text",
    [
        ",t=1,t=2,t=3,t=4,t=5,t=6 s1,1,2,3,4,5,6 s2,7,8,9,10,11,12",
        "Wind Scenario,0,1,2,3,4,5 s1,1,2,3,4,5,6 s2,7,8,9,10,11,12",
        (
            "(GW) ,5:00,4:00,3:00,2:00,1:00,0:00 s1,.006,.005,.004,.003,.002,.001 "
            "s2,.012,.011,.01,.009,.008,.007"
        ),
        "hour,s1,s2 1,1,7 2,2,8 3,3,9 4,4,10 5,5,11 6,6,12",
    ],
)
def test_wind_across(files, text):
    wind = files.without("scenarios").write("wind", text).read().wind
    assert wind.total.unstack().T.to_dict("list") == {
        "s1": [1, 2, 3, 4, 5, 6],
        "s2": [7, 8, 9, 10, 11, 12],
    }


def test_the_length_of_the_day_tells_numbered_hours_from_numbered_scenarios(files):
    files = files.without("scenarios")
    across = files.write("wind", ",0,1,2,3,4,5 0,1,2,3,4,5,6 1,7,8,9,10,11,12").read()
    down = files.write("wind", ",0,1 0,1,7 1,2,8 2,3,9 3,4,10 4,5,11 5,6,12").read()
    assert across.wind.total.tolist() == down.wind.total.tolist() == list(range(1, 13))
    square = " ".join(f"{label},1,2,3,4,5,6" for label in ["", *range(6)])
    assert "numbers down and across" in files.write("wind", square).faults()[0].cause


def test_a_column_beside_the_hours_is_named(files):
    text = "scenario,probability,1,2,3,4,5,6 s1,1,1,2,3,4,5,6"
    (fault,) = files.without("scenarios").write("wind", text).faults()
    assert str(fault) == "wind, row 1, column probability: belongs in the scenarios table"


def test_wind_across_with_a_row_for_each_farm(files, assert_same):
    expected = files.read()
    rows = expected.wind.stack().unstack("hour")
    files["wind"] = [["Scenario", "Farm", *rows.columns], *rows.reset_index().to_numpy().tolist()]
    assert_same(files.read(), expected)


def test_a_fault_in_wind_across_is_placed_in_the_file(files):
    text = ",t=1,t=2,t=3,t=4,t=5,t=6 s1,1,2,x,4,5,6 s2,7,8,9,10,9999,12"
    faults = files.without("scenarios").write("wind", text).faults()
    assert [(fault.row, fault.column) for fault in faults] == [(2, "t=3"), (3, "t=5")]


@pytest.mark.parametrize("route", ["folder", "zip", "upload", "wind.xlsx", "sheet"])
def test_the_papers_workbook_is_a_wind_table(shared, paper_wind, tmp_path, route):
    folder, paper = shared / "cases" / "paper_scale", shared / "data" / "paper-wind" / PAPER
    files = {file.name: file.read_bytes() for file in folder.glob("*.csv") if file.stem != "wind"}
    if route == "folder":
        shutil.copytree(folder, tmp_path / "case", ignore=shutil.ignore_patterns("wind.csv"))
        (tmp_path / "case").chmod(0o755)
        shutil.copy(paper, tmp_path / "case")
        case = read_case(tmp_path / "case")
    elif route == "sheet":
        book = openpyxl.load_workbook(paper)
        book.active.title = "wind"
        for name, data in files.items():
            sheet = book.create_sheet(name.removesuffix(".csv"))
            for line in data.decode().splitlines():
                sheet.append(line.split(","))
        case = read_files({"case.xlsx": saved(book)})
    else:
        files[route if route == "wind.xlsx" else PAPER] = paper.read_bytes()
        case = read_files({"case.zip": zipped(files)} if route == "zip" else files)
    assert list(case.scenarios.index) == [f"scenario {number}" for number in range(1, 101)]
    np.testing.assert_array_equal(case.wind.total.round(1), paper_wind)  # as it is saved
