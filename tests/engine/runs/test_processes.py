"""Real workers: how they are started, and how they are ended."""

import psutil
import pytest

from engine.options import Options
from engine.runs import JobState, RunStore
from engine.runs.job import Job
from engine.runs.prices import stored_prices
from engine.runs.process import ProcessId
from engine.runs.queue import Queue
from tests.support.jobs import Hoarder, Patient, Scribe, every_core_busy, harbour, wait_until


def test_a_new_kind_of_job_is_queued_and_ended_with_no_signal(tmp_path, monkeypatch):
    for name in ("terminate", "kill", "send_signal"):
        monkeypatch.setattr(psutil.Process, name, lambda *_: pytest.fail("a signal was sent"))
    queue, job = Queue(tmp_path, [Patient], 1), Patient.create(tmp_path / "patient")
    queue.advance()
    launched = job.worker()
    job.start(queue.pool, 1)
    assert job.worker() == launched
    queue.end(lambda _: True, Job.interrupt, grace_s=180)
    assert job.state() == job.interruption("the server stopped")
    wait_until(lambda: not job.worker().is_alive())


def test_a_log_is_unicode_whatever_the_code_page(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    job = Scribe.create(tmp_path / "patient")
    Queue(tmp_path, [Scribe], 1).advance()
    wait_until(lambda: not job.worker().is_alive())
    assert job.state() == JobState("finished")
    assert (job.folder / "worker.log").read_text(encoding="utf-8") == "λ in 北京\n"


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


@pytest.fixture
def kept(tmp_path, monkeypatch):
    """A store that keeps one worker. When it shuts down, no process is left."""
    monkeypatch.setattr("engine.runs.pool.KEPT", 1)
    before, store = children(), RunStore(tmp_path, cores=1)
    store.resume()
    yield store
    store.shut_down()
    wait_until(lambda: children() <= before)


def children():
    return {child.pid for child in psutil.Process().children()}


def solved(store, **settings):
    """A run on the one before, once its worker is free again."""
    parent_id = next((run.id for run in store.list()), None)
    run = store.submit(harbour().with_settings(**settings), Options(), parent_id=parent_id)
    wait_until(lambda: not store.queue.active() and store.queue.pool._free)
    return run


def test_a_kept_worker_takes_job_after_job_and_is_replaced_when_it_ends(kept):
    first, second = solved(kept), solved(kept, confidence=1)
    worker = first.worker()
    assert second.worker() == worker
    assert (second.result().settings.confidence, bool(stored_prices(second))) == (1, True)
    logs = [(run.folder / "worker.log").read_text() for run in (first, second)]
    assert logs == ["", f"Starting warm from run {first.id}\n"]

    first.kill()
    kept.delete(first.id)
    assert worker.is_alive()

    before = children()
    worker.kill()
    wait_until(lambda: children() - before)
    (successor,) = children() - before
    third = solved(kept, disturbance_mw=11)
    assert (third.state().phase, third.worker()) == ("finished", ProcessId.of(successor))


def test_a_kill_that_comes_as_the_job_ends_finds_its_worker_with_no_other(kept, monkeypatch):
    queue, job = kept.queue, Patient.create(kept.folder / "patient")
    job.start(queue.pool, 1)
    worker, later = job.worker(), Patient.create(kept.folder / "patient2")

    def stale(self, state=Job.state):
        """The job ends, and the next starts, between the killer's look and its blow."""
        wait_until(lambda: not state(self).active)
        wait_until(lambda: queue.pool._free)
        later.start(queue.pool, 1)
        return JobState("running")

    with monkeypatch.context() as patch:
        patch.setattr(Patient, "state", stale)
        job.kill()
    assert (later.worker() != worker, later.worker().is_alive()) == (True, True)
    later.kill()


@pytest.mark.exhaustive
def test_a_worker_that_has_grown_makes_way(kept):
    (job := Hoarder.create(kept.folder / "patient")).start(kept.queue.pool, 1)
    wait_until(lambda: not job.worker().is_alive())
    assert job.state() == JobState("finished")
