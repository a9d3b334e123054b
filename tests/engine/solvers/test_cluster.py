import os
import threading
import time

import psutil
import pytest

from engine import solve
from engine.options import Options
from engine.runs import RunStore
from engine.solvers.backend import cluster, connection
from engine.studies.stress.scenario_sets import ScenarioSource
from engine.studies.stress.tester import Stopped, StressTester
from engine.studies.tasks import Tasks
from inertia_desk.main import main
from tests.support.cases import FOLDER, small
from tests.support.effort import some
from tests.support.forecasts import UNIT_LIST, load_file, wind_file

distributed = pytest.importorskip("distributed")
dask = pytest.importorskip("dask")
LOCAL = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}


@pytest.fixture(scope="module")
def client():
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **LOCAL) as workers,
        distributed.Client(workers, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture
def near():
    """A cluster of one thread in this process, which is quick to start and may be closed."""
    page = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    inside = {"processes": False, "protocol": "tcp://", "scheduler_kwargs": page}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **inside, **LOCAL) as workers:
        yield workers
        with dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}):
            workers.close()  # which would wait long for a scheduler that is gone


def lose(near):
    near.sync(near.scheduler.close)


def tasks_run(near):
    return near.workers[0].state.executed_count


@pytest.mark.exhaustive
def test_a_cluster_gives_the_same_answer_and_a_killed_worker_loses_nothing(client):
    pids, alive = list(client.run(os.getpid).values()), []

    def kill_one(progress):
        if progress.round >= 3 and not alive:
            alive.extend(client.run(lambda: len(cluster._live)).values())
            psutil.Process(pids[0]).kill()

    address = client.scheduler.address
    result = solve(small(confidence=1), gap=1e-6, scheduler=address, on_progress=kill_one)
    assert alive == [1, 1]
    assert result.history[-1].round > 4
    assert result.cost.total == pytest.approx(129429.28, rel=2e-6)
    assert result.commitment.equals(solve(small(confidence=1), gap=1e-6).commitment)
    assert set(client.run(lambda: len(cluster._live)).values()) == {0}


def test_an_address_that_is_no_address_is_named():
    with pytest.raises(ValueError, match="scheduler is 'nothing://here'"):
        solve(small(), scheduler="nothing://here")


def test_a_solve_that_loses_its_scheduler_goes_on_with_threads_and_says_so(near):
    def at_third_round(progress):
        if progress.round == 3:
            lose(near)

    address = near.scheduler_address
    result = solve(small(confidence=1), gap=1e-6, scheduler=address, on_progress=at_third_round)
    assert result.cost.total == pytest.approx(129429.28, rel=2e-6)
    assert result.notes.count(connection.lost_note(address)) == 1


def test_a_scheduler_that_falls_silent_is_lost_too(near, monkeypatch):
    monkeypatch.setattr(connection, "_SILENCE_S", 0.0)
    over = threading.Event()
    monkeypatch.setattr(distributed.Client, "nthreads", lambda _: over.wait())
    result = solve(small(confidence=1), scheduler=near.scheduler_address)
    over.set()
    assert result.status == "optimal"
    assert connection.lost_note(near.scheduler_address) in result.notes


BEGUN, ENDED = threading.Event(), threading.Event()


def until_stopped_at_one(item, options, should_stop):
    """On the cluster, item 1 lasts until it is stopped, and item 9 fails."""
    if item == 9:
        raise ValueError("nine")
    if item == 1:
        BEGUN.set()
        while not should_stop() and not ENDED.is_set():
            time.sleep(0.01)
        ENDED.set()
    return options.scheduler, options.threads


@pytest.fixture
def said():
    BEGUN.clear()
    ENDED.clear()
    yield []
    ENDED.set()


def test_a_stop_ends_the_task_under_way_keeps_its_value_and_leaves_out_the_rest(near, said):
    tasks = Tasks(Options(scheduler=near.scheduler_address), BEGUN.is_set, said.append)
    found = dict(tasks.map(until_stopped_at_one, range(4)))
    assert (found, said) == ({0: (None, 1), 1: (None, 1)}, [])


def test_an_error_comes_in_its_turn_and_tasks_that_nobody_waits_for_end(near, said):
    tasks = Tasks(Options(scheduler=near.scheduler_address), lambda: False, said.append)
    values = tasks.map(until_stopped_at_one, [0, 9, 1])
    assert next(values)[0] == 0
    assert BEGUN.wait(60)
    with pytest.raises(ValueError, match="nine"):
        next(values)
    assert ENDED.wait(60)


def test_tasks_that_lose_their_scheduler_go_on_here(near, said):
    address = near.scheduler_address
    tasks = Tasks(Options(scheduler=address), lambda: False, said.append)
    values = tasks.map(until_stopped_at_one, range(3), lambda *_: "here")
    assert next(values) == (0, (None, 1))
    assert BEGUN.wait(60)
    lose(near)
    assert list(values) == [(1, "here"), (2, "here")]
    assert list(tasks.map(until_stopped_at_one, [0])) == [(0, (None, None))]
    assert said == [connection.lost_note(address)]


def test_a_sweep_sends_whole_points(near, capsys):
    words = ["sweep", str(FOLDER / "small_a"), "--vary", "confidence=off,1", "--csv", "-"]
    assert main([*words, "--gap", "1e-6", "--scheduler", near.scheduler_address]) == 0
    rows = [row.split(",") for row in capsys.readouterr().out.splitlines()[1:]]
    assert [row[2] for row in rows] == ["optimal"] * 2
    assert float(rows[1][3]) == pytest.approx(129429.28, rel=2e-6)
    assert tasks_run(near) == 2


@pytest.mark.exhaustive
def test_a_stress_test_sends_batches_and_finds_the_same(near):
    case, source = small(), ScenarioSource(60, 1)
    result, there = solve(case), Options(scheduler=near.scheduler_address)
    ours, theirs = (StressTester(source, each).test(case, result) for each in (Options(), there))
    assert theirs.assessment.secure == ours.assessment.secure
    assert tasks_run(near) == 2
    with pytest.raises(Stopped):
        StressTester(ScenarioSource(1000, 1), there, lambda: tasks_run(near) > 2).test(case, result)


@pytest.mark.parametrize("on_cluster", some([True, False]))
def test_independent_days_are_stored_as_runs(near, tmp_path, monkeypatch, on_cluster):
    monkeypatch.chdir(tmp_path)
    files = {"fleet": UNIT_LIST, "a": load_file("2026-03-04", 2), "b": wind_file("2026-03-04", 2)}
    for name, text in files.items():
        (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
    words = (
        "tomorrow fleet.csv --load a.csv --wind b.csv --data-dir data --count 1 --independent "
        "--date 2026-03-04 --until 2026-03-05 --set guarantee=false --set frequency_security=false"
    )
    assert main([*words.split(), *["--scheduler", near.scheduler_address] * on_cluster]) == 0
    second, first = runs = RunStore(tmp_path / "data" / "runs").list()
    assert [(run.state().phase, run.result().status) for run in runs] == [
        ("finished", "optimal")
    ] * 2
    assert (second.settings.start[:10], len(second.case().hours)) == ("2026-03-05", 24)
    assert second.case().units.equals(first.case().units)
    assert tasks_run(near) == 2 * on_cluster
