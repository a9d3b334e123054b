"""What a worker does, with this process standing in for it."""

import errno
import os
import threading
from dataclasses import replace

import pytest

from engine.options import Options
from engine.runs import JobState, Run
from engine.runs.prices import PricesJob, stored_prices
from engine.runs.process import ProcessId
from engine.runs.recorder import Recorder
from engine.runs.verdicts import stored_verdict
from engine.runs.worker import work
from tests.support.jobs import Patient, harbour, solved_run, wait_until


@pytest.fixture
def run(store):
    return store.create(harbour(), Options(threads=1))


@pytest.fixture
def patient(ask, kind, monkeypatch):
    """A job of each kind, which has been started and does nothing but wait to be ended."""
    job = ask(kind)
    monkeypatch.setattr(type(job), "carry_out", Patient.carry_out)
    return job


def test_a_worker_solves_a_run_and_prices_it(store):
    work(run := store.create(harbour(), Options(gap=0, threads=1)))
    assert run.state().phase == "finished"
    assert run.result().cost.total == pytest.approx(30805.42, abs=0.01)
    assert run.progress()
    assert stored_prices(run)
    assert stored_verdict(run)
    assert store.queue.active() == []


def test_a_stop_file_ends_every_kind(ask, kind):
    job = ask(kind)
    (job.folder / "stop").touch()
    work(job, 1)
    if isinstance(job, Run):
        assert (job.state().phase, job.result().status) == ("finished", "stopped")
    else:
        assert job.state() == JobState("stopped", "it was stopped")


def test_a_server_that_shuts_down_interrupts_every_kind(store, patient, monkeypatch):
    monkeypatch.setattr("engine.runs.store.GRACE_S", 180)
    (server := threading.Thread(target=store.shut_down)).start()
    work(patient)
    server.join()
    assert patient.state() == patient.interruption("the server stopped")


def test_an_interrupted_solve_has_not_finished(run):
    run.interrupt()
    work(run)
    assert (run.state().phase, run.result().status) == ("interrupted", "stopped")


def test_deleting_a_run_ends_every_kind_of_job_on_it(store, patient, monkeypatch):
    monkeypatch.setattr("engine.runs.store._DELETE_GRACE_S", 180)
    run = store.open(patient.run_id)
    (server := threading.Thread(target=store.delete, args=[run.id])).start()
    wait_until(patient.stop_requested)
    assert (run.deleted(), run.folder.exists()) == (True, True)
    work(patient)
    server.join()
    assert (run.folder.exists(), patient.state().active) == (False, False)


def test_a_job_interrupts_itself_when_its_server_has_died(tmp_path, monkeypatch):
    monkeypatch.setattr("engine.runs.worker.owner", lambda: ProcessId(os.getpid(), started=0))
    monkeypatch.setattr("engine.runs.worker.GRACE_S", 180)
    work(job := Patient.create(tmp_path / "patient"))
    assert job.state() == job.interruption("the server stopped")


def test_a_stop_before_the_first_schedule_ends_the_run_without_one(run):
    run.request_stop()
    work(run)
    assert list(PricesJob.folders(run.folder.parent)) == []
    assert run.state().phase == "finished"
    assert (run.result().status, run.result().schedule) == ("stopped", None)


def test_a_failure_is_stored_with_its_cause(run):
    (run.folder / "case.zip").write_bytes(b"not a zip")
    work(run)
    assert run.state().phase == "failed"
    assert "case.zip: is damaged" in run.state().error


def test_the_best_schedule_outlives_a_failure(store, run):
    best = solved_run(store).result()

    def fail_after_a_schedule():
        with Recorder(run) as recorder:
            recorder.on_schedule(best)
            raise MemoryError

    with pytest.raises(MemoryError):
        fail_after_a_schedule()
    assert run.result().cost == best.cost


def test_the_solver_gets_the_parents_result_while_there_is_one(store, monkeypatch):
    run = solved_run(store)
    result, parents = run.result(), []
    monkeypatch.setattr(
        "engine.runs.solving.solve", lambda case, parent, **_: parents.append(parent) or result
    )
    child = replace(store.create(run.case(), Options()), parent_id=run.id)
    work(child)
    (run.folder / "result.json").write_text("damaged")
    work(child)
    assert parents[0].cost == result.cost
    assert (parents[1], child.state().phase) == (None, "finished")


def test_a_result_is_checked_before_the_run_ends_and_priced_after(store, run, monkeypatch):
    seen = []

    def fail(*_):
        seen.append((run.state().phase, run.result().status, *map(type, store.queue.active())))
        raise MemoryError

    monkeypatch.setattr("engine.runs.solving.store_verification", fail)
    monkeypatch.setattr("engine.runs.prices.marginal_values_of", fail)
    work(run)
    assert seen == [("running", "optimal", Run), ("finished", "optimal", PricesJob)]
    assert (run.summary().status, stored_prices(run)) == ("optimal", None)


def test_a_run_can_still_say_that_the_disk_is_full(run, monkeypatch):
    def disk_full(_descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("os.fsync", disk_full)
    work(run)
    assert run.state().phase == "failed"
    assert "is full" in run.state().error
    assert {path.name for path in run.folder.iterdir()} == {"run.json", "case.zip", "state.json"}
