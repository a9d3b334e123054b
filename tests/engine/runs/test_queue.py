"""Submitting and queueing, with this process standing in for the workers."""

import json
import os
import time

import pytest

from engine import read_case
from engine.options import Options
from engine.results.result import Result
from engine.runs import RunError, RunState, RunStore
from engine.runs.process import ProcessId


@pytest.fixture(scope="module")
def case():
    return read_case("teaching")


@pytest.fixture
def starts(monkeypatch):
    """The threads given to each run that was started, in order."""
    given = {}

    def start_worker(folder, log, threads):
        given[folder.name] = threads
        return ProcessId.of(os.getpid())

    monkeypatch.setattr("engine.runs.run.start_worker", start_worker)
    return given


@pytest.fixture
def store(tmp_path, starts):
    store = RunStore(tmp_path, cores=2)
    yield store
    for run in store.queue.waiting():
        run.request_stop()


def end(run, status="optimal"):
    run.save_result(Result(status, "fast", run.settings, 1.5, None, None))
    run.save_state(RunState("finished"))


def submit_many(store, case, count):
    return [store.submit(case.with_settings(disturbance_mw=n), Options()) for n in range(count)]


def test_runs_start_in_order_as_cores_come_free(store, case, starts):
    first, second, third, fourth = submit_many(store, case, 4)
    assert starts == {first.id: 2, second.id: 1}
    assert store.queue.waiting() == [third, fourth]

    end(second)
    deadline = time.monotonic() + 60
    while third.id not in starts:
        assert time.monotonic() < deadline, "the queue hangs"
        time.sleep(0.02)
    assert store.queue.waiting() == [fourth]


def test_a_run_that_asks_for_every_core_waits_and_is_not_overtaken(store, case, starts):
    first = store.submit(case, Options())
    wide = store.submit(case, Options(threads=16))
    late = store.submit(case, Options(gap=0.5))
    assert store.queue.waiting() == [wide, late]
    end(first)
    store.queue.advance()
    assert list(starts) == [first.id, wide.id]
    assert starts[wide.id] == 16


def test_a_new_store_takes_up_the_queue(store, case, starts):
    left = store.create(case, Options())
    RunStore(store.folder).queue.advance()
    assert list(starts) == [left.id]


def test_a_queued_run_stops_without_ever_starting(store, case, starts):
    *_, queued = submit_many(store, case, 3)
    store.stop_if_active(queued.id)
    assert queued.summary().status == queued.result().status == "stopped"
    assert queued.id not in starts


@pytest.mark.parametrize(
    ("status", "reused"),
    [("optimal", True), ("infeasible", True), ("stopped", False), ("time_limit", False)],
)
def test_only_a_full_answer_is_reused(store, case, status, reused):
    run = store.submit(case, Options(time_limit=600), name="First")
    assert store.submit(case, Options(time_limit=600.0)) == run
    end(run, status)
    again = store.submit(case, Options(time_limit=600), name="Second")
    assert (again == run, again.name) == (reused, "First" if reused else "Second")


def test_another_question_or_a_failed_or_stopping_run_is_solved_afresh(store, case):
    failed = store.submit(case, Options())
    failed.save_state(RunState("failed", "no memory"))
    store.submit(case, Options()).request_stop()
    store.submit(case, Options())
    store.submit(case, Options(gap=0.02))
    store.submit(case.with_settings(nadir_limit_hz=0.7), Options())
    assert len(store.list()) == 5


def test_the_list_reads_no_result_and_survives_damage(store, case):
    old, broken, stateless, new = submit_many(store, case, 4)
    end(old)
    (old.folder / "result.json").write_text("not read")
    (broken.folder / "run.json").write_text("[]")
    (stateless.folder / "state.json").write_text("{")
    (store.folder / "stray.txt").touch()

    assert store.list() == [new, stateless, old]
    assert (old.summary().status, old.summary().seconds) == ("optimal", 1.5)
    assert stateless.summary().status == "failed"


def test_a_run_is_labelled_by_its_settings_until_it_is_named(store, case):
    asked = case.with_settings(name="Day", confidence=0.9, wind_inertia_s=4, disturbance_mw=0)
    run = store.submit(asked.with_settings(disturbance_fraction=0.2), Options())
    assert run.label == "Day · λ 0.9 · Hw 4 s · loss 20%"
    run.describe(name=" Storm ")
    run.describe(note="For the night shift")
    (listed,) = store.list()
    assert (listed.label, listed.note) == ("Storm", "For the night shift")


def test_what_a_later_release_adds_is_passed_over_and_kept(store, case):
    run = store.submit(case, Options())
    end(run)
    run.describe(name="Old")
    for path in run.folder.glob("*.json"):
        content = json.loads(path.read_text()) | {"added": 1}
        if path.name == "run.json":
            content["options"]["added"] = content["settings"]["added"] = 1
        path.write_text(json.dumps(content))

    assert store.list() == [run]
    assert run.summary().status == "optimal"
    run.describe(name="New")
    assert json.loads((run.folder / "about.json").read_text()) == {"name": "New", "added": 1}


def test_a_deleted_run_leaves_nothing(store, case):
    run = store.submit(case, Options())
    end(run)
    store.delete(run.id)
    assert list(store.folder.iterdir()) == []
    with pytest.raises(RunError, match="there is no run"):
        store.open(run.id)


def test_a_full_queue_refuses_only_what_is_new(store, case, monkeypatch):
    monkeypatch.setattr("engine.runs.store.MOST_WAITING", 2)
    runs = submit_many(store, case, 4)
    with pytest.raises(RunError, match="the queue is full, with 2 runs waiting"):
        store.submit(case, Options(gap=0.5))
    assert submit_many(store, case, 4) == runs
    runs[-1].request_stop()
    assert store.submit(case, Options(gap=0.5)) == store.queue.waiting()[-1]


@pytest.mark.parametrize("name", ["result.json", "case.zip"])
def test_a_damaged_answer_is_solved_afresh(store, case, name):
    run = store.submit(case, Options())
    end(run)
    (run.folder / name).write_text("damaged")
    assert store.submit(case, Options()) != run


def test_only_abandoned_drafts_are_cleared_away(store, case):
    run = store.create(case, Options())
    old, fresh = run.folder / ".result.json.0123abcd", run.folder / ".state.json.0123abcd"
    (half_made := store.folder / ".new-run").mkdir()
    for path in (old, fresh):
        path.touch()
    for path in (old, half_made, *run.folder.glob("[!.]*")):
        os.utime(path, (0, 0))
    store.resume()
    assert [path.exists() for path in (old, half_made, fresh)] == [False, False, True]
    assert store.list() == [run]
