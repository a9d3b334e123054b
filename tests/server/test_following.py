"""A page hears how its run stands, from a server that starts no process for it."""

import json
import math

import pytest

from dashboard.app import create_app
from engine.options import Options
from engine.results.progress import Progress
from engine.runs import JobState, RunStore
from tests.support.jobs import harbour


@pytest.fixture
def run(tmp_path):
    run = RunStore(tmp_path / "runs").create(harbour(), Options())
    run.claim()
    return run


@pytest.fixture
def ask(tmp_path, monkeypatch):
    """A fork of a threaded process may hang or crash, above all on macOS."""
    monkeypatch.setattr("os.fork", lambda: pytest.fail("the server forked"), raising=False)
    client = (app := create_app(tmp_path)).server.test_client()
    assert [name for name, each in app.callback_map.items() if each["background"]] == []
    return lambda query: json.loads(
        client.get(f"/run-pulse?{query}").text, parse_constant=pytest.fail
    )


def test_a_pulse_has_the_latest_bounds_in_strict_json(ask, run):
    run.save_progress(Progress(1, 0.5, "starting", -math.inf, 120.0))
    answer = ask(f"run={run.id}")
    progress = answer["pulse"]["progress"]
    assert (progress["lower_bound"], progress["upper_bound"]) == (None, 120)
    assert (answer["pulse"]["active"], answer["rest_s"]) == (True, 0.4)


def test_a_page_that_waits_is_answered_by_the_end(ask, run, monkeypatch):
    monkeypatch.setattr("dashboard.following._PULSE_S", 60)
    monkeypatch.setattr(
        "dashboard.services.Services.read_ahead", lambda *_: run.save_state(JobState("finished"))
    )
    answer = ask(f"run={run.id}&wait")
    assert (answer["pulse"]["shown"]["state"]["phase"], answer["rest_s"]) == ("finished", 0)


def test_a_run_that_is_gone_is_told_and_keeps_no_place_among_those_who_wait(ask):
    for _ in range(6):
        assert ask("run=gone&wait") == {"pulse": {"active": False, "deleted": True}, "rest_s": 0}
