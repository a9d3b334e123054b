import json
import re
import shutil
import signal
import socket
from pathlib import Path

import pytest

from inertia_desk import Result, read_case
from inertia_desk.commands.shared.progress import ProgressLine
from inertia_desk.commands.summaries.solve import summary

ROOT = Path(__file__).parents[2]
SMALL_A = str(ROOT / "tests" / "cases" / "small_a")
UNITS = (
    "unit,p_min_mw,p_max_mw,inertia_s,energy_cost,reserve_max_mw,must_run\nG,100,400,5,25,60,1\n"
)


@pytest.fixture
def strained(tmp_path):
    """One unit behind a weak line: too much output in hour 1, too little in hour 2."""
    tables = {
        "units": UNITS.replace("unit,", "unit,bus,").replace("G,", "G,A,"),
        "buses": "bus,load_mw\nA,0\nB,1\n",
        "lines": "line,from_bus,to_bus,reactance_pu,limit_mw\nAB,A,B,0.1,370\n",
        "load": "hour,total\n1,80\n2,450\n",
    }
    for name, text in tables.items():
        (tmp_path / f"{name}.csv").write_text(text)
    return tmp_path


def test_check_says_what_a_sound_case_holds(run):
    status, out, _ = run("check", SMALL_A)
    assert status == 0
    assert "6 units, 3 wind farms" in out


def test_check_lists_every_fault(run, tmp_path):
    (tmp_path / "units.csv").write_text(UNITS.replace("400", "big"))
    status, out, err = run("check", tmp_path)
    assert (status, out) == (2, "")
    assert err.splitlines() == [
        "error: units, row 2, column p_max_mw: 'big' is not a number",
        "error: load: this required table is missing or has no rows",
    ]


def test_solve_prints_a_summary_and_writes_the_result(run, tiny, tmp_path):
    file = tmp_path / "result.json"
    status, out, err = run("solve", tiny, "--set", "confidence=0.8", "--json", file)
    result = json.loads(file.read_text())
    assert status == 0
    assert result["cost"]["total"] == pytest.approx(2 * (100 + 200 + 20 * (310 - 102)))  # A and B
    assert f"{result['cost']['total']:,.2f}" in out
    assert result["settings"]["confidence"] == 0.8
    assert f"of 10 scenarios waived ({', '.join(result['waived'])})" in out
    assert "ALARM" not in out
    assert re.fullmatch(r"( +[\d.]+ s  gap .* bound .* round \d+ +\w.*\n)+", err)


def test_a_result_may_replace_the_one_that_it_starts_from(run, tiny, optimistic, tmp_path):
    file = shutil.copy(optimistic, tmp_path)
    assert run("solve", tiny, "--warm-start", file, "--csv", file)[0] == 2
    assert run("solve", tiny, "--warm-start", file, "--json", file)[0] == 0
    assert len(json.loads(Path(file).read_text())["dispatch"]) == 10


def test_the_summary_shows_shedding_surplus_and_overload(run, strained):
    status, out, _ = run("solve", strained)
    assert status == 0
    alarms = [line for line in out.splitlines() if line.startswith("ALARM")]
    for words in [("shed", "50 MW"), ("exceeds the load", "20 MW"), ("overloaded", "30 MW")]:
        assert any(all(word in line for word in words) for line in alarms)


def test_the_summary_marks_limits_that_were_not_enforced(run, tiny):
    _, out, _ = run("solve", tiny, "--set", "frequency_security=false")
    assert "frequency security is off" in out
    assert "Not secure" in out


def test_the_summary_carries_the_notes(tiny):
    case = read_case(tiny)
    result = Result("stopped", "fast", case.settings, 0.1, None, None, notes=("Mind the gap.",))
    assert summary(case, result).endswith("Note: Mind the gap.")


def test_no_schedule_exists(run, strained):
    status, out, _ = run("solve", strained, "--set", "shed_cost=forbidden")
    assert status == 3
    assert "No schedule exists" in out


def test_no_schedule_in_the_time_allowed(run, tiny):
    status, out, _ = run("solve", tiny, "--time-limit", "1e-9")
    assert status == 4
    assert "No schedule was found" in out


def test_ctrl_c_keeps_the_best_schedule(run, monkeypatch):
    pressed = []

    def press_once_there_is_a_schedule(_, progress):
        if progress.upper_bound is not None and not pressed:
            pressed.append(progress)
            signal.raise_signal(signal.SIGINT)

    before = signal.getsignal(signal.SIGINT)
    monkeypatch.setattr(ProgressLine, "show_solve", press_once_there_is_a_schedule)
    status, out, _ = run("solve", SMALL_A, "--gap", "0", "--threads", "1", "--json", "-")
    result = json.loads(out)
    assert (status, result["status"]) == (0, "stopped")
    assert result["cost"]["total"] <= pressed[0].upper_bound * (1 + 1e-9)
    assert signal.getsignal(signal.SIGINT) is before


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["solve", "nowhere.xlsx"], "is not a file, a folder or a sample"),
        (["solve", SMALL_A, "--set", "confidense=1"], "did you mean 'confidence'?"),
        (["solve", SMALL_A, "--set", "confidence"], "is not KEY=VALUE"),
        (["solve", SMALL_A, "--gap", "5"], "gap is 5"),
        (["solve", SMALL_A, "--method", "guess"], "invalid choice"),
        (["solve", SMALL_A, "--json", ROOT / "no" / "such.json"], "--json: cannot write"),
        (["solve", SMALL_A, "--json", SMALL_A], "--json: this command already uses"),
        (["--port", "70000"], "is not a port"),
    ],
)
def test_bad_input_is_refused_before_any_work(run, words, cause):
    status, out, err = run(*words)
    assert (status, out) == (2, "")
    assert cause in err


def test_serve_is_the_default_command(run, monkeypatch):
    calls = []
    monkeypatch.setattr("dashboard.server.serve", lambda *options: calls.append(options))
    run()
    run("--port", "9000", "--data-dir", "runs", "--no-browser")
    assert calls == [("127.0.0.1", 8050, None, True), ("127.0.0.1", 9000, Path("runs"), False)]


def test_a_port_in_use_is_named(run, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        status, _, err = run("--port", port, "--data-dir", tmp_path, "--no-browser")
    assert status == 2
    assert f"cannot listen on 127.0.0.1:{port}" in err
