"""The three files of docs/development.md are all that a new device takes."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
PACKAGES = ("engine", "dashboard", "inertia_desk", "tests/support", "tests/cases", "tests/fixtures")
END_OF_TABLES = "\n)\nTABLES = "

# Runs in the copy. Feeding in 30 MW at bus c is the same as taking that much load away there.
TRIAL = """
import pytest

from dashboard.exports import EXPORTS
from dashboard.figures.dispatch import dispatch_stack
from engine.options import METHODS
from engine.review.independent_check import checked
from engine.review.matching import review_of
from inertia_desk import from_json, read_case, replace_tables, solve, to_json, write_case
from tests.support.cases import random_case


def test_the_device_works_everywhere(tmp_path):
    case = random_case(0, hours=3, units=3, scenarios=2, damping_per_hz=0, base_reserve_fraction=0)
    fixed = case.table("injections").assign(bus="c", power_mw=[40, -10], energy_cost=[2, 0])
    write_case(replace_tables(case, injections=fixed), tmp_path / "case.zip")
    case = read_case(tmp_path / "case.zip")
    less_load = replace_tables(
        case, injections=fixed[:0], load=case.load.assign(East=case.load.East - 30)
    )
    bill = 40 * 2 * 3 * case.settings.step_minutes / 60
    expected = solve(less_load, gap=0).cost.total + bill
    for method in METHODS:
        result = from_json(to_json(solve(case, method=method, gap=0)))
        assert result.cost.total == pytest.approx(expected)
        assert checked(case, result).passed

    review = review_of(case, result)
    assert "Injected" in [trace["name"] for trace in dispatch_stack(review, 1)["data"]]
    files = {kind: export.content(review) for kind, export in EXPORTS.items()}
    assert b"injection,injection 2,3,1,0.0,-10.0" in files["csv"]
    flooded = replace_tables(case, injections=fixed.assign(power_mw=5000))
    diagnosis = solve(flooded, shed_cost="forbidden", remedies=False).diagnosis
    assert diagnosis.causes[0].limit == "surplus"


def test_a_result_from_before_the_device_still_opens_and_passes():
    with open("tests/fixtures/v1/result.json", "rb") as file:
        review = review_of(read_case("tests/fixtures/v1/case"), from_json(file.read()))
    assert checked(review.case, review.result).passed
"""


def test_the_example_device_needs_nothing_else(tmp_path):
    for package in PACKAGES:
        shutil.copytree(ROOT / package, tmp_path / package)
    page = (ROOT / "docs" / "development.md").read_text(encoding="utf-8")
    (schema, table), *files = re.findall(r"```py\n# (\S+)\n(.*?)```", page, re.DOTALL)
    assert len(files) == 2
    source = (ROOT / schema).read_text(encoding="utf-8")
    files.append((schema, source.replace(END_OF_TABLES, f"\n{table}{END_OF_TABLES}")))
    for name, text in [*files, ("test_trial.py", TRIAL)]:
        (tmp_path / name).write_text(text, encoding="utf-8")
    shutil.copy(ROOT / "tests/engine/devices/test_bounds.py", tmp_path)
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-k", "trial or 700-injections"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stdout
    assert "3 passed" in done.stdout
