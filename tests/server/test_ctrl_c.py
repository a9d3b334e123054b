"""Ctrl-C, sent to the real commands as a terminal sends it."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from engine.case import samples
from engine.result_file import from_json

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="uses a process group")


def interrupt(words, ready):
    """Run a command until a line of its progress is ready; return its status and its errors."""
    with subprocess.Popen(
        [sys.executable, "-m", "inertia_desk", *map(str, words)],
        cwd=Path(__file__).parents[2],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    ) as process:
        try:
            assert any(map(ready, process.stderr)), "it ended before it could be interrupted"
            os.killpg(process.pid, signal.SIGINT)
            errors = process.communicate(timeout=180)[1]
        finally:
            process.kill()
    with pytest.raises(ProcessLookupError):
        os.killpg(process.pid, 0)
    return process.returncode, errors


def test_solve_keeps_its_best_schedule(tmp_path):
    file = tmp_path / "result.json"
    words = ["solve", samples()[0].name, "--gap", 0, "--time-limit", 150, "--json", file]
    status, errors = interrupt(words, lambda line: "%" in line and " gap " in line)
    result = from_json(file.read_bytes())
    assert (status, result.status, bool(result.schedule)) == (0, "stopped", True)
    assert "Traceback" not in errors


@pytest.mark.exhaustive
def test_sweep_keeps_its_points(tmp_path):
    file, values = tmp_path / "points.json", ",".join(f"0.{n}" for n in range(90, 99))
    words = ["sweep", samples()[0].name, "--vary", f"confidence={values}", "--json", file]
    status, errors = interrupt(words, lambda line: line.startswith("1 of 9"))
    assert status == 0
    assert 1 <= len(json.loads(file.read_text())["points"]) < 9
    assert "Traceback" not in errors
