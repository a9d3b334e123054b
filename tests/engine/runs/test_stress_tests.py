"""Stress tests on disk."""

import json

import pytest

from engine.options import Options
from engine.runs import RunError
from engine.runs.stress import StressTest, stress_folder
from engine.runs.worker import work
from engine.studies.stress.scenario_sets import ScenarioSource
from tests.support.jobs import WIND, harbour, solved_run


def test_a_tuning_stores_its_schedule_as_a_run_that_never_waits(store):
    run = solved_run(store)
    work(tuning := StressTest.submit(store.queue, run, WIND, tune=True), 1)
    assert [step.standing for step in tuning.status().steps] == ["short", "open"]
    tuned = store.open(tuning.status().tuned_run_id)
    assert (tuned.parent_id, tuned.options) == (run.id, run.options)
    assert tuned.result().cost.total == tuning.status().steps[-1].cost
    assert store.queue.active() == []


def test_a_failure_is_stored_in_format_version_1(store):
    test = StressTest.submit(store.queue, solved_run(store), ScenarioSource(10, 1))
    work(test, 1)
    assert "the case has only 3" in test.state().error
    end = json.loads((test.folder / "end.json").read_text())
    assert end == {"phase": "failed", "text": test.state().error}


def test_ids_counts_and_runs_are_checked(store):
    run = solved_run(store)
    for wrong in ("../runs", f"../runs/{run.id}", "", None):
        with pytest.raises(RunError, match="not a stress test id"):
            StressTest.with_id(stress_folder(store.folder), wrong)
    with pytest.raises(ValueError, match="out of range"):
        StressTest.submit(store.queue, run, ScenarioSource(10**6, 1))
    unsolved = store.create(harbour(), Options())
    with pytest.raises(RunError, match="still being solved"):
        StressTest.submit(store.queue, unsolved, WIND)
    unsolved.request_stop()
    with pytest.raises(RunError, match="no schedule to test"):
        StressTest.submit(store.queue, unsolved, WIND)
