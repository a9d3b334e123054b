"""The server stays up, and nothing is lost when it does not."""

import os
import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import psutil
import pytest

from benchmarks.reader import PageError
from engine.options import Options, cores
from engine.runs import CaseLibrary, RunStore
from engine.runs.process import ProcessId
from engine.runs.queue import MOST_WAITING
from tests.support.effort import some
from tests.support.jobs import every_core_busy, harbour, solved_run, wait_until

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's signals and limits")


@pytest.fixture
def launched(monkeypatch):
    """The folders of the jobs that a server in this process starts. Their workers die at once."""
    folders = []

    def give(pool, kind, folder, threads):
        folders.append(folder)
        return ProcessId(os.getpid(), started=0)

    monkeypatch.setattr("engine.runs.pool.Pool.give", give)
    return folders


def visit_harbour(server):
    return server.visit(f"/?case={CaseLibrary(server.data / 'cases').add(harbour())}")


def contents(run):
    return {name: (run.folder / name).read_bytes() for name in ("case.zip", "result.json")}


def solve_without_end(server):
    """A gap of nothing is out of reach on the default sample."""
    page = server.visit("/")
    run = server.runs.open(page.solve(gap=0))
    wait_until(lambda: run.summary().cost or not run.state().active)
    assert run.state().phase == "running"
    return page, run


def expect_interrupted(server, run):
    assert run.state().phase == "interrupted"
    page = server.visit(f"/?run={run.id}")
    assert f"{run.result().cost.total:,.0f}" in str(page.props["verdict"])
    assert "interrupted" in str(page.props["findings"])
    rows = server.visit("/history").props["history-grid"]["rowData"]
    assert {row["id"]: row["status"] for row in rows}[run.id] == "Interrupted"
    again = server.runs.open(page.solve())
    assert (again != run, again.fingerprint, again.parent_id) == (True, run.fingerprint, run.id)


@pytest.mark.exhaustive
def test_a_full_disk_is_told_and_recovered_from(living):
    server = living()
    earlier, page = solved_run(server.runs), visit_harbour(server)

    def limit(size):
        limits = psutil.RLIMIT_FSIZE, (size, psutil.RLIM_INFINITY)
        (main := psutil.Process(server.process.pid)).rlimit(*limits)
        for worker in main.children():
            with suppress(psutil.NoSuchProcess):
                worker.rlimit(*limits)

    before = set(server.runs.folder.iterdir())
    limit(0)
    with pytest.raises(PageError, match=r"disk .* is full"):
        page.solve()
    assert set(server.runs.folder.iterdir()) == before
    assert page.follow(earlier.id, polls=1)["shown"]["state"]["phase"] == "finished"
    assert "solved in" in str(server.visit(f"/?run={earlier.id}").props["verdict"])

    limit((earlier.folder / "case.zip").stat().st_size + 200)  # room to ask, but not to answer
    failed = server.runs.open(page.solve())
    wait_until(lambda: not failed.state().active)
    assert "is full" in str(server.visit(f"/?run={failed.id}").props["verdict"])
    assert list(failed.folder.glob(".*")) == []

    limit(psutil.RLIM_INFINITY)
    with every_core_busy(server.runs):
        run_id = page.solve()
        server.runs.stop_if_active(run_id)
    assert page.follow(run_id, polls=300)["shown"]["state"]["phase"] == "finished"


@pytest.mark.parametrize(
    "ending",
    [
        "SIGKILL",
        pytest.param("SIGTERM", marks=pytest.mark.exhaustive),
        pytest.param("SIGINT", marks=pytest.mark.exhaustive),
    ],
)
def test_a_server_that_ends_leaves_its_best_schedule_and_no_process(
    living, serving, launched, ending
):
    server = living()
    earlier = solved_run(server.runs)
    before = contents(earlier)
    _, run = solve_without_end(server)
    queued = server.runs.create(harbour(), Options(threads=cores()))
    processes = [ProcessId.of(child.pid) for child in psutil.Process(server.process.pid).children()]
    assert run.worker().pid in [process.pid for process in processes]

    send = os.killpg if ending == "SIGINT" else os.kill  # a terminal's Ctrl-C goes to the group
    send(server.process.pid, getattr(signal, ending))
    assert server.process.wait(120) == (-signal.SIGKILL if ending == "SIGKILL" else 0)
    wait_until(lambda: not any(process.is_alive() for process in processes))
    assert queued.state().phase == "queued"
    assert (run.folder / "interrupt").exists()

    with serving(server.data) as again:
        expect_interrupted(again, run)
    assert launched[0] == queued.folder
    assert contents(earlier) == before


@pytest.mark.exhaustive
def test_a_killed_solver_leaves_its_best_schedule(living):
    server = living()
    page, run = solve_without_end(server)
    run.worker().kill()
    assert page.follow(run.id, polls=300)["shown"]["state"]["phase"] == "interrupted"
    expect_interrupted(server, run)


def test_a_damaged_run_harms_no_other(serving, tmp_path):
    runs = RunStore(tmp_path / "runs")
    sound, damaged = solved_run(runs), {}
    for name in ("run.json", "case.zip", "result.json", "state.json", "summary.json"):
        damaged[name] = run = solved_run(runs)
        (run.folder / name).write_text('{"phase": [], "gap": {}}')
    unreadable = solved_run(runs)
    for name in ("result.json", "worker.json", "progress.jsonl", "about.json"):
        (unreadable.folder / name).unlink(missing_ok=True)
        (unreadable.folder / name).mkdir()
    (runs.folder / "20200101-000000-00000000").write_text("a file where a folder should be")

    with serving(tmp_path) as server:
        history = server.visit("/history").props
        assert len(history["history-grid"]["rowData"]) == 6
        assert "2 runs left out" in str(history["page"])
        for run in (damaged["run.json"], damaged["result.json"], unreadable):
            assert f"run {run.id}: " in str(server.visit(f"/?run={run.id}").props["page"])
        assert "is damaged" in str(server.visit(f"/?run={damaged['case.zip'].id}").props["page"])
        page = server.visit(f"/?run={damaged['state.json'].id}")
        assert "its state cannot be read" in str(page.props["findings"])
        assert "solved in" in str(server.visit(f"/?run={sound.id}").props["verdict"])


@pytest.mark.parametrize("readers", some([4, 20], 0))
@pytest.mark.usefixtures("launched")
def test_many_read_while_the_queue_is_full(serving, tmp_path, readers):
    def read(number):
        reader = server.visit("/history")
        assert len(reader.props["history-grid"]["rowData"]) == MOST_WAITING + 2
        reader.open(f"/?run={stored.id}")
        assert "solved in" in str(reader.props["verdict"])
        return reader.follow(queued[number].id, polls=1)["place"]

    with serving(tmp_path) as server, every_core_busy(server.runs):
        stored, page = solved_run(server.runs), visit_harbour(server)
        queued = [server.runs.create(harbour(), Options()) for _ in range(MOST_WAITING - 1)]
        assert page.solve(disturbance_mw=10)
        assert page.solve(disturbance_mw=9) is None
        assert "the queue is full" in str(page.props["setting-faults"])
        with ThreadPoolExecutor(readers) as pool:
            assert list(pool.map(read, range(readers))) == list(range(1, readers + 1))
