"""From a forecast to the next day, on the command line."""

import shutil

import pytest

from inertia_desk import read_case
from inertia_desk.main import main


def test_a_forecast_is_drawn_solved_and_handed_over(tiny, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "f.csv").write_text("hour,total\n1,150\n2,150\n")
    shutil.copytree(tiny, "tiny")
    for command in (
        "scenarios tiny --forecast f.csv --count 30 --spread 0.05 --out many.zip",
        "scenarios many.zip --own --keep 3 --out today",
        "solve today --json result.json",
        "handover today result.json --to tiny --out tomorrow.xlsx",
    ):
        assert main(command.split()) == 0
    assert "It keeps the windiest" in capsys.readouterr().out
    assert read_case("many.zip").wind.total.mean() == pytest.approx(150, abs=1)
    assert len(read_case("today").scenarios) == 3
    assert read_case("tomorrow.xlsx").units.initial_h["A"] == 2
    for command, cause in {
        "handover today result.json --out today": "would write over today",
        "handover tiny result.json --out x": "is not from this case",
        "scenarios today --spread 15 --out x": "Spread (σ): 15 is out of range",
        "scenarios today --own --out x": "--own needs --keep",
        "scenarios today --history f.csv --spread 0.1 --out x": "no effect beside --history",
        "scenarios today --forecast none.csv --out x": "none.csv: cannot be read",
    }.items():
        assert main(command.split()) == 2
        assert cause in capsys.readouterr().err
    assert not (tmp_path / "x").exists()
