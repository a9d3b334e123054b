"""Submitting and queueing, with this process standing in for the workers."""

import json
import os

import pytest

from engine.options import Options
from engine.results.result import Result
from engine.runs import JobState, RunError, RunStore
from engine.runs.stress import StressTest
from tests.support.jobs import WIND, harbour, solved_run, wait_until


@pytest.fixture
def case():
    return harbour()


def end(run, status="optimal"):
    run.save_result(Result(status, "fast", run.settings, 1.5, None, None))
    run.save_state(JobState("finished"))


def submit_many(store, case, count):
    return [store.submit(case.with_settings(disturbance_mw=n), Options()) for n in range(count)]


def test_runs_start_in_order_as_cores_come_free(store, case, starts):
    first, second, third, fourth = submit_many(store, case, 4)
    assert starts == {first.folder: 2, second.folder: 1}
    assert store.queue.waiting() == [third, fourth]

    end(second)
    wait_until(lambda: third.folder in starts)
    assert store.queue.waiting() == [fourth]


def test_a_run_that_asks_for_every_core_waits_and_is_not_overtaken(store, case, starts):
    first = store.submit(case, Options())
    wide = store.submit(case, Options(threads=16))
    late = store.submit(case, Options(gap=0.5))
    assert store.queue.waiting() == [wide, late]
    end(first)
    store.queue.advance()
    assert list(starts) == [first.folder, wide.folder]
    assert starts[wide.folder] == 16


def test_every_kind_waits_for_a_core_and_books_it(store, case, starts, ask, kind):
    first, _ = submit_many(store, case, 2)
    job = ask(kind)
    late = store.submit(case, Options(gap=0.5))
    assert (store.queue.place(job), job.folder in starts) == (1, False)
    end(first)
    store.queue.advance()
    assert (starts[job.folder], store.queue.waiting()) == (1, [late])


def test_short_jobs_go_ahead_of_the_solves_that_wait(store, case, ask):
    submit_many(store, case, 2)
    solve, tuning, test, prices = map(ask, ["solve", "tuning", "stress test", "prices"])
    assert store.queue.waiting() == [test, prices, solve, tuning]


def test_a_stress_test_books_the_cores_that_its_run_asked_for(store, case, starts):
    run = store.create(case, Options(threads=2))
    run.save_result(solved_run(store).result())
    run.save_state(JobState("finished"))
    test = StressTest.submit(store.queue, run, WIND)
    late = store.submit(case, Options())
    assert (starts, store.queue.waiting()) == ({test.folder: 2}, [late])


def test_the_next_server_takes_up_every_kind(store, starts, ask, kind):
    store.queue.close()
    job = ask(kind)
    store.shut_down()
    assert (job.state().phase, starts) == ("queued", {})
    RunStore(store.folder).resume()
    assert list(starts) == [job.folder]


def test_every_kind_leaves_the_queue_when_stopped_or_when_its_run_is_deleted(store, ask, kind):
    store.queue.close()
    stopped = ask(kind)
    stopped.request_stop()
    deleted = ask(kind)
    assert store.queue.active() == [deleted]
    store.delete(deleted.run_id)
    assert store.queue.active() == []


def test_a_queued_run_stops_without_ever_starting(store, case, starts):
    *_, queued = submit_many(store, case, 3)
    store.stop_if_active(queued.id)
    assert queued.summary().status == queued.result().status == "stopped"
    assert queued.folder not in starts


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
    failed.save_state(JobState("failed", "no memory"))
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


def test_a_full_queue_refuses_only_what_is_new(store, case, ask, monkeypatch):
    monkeypatch.setattr("engine.runs.queue.MOST_WAITING", 2)
    runs = submit_many(store, case, 4)
    with pytest.raises(RunError, match="the queue is full, with 2 jobs waiting"):
        store.submit(case, Options(gap=0.5))
    with pytest.raises(RunError, match="the queue is full"):
        ask("stress test")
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


def test_prices_do_not_cut_the_share_of_a_solve_beside_them(store, case, starts, ask):
    prices = ask("prices")
    assert starts == {prices.folder: 1}
    assert starts[store.submit(case, Options()).folder] == 2
