"""Real workers: how they are started, and how they are ended."""

import psutil
import pytest

from engine.options import Options
from engine.runs import RunStore
from engine.runs.job import Job
from engine.runs.prices import stored_prices
from engine.runs.queue import Queue
from tests.support.jobs import Patient, every_core_busy, harbour, wait_until


def test_one_process_solves_a_run_and_prices_it(tmp_path):
    run = RunStore(tmp_path).submit(harbour(), Options(gap=0, threads=1))
    worker = run.worker()
    run.start(1)
    assert run.worker() == worker

    wait_until(lambda: not worker.is_alive())

    assert run.state().phase == "finished", (run.folder / "worker.log").read_text()
    assert run.result().cost.total == pytest.approx(30805.42, abs=0.01)
    assert run.progress()
    assert stored_prices(run)


def test_a_new_kind_of_job_is_queued_and_ended_with_no_signal(tmp_path, monkeypatch):
    for name in ("terminate", "kill", "send_signal"):
        monkeypatch.setattr(psutil.Process, name, lambda *_: pytest.fail("a signal was sent"))
    queue, job = Queue(tmp_path, [Patient], 1), Patient.create(tmp_path / "patient")
    queue.advance()
    queue.end(lambda _: True, Job.interrupt, grace_s=180)
    assert job.state() == job.interruption("the server stopped")
    wait_until(lambda: not job.worker().is_alive())


def test_a_killed_worker_is_noticed(tmp_path):
    with every_core_busy(RunStore(tmp_path)) as run:
        assert run.state().active
    assert run.state() == run.interruption("the solver's process ended")


def test_deleting_a_run_kills_a_worker_that_outlasts_the_grace(tmp_path, monkeypatch):
    monkeypatch.setattr("engine.runs.store._DELETE_GRACE_S", 0.01)
    store = RunStore(tmp_path)
    with every_core_busy(store) as run:
        worker = run.worker()
        store.delete(run.id)
        wait_until(lambda: not worker.is_alive())
    assert run.state().error == "the run was deleted"
