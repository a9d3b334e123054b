"""Real workers: how they are started, and how they are ended."""

import psutil
import pytest

from engine.runs import RunStore
from engine.runs.job import Job
from engine.runs.queue import Queue
from tests.support.jobs import Patient, every_core_busy, wait_until


def test_a_new_kind_of_job_is_queued_and_ended_with_no_signal(tmp_path, monkeypatch):
    for name in ("terminate", "kill", "send_signal"):
        monkeypatch.setattr(psutil.Process, name, lambda *_: pytest.fail("a signal was sent"))
    queue, job = Queue(tmp_path, [Patient], 1), Patient.create(tmp_path / "patient")
    queue.advance()
    launched = job.worker()
    job.start(1)
    assert job.worker() == launched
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
