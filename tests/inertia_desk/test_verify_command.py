import json
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from inertia_desk import from_json
from inertia_desk.main import main

V1 = Path(__file__).parents[1] / "fixtures" / "v1"
CASE, RESULT = str(V1 / "case"), V1 / "result.json"


def test_a_true_result_passes_under_its_own_settings(tmp_path, capsys):
    file = str(tmp_path / "result.json")
    assert main(["solve", CASE, "--set", "wind_inertia_s=2", "--threads=1", "--json", file]) == 0
    assert capsys.readouterr().out.endswith("Independently checked: 15 checks passed.\n")
    assert main(["verify", CASE, file]) == 0
    assert "Passed       Line flows" in capsys.readouterr().out


def test_a_violation_is_named(tmp_path, capsys):
    content = json.loads(RESULT.read_bytes())
    content["dispatch"]["calm"]["output_mw"]["Coal"][2] -= 1
    (file := tmp_path / "result.json").write_text(json.dumps(content))
    assert main(["verify", CASE, str(file)]) == 1
    assert "scenario 'calm', hour 3: supply is 1 MW short of the load" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("case", "result", "words"),
    [
        ("teaching", RESULT, "not from this case"),
        ("nowhere", RESULT, "nowhere"),
        (CASE, V1 / "absent.json", "absent.json"),
        (CASE, V1 / "case.zip", "not JSON"),
        (CASE, V1 / "infeasible.json", "holds no schedule"),
    ],
)
def test_bad_input(case, result, words, capsys):
    assert main(["verify", case, str(result)]) == 2
    assert words in capsys.readouterr().err


def test_a_faulty_solver_is_overruled_in_the_summary_and_the_files(monkeypatch, tmp_path, capsys):
    true = from_json(RESULT.read_bytes())
    cheaper = replace(true.schedule, cost=replace(true.cost, start_stop=0))
    monkeypatch.setattr("engine.api.solve", lambda *_, **__: replace(true, schedule=cheaper))
    report, book = tmp_path / "report.html", tmp_path / "book.xlsx"
    assert main(["solve", CASE, f"--report={report}", f"--xlsx={book}"]) == 1
    assert capsys.readouterr().out.startswith("Do not use this schedule.")
    text = report.read_text(encoding="utf-8")
    assert '<div class="verdict alarm"><p>Do not use this schedule.' in text
    assert "<td>Cost</td><td>Failed</td>" in text
    assert dict(openpyxl.load_workbook(book)["Summary"].values)["Verdict"].startswith("Do not use")
