import io
import math
import re
import subprocess
import sys
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.case import CaseError, limits, read_case, read_files

UNITS = b"unit,p_max_mw,inertia_s,energy_cost,reserve_max_mw\nCoal,400,5,25,60\n"
LOAD = b"hour,total\n1,310\n2,380\n"


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def test_the_smallest_case_gets_every_default():
    case = read_files({"units.csv": UNITS, "load.csv": LOAD})
    unit = case.units.loc["Coal"]
    assert (unit.p_min_mw, unit.ramp_up_mw_h, unit.startup_mw, unit.min_up_h) == (
        0,
        math.inf,
        400,
        1,
    )
    assert math.isnan(unit.initial_h)
    assert not unit.must_run
    assert case.scenarios.probability.to_dict() == {"s1": 1}
    assert case.wind.shape == case.renewable_output.shape == (2, 0)
    assert case.buses.empty
    assert "limit_mw" in case.lines
    assert case.hours.isna().all(axis=None)


def test_a_blank_cell_takes_the_default(files):
    case = files.put("lines", 2, "limit_mw", "").put("units", 2, "startup_mw", "").read()
    assert case.lines.limit_mw.iloc[:2].tolist() == [math.inf, 260]
    assert case.units.startup_mw.iloc[:2].tolist() == [380, 230]


def test_a_case_cannot_be_changed_through_its_tables(files):
    case = files.read()
    units = case.units
    units.loc["G1", "p_max_mw"] = 1
    assert case.units.loc["G1", "p_max_mw"] == 380


@pytest.mark.parametrize(
    "form",
    [
        {"encoding": "utf-8-sig"},
        {"encoding": "utf-16", "delimiter": "\t"},
        {"delimiter": ";"},
        {"lineterminator": "\n"},
    ],
)
def test_encodings_and_separators_give_the_same_case(files, form, assert_same):
    assert_same(read_files(files.encoded(**form)), files.read())


def test_decimal_commas_are_read_beside_semicolons(files, assert_same):
    european = {
        name: data.replace(b".", b",") for name, data in files.encoded(delimiter=";").items()
    }
    assert_same(read_files(european), files.read())


def test_mixed_decimal_marks_are_refused():
    with pytest.raises(CaseError, match=r"load, row 2, column total: '310,5' .* decimal point"):
        read_files({"units.csv": UNITS, "load.csv": b"hour;total\n1;310,5\n2;380.5\n"})


def test_a_zip_may_have_a_wrapping_folder_and_litter(files, assert_same):
    members = {f"my case/{name.title()}": data for name, data in files.encoded().items()}
    members |= {"__MACOSX/my case/._units.csv": b"\0\5", "my case/notes.txt": b"", "_old.csv": b"a"}
    assert_same(read_files({"case.zip": zipped(members)}), files.read())


def test_rows_and_columns_may_come_in_any_order(files, assert_same):
    expected = files.read()
    for table in ("wind", "load"):
        header, *rows = files[table]
        files[table] = [row[::-1] for row in (header, *rows[::-1])]
    assert_same(files.read(), expected)


def test_names_stay_text(files):
    case = files.rename("B1", "007").rename("B2", "7").rename("G1", "NA").rename("s1", "1e3").read()
    assert list(case.buses.index[:2]) == ["007", "7"]
    assert (case.units.index[0], case.wind.index[0]) == ("NA", ("1e3", 1))


@pytest.mark.parametrize(("columns", "basis"), [("West,East", "area"), ("B2,B5", "bus")])
def test_load_may_be_given_by_area_or_by_bus(files, columns, basis):
    rows = " ".join(f"{hour},400,{hour}" for hour in range(1, 7))
    case = files.write("load", f"hour,{columns} {rows}").read()
    assert case.load_basis == basis
    assert case.load.loc[3].tolist() == [400, 3]


def test_load_alone_may_set_the_scenarios():
    case = read_files(
        {"units.csv": UNITS, "load.csv": b"scenario,hour,total\nwarm,1,300\ncold,1,390\n"}
    )
    assert case.scenarios.probability.to_dict() == {"warm": 0.5, "cold": 0.5}
    assert case.load.total.to_dict() == {("warm", 1): 300, ("cold", 1): 390}


def test_the_hours_table_may_be_sparse(files):
    hours = files.write("hours", "hour,confidence 4,0.8").read().hours
    assert hours.confidence.dropna().to_dict() == {4: 0.8}
    assert len(hours) == 6


def test_a_case_is_named_after_its_file_unless_it_says_otherwise(files):
    assert (
        read_files({"Tuesday.zip": zipped(files.without("settings").encoded())}).name == "Tuesday"
    )
    assert read_files({"Tuesday.zip": zipped(files.encoded())}).name == "small_b"


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("case.zip", b"not a zip", "case.zip: is damaged"),
        ("case.xlsx", zipped({"a": "b"}), "case.xlsx: is not a readable .xlsx workbook"),
        ("case.xls", b"", "case.xls: is not a .csv, .zip or .xlsx file"),
        ("case.zip", zipped({}), "holds no tables"),
        ("units.csv", b"unit\nM\x81\x7f\n", "units.csv, row 2: is not UTF-8"),
        ("units.csv", b'unit\n"G1\nG2\n', "stray quotation mark"),
        ("unit.csv", UNITS, "did you mean 'units'?"),
        ("case.zip", zipped({"a/units.csv": UNITS, "b/units.csv": UNITS}), "is given twice"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_used_says_why(name, data, cause):
    with pytest.raises(CaseError, match=re.escape(cause)):
        read_files({name: data})


def test_a_zip_that_unpacks_too_large_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "MOST_UNPACKED_MB", 1)
    with pytest.raises(CaseError, match="unpacks to more than 1 MB"):
        read_files({"case.zip": zipped({"units.csv": b" " * 1_000_001})})


def test_a_misspelt_sample_gets_a_suggestion():
    with pytest.raises(CaseError, match="did you mean 'teaching'"):
        read_case("teching")


def test_the_large_reference_cases_read(shared):
    units = {"paper_scale": 43, "rts_day": 73, "rts_hard": 73}
    assert {name: len(read_case(shared / "cases" / name).units) for name in units} == units


def test_reading_csv_files_loads_no_heavy_library():
    code = "import sys, engine.case as c; c.read_case('teaching'); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], check=True, capture_output=True, text=True
    )
    assert not {"openpyxl", "pyomo", "highspy"} & set(loaded.stdout.split())


@settings(max_examples=30)
@given(data=st.data())
def test_any_edit_gives_a_case_or_a_clear_error(fresh_files, data):
    files = fresh_files()
    cells = st.sampled_from(["", "0", "-1", "1e11", "nan", "x", "total", "hour", "B1", "s1", "2.5"])
    for table in data.draw(st.lists(st.sampled_from(sorted(files)), min_size=1, max_size=3)):
        row = files[table][data.draw(st.integers(0, len(files[table]) - 1))]
        row[data.draw(st.integers(0, len(row) - 1))] = data.draw(cells)
    try:
        case = files.read()
    except CaseError as error:
        faults = error.faults
        assert faults
        assert all(fault.table and fault.cause for fault in faults)
    else:
        assert not case.wind.isna().any(axis=None)
        assert not case.load.isna().any(axis=None)
