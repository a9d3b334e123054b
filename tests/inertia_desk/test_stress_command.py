"""`inertia-desk stress`."""

import json

import pytest

from inertia_desk.commands.shared.exit_status import Exit


def test_a_shortfall_is_said(run, tiny, optimistic):
    status, out, err = run("stress", tiny, optimistic, "--count", 30)
    assert status == Exit.VIOLATION
    assert out.startswith("Falls short of λ = 90%")
    assert err == "Preparing the scenarios\nTesting: 0 of 30 scenarios\n"


def test_tuning_writes_a_case_and_result_that_verify(run, tiny, optimistic, tmp_path):
    case, tuned = tmp_path / "case.zip", tmp_path / "tuned.json"
    written = ["--write-case", case, "--write-result", tuned, "--json", "-"]
    status, out, _ = run("stress", tiny, optimistic, "--count", 40, "--tune", *written)
    outcome = json.loads(out)
    assert status == Exit.OK
    assert outcome["chosen"] > 0
    assert outcome["assessment"]["target"] == 0.9
    assert run("verify", case, tuned)[0] == Exit.OK


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--count 3", "--count: 3 is out of range"),
        ("--wind missing.csv", "--wind: missing.csv"),
        ("--write-result new.json", "needs --tune"),
        ("--tune --write-case {case}", "--write-case: that would write over"),
        ("--tune --write-result {result}", "--write-result: this command already uses"),
    ],
)
def test_bad_input_is_refused(run, tiny, optimistic, flags, cause):
    words = [word.format(case=tiny, result=optimistic) for word in flags.split()]
    status, _, err = run("stress", tiny, optimistic, *words)
    assert status == Exit.BAD_INPUT
    assert cause in err
