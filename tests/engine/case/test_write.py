import io
import time

import openpyxl
import pytest

from engine.case import case_bytes, read_case, read_files, replace_tables, write_case
from engine.case.rereading import reread


@pytest.fixture
def awkward(files):
    """A case with every table, and with names and numbers that formats tend to alter."""
    files.rename("G1", "=1+1").rename("B1", "007").rename("W1", 'Mühle, "Nord"; 风').rename(
        "L1", "#N/A"
    )
    files.put("units", 3, "energy_cost", repr(0.1 + 0.2)).put("units", 3, "must_run", "true")
    files.put("units", 3, "initial_h", "").put("units", 3, "initial_mw", "").put(
        "lines", 3, "limit_mw", ""
    )
    files.write("renewables", "plant,bus,inertia_mws a;b;c;d,B2,120")
    files.write("renewable_output", "hour,a;b;c;d 1,0 2,0 3,5 4,9 5,5 6,0")
    files.write("hours", "hour,confidence 4,0.8")
    return files.read().with_settings(
        name="=A1", shed_cost="forbidden", virtual_inertia=False, scenarios=4
    )


@pytest.mark.parametrize("target", ["folder", "case.zip", "case.xlsx"])
def test_a_written_case_reads_back_unchanged(awkward, target, tmp_path, assert_same):
    write_case(awkward, tmp_path / target)
    assert_same(read_case(tmp_path / target), awkward)


@pytest.mark.parametrize("kind", ["zip", "xlsx"])
@pytest.mark.parametrize(
    "absent",
    [("scenarios",), ("wind", "wind_farms"), ("wind", "wind_farms", "scenarios", "buses", "lines")],
)
def test_absent_tables_stay_absent(files, absent, kind, assert_same):
    case = files.without(*absent).read()
    assert_same(read_files({f"case.{kind}": case_bytes(case, kind)}), case)


def test_writing_over_a_folder_leaves_no_table_of_the_old_case(files, tmp_path):
    write_case(files.read(), tmp_path)
    write_case(files.without("buses", "lines").read(), tmp_path)
    assert read_case(tmp_path).lines.empty


def test_a_zip_does_not_depend_on_the_clock(awkward, monkeypatch):
    first = case_bytes(awkward, "zip")
    monkeypatch.setattr(time, "time", lambda: 2e9)
    assert case_bytes(read_files({"other.zip": first}), "zip") == first


def test_a_workbook_holds_no_formula(awkward):
    book = openpyxl.load_workbook(io.BytesIO(case_bytes(awkward, "xlsx")))
    assert book["units"]["A2"].value == "=1+1"
    assert {cell.data_type for sheet in book for row in sheet for cell in row if cell.value} == {
        "s",
        "n",
    }


def test_a_zip_is_read_again_only_if_more_than_its_settings_differ(
    awkward, assert_same, monkeypatch
):
    def again(case, said=None):
        return reread(case_bytes(case, "zip"), (said or case).settings)

    first, other = again(awkward), awkward.with_settings(confidence=0.5, shed_cost=900)
    costlier = replace_tables(awkward, units=awkward.units.assign(energy_cost=77.0))
    assert_same(again(costlier), costlier)
    assert_same(again(other, said=awkward), other)
    monkeypatch.setattr("engine.case.rereading.read_files", lambda _: pytest.fail("it was read"))
    assert_same(again(awkward), first)
    assert_same(again(other), other)
