import errno
import time
from dataclasses import replace
from pathlib import Path

import psutil
import pytest

from engine import read_case, solve
from engine.options import Options
from engine.runs import RunStore
from engine.runs.recorder import Recorder
from engine.runs.worker import work

SMALL = Path(__file__).parents[2] / "cases" / "small_a"


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, "the worker hangs"
        time.sleep(0.05)


@pytest.fixture
def run(tmp_path):
    return RunStore(tmp_path).create(read_case(SMALL), Options(threads=1))


def test_a_worker_is_nobodys_child_and_stores_the_answer(run):
    run.start()
    worker = run.worker()
    assert worker.pid not in {child.pid for child in psutil.Process().children(recursive=True)}
    run.start()
    assert run.worker() == worker

    wait_until(lambda: not run.state().active)

    assert run.state().phase == "finished", (run.folder / "worker.log").read_text()
    assert run.result().cost.total == pytest.approx(solve(run.case(), threads=1).cost.total)
    assert run.progress()
    wait_until(lambda: not worker.is_alive())


def test_a_killed_worker_is_noticed(run):
    run.start()
    psutil.Process(run.worker().pid).kill()
    wait_until(lambda: not run.state().active)
    assert run.state().phase == "interrupted"


def test_a_stop_before_the_first_schedule_ends_the_run_without_one(run):
    run.request_stop()
    work(run)
    assert run.state().phase == "finished"
    assert (run.result().status, run.result().schedule) == ("stopped", None)


def test_a_failure_is_stored_with_its_cause(run):
    (run.folder / "case.zip").write_bytes(b"not a zip")
    work(run)
    assert run.state().phase == "failed"
    assert "case.zip: is damaged" in run.state().error


def test_the_best_schedule_outlives_a_failure(run):
    best = solve(run.case(), threads=1)

    def fail_after_a_schedule():
        with Recorder(run) as recorder:
            recorder.on_schedule(best)
            raise MemoryError

    with pytest.raises(MemoryError):
        fail_after_a_schedule()
    assert run.result().cost == best.cost


def test_deleting_a_run_ends_its_worker(run):
    run.start()
    worker = run.worker()
    RunStore(run.folder.parent).delete(run.id)
    wait_until(lambda: not worker.is_alive())
    assert run.state().error == "the run was deleted"


def test_the_solver_gets_the_parents_result_while_there_is_one(run, monkeypatch):
    work(run)
    result, parents = run.result(), []
    monkeypatch.setattr(
        "engine.runs.worker.solve", lambda case, parent, **_: parents.append(parent) or result
    )
    child = replace(RunStore(run.folder.parent).create(run.case(), Options()), parent_id=run.id)
    work(child)
    (run.folder / "result.json").write_text("damaged")
    work(child)
    assert parents[0].cost == result.cost
    assert (parents[1], child.state().phase) == (None, "finished")


def test_a_result_is_checked_before_the_run_ends_and_priced_after(run, monkeypatch, caplog):
    seen = []

    def fail(run):
        seen.append((run.state().phase, run.result().status))
        raise MemoryError

    monkeypatch.setattr("engine.runs.worker.store_verification", fail)
    monkeypatch.setattr("engine.runs.worker.store_worth", fail)
    work(run)
    assert seen == [("running", "optimal"), ("finished", "optimal")]
    assert run.summary().status == "optimal"
    assert caplog.text.count("an addition to it failed") == 2


def test_a_run_can_still_say_that_the_disk_is_full(run, monkeypatch):
    def disk_full(_descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("os.fsync", disk_full)
    work(run)
    assert run.state().phase == "failed"
    assert "is full" in run.state().error
    assert {path.name for path in run.folder.iterdir()} == {"run.json", "case.zip", "state.json"}
