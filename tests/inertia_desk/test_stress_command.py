"""`inertia-desk stress`."""

import json

import pytest

from inertia_desk.commands.exits import Exit
from inertia_desk.main import main
from tests.support.cases import FOLDER

CASE = str(FOLDER / "small_a")


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    file = str(tmp_path_factory.mktemp("stress") / "result.json")
    assert main(["solve", CASE, "--set", "scenarios=2", "--json", file]) == Exit.OK
    return file


def test_a_shortfall_is_said(result, capsys):
    assert main(["stress", CASE, result, "--count", "100"]) == Exit.VIOLATION
    assert capsys.readouterr().out.startswith("Falls short of λ = 90%")


@pytest.mark.exhaustive
def test_tuning_writes_a_case_and_result_that_verify(result, tmp_path, capsys):
    case, tuned = str(tmp_path / "case.zip"), str(tmp_path / "tuned.json")
    written = ["--write-case", case, "--write-result", tuned, "--json", "-"]
    assert main(["stress", CASE, result, "--count", "100", "--tune", *written]) == Exit.OK
    outcome = json.loads(capsys.readouterr().out)
    assert outcome["chosen"] > 0
    assert outcome["assessment"]["target"] == 0.9
    assert main(["verify", case, tuned]) == Exit.OK


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--count", "3"], "--count: 3 is out of range"),
        (["--wind", "missing.csv"], "--wind: missing.csv"),
        (["--write-result", "new.json"], "needs --tune"),
        (["--tune", "--write-case", CASE], "already uses"),
    ],
)
def test_bad_input_is_refused(result, flags, cause, capsys):
    assert main(["stress", CASE, result, *flags]) == Exit.BAD_INPUT
    assert cause in capsys.readouterr().err
