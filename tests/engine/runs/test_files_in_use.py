"""Windows refuses to rename or replace a file that another program has open."""

import itertools
from pathlib import Path

import pytest

from engine.runs import RunStore
from engine.runs.stress import StressTest
from tests.support.jobs import WIND, harbour, solved_run


@pytest.fixture
def store(tmp_path, monkeypatch):
    """One in which every first attempt is refused."""

    def refusing(action):
        refusals = itertools.cycle([True, False])

        def attempt(path, *others):
            if path.is_relative_to(tmp_path) and next(refusals):
                raise PermissionError(13, "The file is being used by another process")
            return action(path, *others)

        return attempt

    monkeypatch.setattr("engine.runs.files._PAUSE_S", 0)
    for name in ("rename", "replace"):
        monkeypatch.setattr(Path, name, refusing(getattr(Path, name)))
    return RunStore(tmp_path / "runs")


def test_a_run_is_stored_named_and_deleted(store):
    (run := solved_run(store)).describe(name="Storm")
    assert [(each.name, each.state().phase) for each in store.list()] == [("Storm", "finished")]
    store.delete(run.id)
    assert list(store.folder.iterdir()) == []


def test_a_tuned_run_is_moved_in(store):
    run = solved_run(store)
    store.queue.close()
    test = StressTest.submit(store.queue, run, WIND, tune=True)
    tuned = store.open(test._store_tuned(run, harbour(), run.result()))
    assert tuned.result().cost == run.result().cost
