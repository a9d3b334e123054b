"""Stress tests on disk, and their processes."""

import json
import time

import pytest

from engine.options import Options
from engine.runs import RunError, RunStore, worker
from engine.runs.stress import StressStore
from engine.studies.stress.scenario_sets import ScenarioSource
from tests.support.cases import small


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    runs = RunStore(tmp_path_factory.mktemp("data") / "runs")
    run = runs.create(small(), Options(threads=1))
    (run.folder / "started").touch()
    worker.work(run)
    return StressStore(runs), run


def ended(test):
    while (state := test.state()).phase == "running":
        time.sleep(0.05)
    return state


@pytest.mark.exhaustive
def test_two_run_at_once_and_a_stop_or_a_death_is_noticed(stored):
    store, run = stored
    stopped, killed = (store.start(run.id, ScenarioSource(2000, seed)) for seed in (1, 2))
    try:
        with pytest.raises(RunError, match="running already"):
            store.start(run.id, ScenarioSource(10, 1))
    finally:
        stopped.request_stop()
        killed.worker().kill()
    assert "process ended" in ended(killed).text
    assert (ended(stopped).phase, stopped.state().outcome) == ("stopped", None)
    assert store.of_run(run.id) == [killed, stopped]

    request = killed.folder / "request.json"
    request.write_text(json.dumps(json.loads(request.read_text()) | {"format_version": 2}))
    with pytest.raises(RunError, match="upgrade Inertia Desk"):
        store.open(killed.id)
    assert store.of_run(run.id) == [stopped]


def test_ids_and_counts_are_checked(stored):
    store, run = stored
    for wrong in ("../runs", f"../runs/{run.id}", "", None):
        with pytest.raises(RunError, match="not the id"):
            store.open(wrong)
    with pytest.raises(RunError, match="not a run id"):
        store.start("..", ScenarioSource(10, 1))
    with pytest.raises(ValueError, match="out of range"):
        store.start(run.id, ScenarioSource(10**6, 1))
