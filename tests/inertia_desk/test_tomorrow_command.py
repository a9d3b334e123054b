"""`tomorrow` and `again`, as a scheduled job runs them."""

import pytest

from engine.case.assumptions import assumptions_of
from engine.runs import RunStore
from tests.support.forecasts import UNIT_LIST, load_file, wind_file

QUICK = ("--count", 2, "--set", "guarantee=false", "--set", "frequency_security=false")


@pytest.fixture
def tomorrow(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = {"fleet": UNIT_LIST, "a": load_file("2026-03-04", 3), "b": wind_file("2026-03-04", 3)}
    for name, text in files.items():
        (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
    given = ("fleet.csv", "--load", "a.csv", "--wind", "b.csv", "--data-dir", "data", *QUICK)
    return lambda *words: run("tomorrow", *given, *words)


def test_a_range_rolls_on_and_a_later_job_starts_from_the_approved_run(tomorrow, run, tmp_path):
    status, out, _ = tomorrow("--date", "2026-03-04", "--until", "2026-03-05", "--out", "days")
    runs = RunStore(tmp_path / "data" / "runs")
    second, first = runs.list()
    assert status == 0
    assert f"starts as run {first.id} (not approved)" in out
    assert (second.settings.look_ahead_steps, second.case().units.initial_h["Ash"]) == (12, 24)
    assert run("verify", "days/2026-03-05-case.zip", "days/2026-03-05-result.json")[0] == 0

    assert run("again", second.id, "--from", "18:00", "--data-dir", "data")[0] == 0
    rest = runs.list()[0]
    assert (rest.settings.start, len(rest.case().hours)) == ("2026-03-05 18:00", 18)
    rest.approve("Ada")
    assert tomorrow("--date", "2026-03-06")[0] == 0
    third = runs.list()[0].case()
    assert f"run {rest.id} (approved by Ada" in assumptions_of(third)["initial state"]
    assert third.units.initial_h["Ash"] == 48


def test_it_can_start_from_a_result_file(tomorrow, run):
    assert tomorrow("--date", "2026-03-04", "--out", ".")[0] == 0
    files = ("2026-03-04-case.zip", "2026-03-04-result.json")
    status, out, _ = tomorrow("--date", "2026-03-06", "--after", *files)
    assert status == 0
    assert "that is at 2026-03-05 00:00 and not when this day begins" in out


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (
            ["--date", "2026-04-01"],
            "a.csv: has nothing for 2026-04-01; its times run from 2026-03-04",
        ),
        (["--date", "soon"], "'soon' is not a date"),
        (["--until", "2026-03-01"], "--until: 2026-03-01 is before the first day"),
        (["--look-ahead", "99"], "Look-ahead: 99 is out of range"),
        (["--column", "wind.value=P55"], "b.csv: has no column 'P55'"),
        (["--column", "value=P50"], "'value' is not FILE.ROLE"),
        (["--column", "units.p_max_mw="], "add --column units.p_max_mw=HEADING"),
        (["--wind-capacity", "50"], "above the installed 50 MW"),
        (["--history", "none.csv"], "none.csv: cannot be read"),
        (["--after", "yesterday"], "'yesterday' is not a run id"),
    ],
)
def test_bad_input_is_refused_and_nothing_is_stored(tomorrow, tmp_path, words, said):
    status, _, err = tomorrow("--date", "2026-03-04", *words)
    assert (status, said in err) == (2, True), err
    assert not (tmp_path / "data").exists()
