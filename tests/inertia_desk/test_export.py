import csv
import json

import openpyxl
import pytest

from inertia_desk.main import main

TABLES = {
    "units": "unit,bus,p_max_mw,inertia_s,energy_cost,reserve_max_mw,must_run,initial_h\n"
    "=1+1,a,900,9,10,400,1,-5\n<b>x</b>,a,100,1,90,0,0,5",
    "wind_farms": "farm,bus,capacity_mw\n@Ægir,a,100",
    "buses": "bus,area,load_mw\na,<b>x</b>,0\nb,S,1",
    "lines": "line,from_bus,to_bus,reactance_pu,limit_mw\n</script><b>x</b>,a,b,0.1,250",
    "load": "hour,total\n1,300\n2,200",
    "wind": "scenario,hour,total\n=s,1,80\n=s,2,20\nt,1,40\nt,2,20",
    "settings": "setting,value\nname,<b>x</b>",
}


def run(*words):
    return main([*map(str, words)])


def options(folder, stem):
    return [f"--{kind}={folder / stem}.{kind}" for kind in ("xlsx", "csv", "report")]


def write_tables(folder, **changes):
    folder.mkdir()
    for name, text in (TABLES | changes).items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return folder


def sheets(file):
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(file)}


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("export")
    case = write_tables(folder / "case")
    changed = ("--set", "disturbance_mw=30", "--json", folder / "result.json")
    assert run("solve", case, *changed, *options(folder, "solved")) == 0
    return folder


def test_the_workbook_holds_the_schedule_and_no_formula(solved):
    result, book = json.loads((solved / "result.json").read_text()), sheets(solved / "solved.xlsx")
    assert {name: on for name, *on in book["Commitment"][1:]} == result["commitment"]
    assert dict(book["Summary"])["Expected cost"] == pytest.approx(result["cost"]["total"])
    assert ("=1+1", 240, 180) in book["Mean output (MW)"]
    cells = (c for s in openpyxl.load_workbook(solved / "solved.xlsx") for row in s for c in row)
    assert "f" not in {cell.data_type for cell in cells}


def test_the_csv_has_a_row_for_each_name_and_hour(solved):
    rows = list(csv.DictReader((solved / "solved.csv").read_text("utf-8-sig").splitlines()))
    assert [row["name"] for row in rows[::2]] == ["'=1+1", "<b>x</b>", "'@Ægir"]
    first = [float(rows[0][f"{which}_output_mw"]) for which in ("least", "mean", "most")]
    assert first == [220, 240, 260]


def test_the_report_keeps_names_as_text_and_lists_the_switching(solved):
    report = (solved / "solved.report").read_text("utf-8")
    assert "<b>x</b>" not in report
    assert "<h1>Day-ahead schedule: &lt;b&gt;x&lt;/b&gt;</h1>" in report
    assert "<td>1</td><td>=1+1</td>" in report


def test_export_writes_the_same_with_the_settings_of_the_result(solved, tmp_path):
    assert run("export", solved / "case", solved / "result.json", *options(tmp_path, "again")) == 0
    assert (tmp_path / "again.csv").read_bytes() == (solved / "solved.csv").read_bytes()
    assert sheets(tmp_path / "again.xlsx") == sheets(solved / "solved.xlsx")
    assert "at least 30 MW" in (tmp_path / "again.report").read_text("utf-8")


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"load": "hour,total\n1,300\n2,210"}, "differ in load"),
        ({"wind_farms": "farm,bus,capacity_mw\nW,a,100"}, "differ in their wind farms"),
    ],
)
def test_a_result_from_another_case_is_refused(solved, tmp_path, capsys, changes, cause):
    other = write_tables(tmp_path / "other", **changes)
    assert run("export", other, solved / "result.json", "--csv", tmp_path / "out.csv") == 2
    assert cause in capsys.readouterr().err
    assert not (tmp_path / "out.csv").exists()


def test_export_needs_a_file_that_it_may_write(solved, capsys):
    given = ("export", solved / "case", solved / "result.json")
    for words, cause in (
        ((), "name a file to write"),
        (("--csv", solved / "result.json"), "already uses"),
        (("--report", solved / "no" / "such.html"), "--report: cannot write"),
    ):
        assert run(*given, *words) == 2
        assert cause in capsys.readouterr().err


def test_no_schedule_writes_no_file(tiny, tmp_path, capsys):
    words = ("--json", tmp_path / "none.json", "--csv", tmp_path / "out.csv")
    assert run("solve", tiny, "--set", "disturbance_mw=9000", *words) == 3
    assert run("export", tiny, *words[1:]) == 2
    assert "holds no schedule" in capsys.readouterr().err
    assert not (tmp_path / "out.csv").exists()
