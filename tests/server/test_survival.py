"""The server stays up, and nothing is lost when it does not."""

import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from benchmarks.reader import PageError
from engine import read_case, solve
from engine.options import Options, cores
from engine.runs import RunState, RunStore
from engine.runs.process import ProcessId
from engine.runs.store import MOST_WAITING

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's signals and limits")


@pytest.fixture(scope="module")
def solved():
    case = read_case("teaching")
    return case, solve(case, threads=1)


@pytest.fixture
def idler():
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as process:
        yield ProcessId.of(process.pid)
        process.kill()


def store(runs, solved):
    run = runs.create(solved[0], Options(gap=0.011), case_id="teaching")
    run.save_result(solved[1])
    run.save_state(RunState("finished"))
    return run


def contents(run):
    return {name: (run.folder / name).read_bytes() for name in ("case.zip", "result.json")}


def solve_without_end(server, wait_until):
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


@pytest.mark.parametrize(
    "ending",
    [
        "SIGKILL",
        pytest.param("SIGTERM", marks=pytest.mark.exhaustive),
        pytest.param("SIGINT", marks=pytest.mark.exhaustive),
    ],
)
def test_a_server_that_ends_leaves_its_best_schedule_and_no_process(
    start, solved, wait_until, ending
):
    server = start()
    earlier = store(server.runs, solved)
    before = contents(earlier)
    page, run = solve_without_end(server, wait_until)
    queued = server.runs.create(solved[0], Options(threads=cores()))
    page.follow(run.id, polls=1)
    followers = psutil.Process(server.process.pid).children()
    processes = [run.worker(), *(ProcessId.of(child.pid) for child in followers)]
    assert len(processes) > 1

    send = os.killpg if ending == "SIGINT" else os.kill  # a terminal's Ctrl-C goes to the group
    send(server.process.pid, getattr(signal, ending))
    assert server.process.wait(120) == (-signal.SIGKILL if ending == "SIGKILL" else 0)
    wait_until(lambda: not any(process.is_alive() for process in processes))
    assert queued.state().phase == "queued"

    expect_interrupted(start(), run)
    wait_until(lambda: not queued.state().active)
    assert queued.summary().status == "optimal"
    assert contents(earlier) == before


@pytest.mark.exhaustive
def test_a_killed_solver_leaves_its_best_schedule(start, wait_until):
    server = start()
    page, run = solve_without_end(server, wait_until)
    run.worker().kill()
    assert page.follow(run.id, polls=300)["shown"]["state"]["phase"] == "interrupted"
    expect_interrupted(server, run)


def test_a_full_disk_is_told_and_recovered_from(start, solved, wait_until):
    server = start()
    earlier, page = store(server.runs, solved), server.visit()

    def limit(size):
        psutil.Process(server.process.pid).rlimit(psutil.RLIMIT_FSIZE, (size, psutil.RLIM_INFINITY))

    limit(0)
    with pytest.raises(PageError, match=r"disk .* is full"):
        page.solve()
    assert list(server.runs.folder.iterdir()) == [earlier.folder]
    with pytest.raises(PageError, match="if its disk is full"):
        page.follow(earlier.id, polls=300)
    assert "solved in" in str(server.visit(f"/?run={earlier.id}").props["verdict"])

    limit((earlier.folder / "result.json").stat().st_size // 2)  # room to ask, but not to answer
    failed = server.runs.open(page.solve())
    wait_until(lambda: not failed.state().active)
    assert "is full" in str(server.visit(f"/?run={failed.id}").props["verdict"])
    assert list(failed.folder.glob(".*")) == []

    limit(psutil.RLIM_INFINITY)
    run_id = page.solve()
    wait_until(lambda: not server.runs.open(run_id).state().active)
    assert page.follow(run_id, polls=300)["shown"]["state"]["phase"] == "finished"


def test_a_damaged_run_harms_no_other(start, solved, tmp_path):
    runs = RunStore(tmp_path / "runs")
    sound, damaged = store(runs, solved), {}
    for name in ("run.json", "case.zip", "result.json", "state.json", "summary.json"):
        damaged[name] = run = store(runs, solved)
        (run.folder / name).write_text('{"phase": [], "gap": {}}')
    unreadable = store(runs, solved)
    for name in ("result.json", "worker.json", "progress.jsonl", "about.json"):
        (unreadable.folder / name).unlink(missing_ok=True)
        (unreadable.folder / name).mkdir()
    (runs.folder / "20200101-000000-00000000").write_text("a file where a folder should be")

    server = start()
    history = server.visit("/history").props
    assert len(history["history-grid"]["rowData"]) == 6
    assert "2 runs left out" in str(history["page"])
    for run in (damaged["run.json"], damaged["result.json"], unreadable):
        assert f"run {run.id}: " in str(server.visit(f"/?run={run.id}").props["page"])
    assert "is damaged" in str(server.visit(f"/?run={damaged['case.zip'].id}").props["page"])
    page = server.visit(f"/?run={damaged['state.json'].id}")
    assert "its state cannot be read" in str(page.props["findings"])
    assert "solved in" in str(server.visit(f"/?run={sound.id}").props["verdict"])


def test_twenty_read_while_the_queue_is_full(start, solved, tmp_path, idler):
    runs = RunStore(tmp_path / "runs")
    stored, busy = store(runs, solved), runs.create(solved[0], Options(threads=cores()))
    (busy.folder / "started").touch()
    busy.save_worker(idler)  # stands in for a long solve on every core
    server = start()
    page = server.visit()
    queued = [page.solve(disturbance_mw=10 + n / 10) for n in range(MOST_WAITING)]
    assert page.solve(disturbance_mw=9) is None
    assert "the queue is full" in str(page.props["setting-faults"])

    def read(number):
        reader = server.visit("/history")
        assert len(reader.props["history-grid"]["rowData"]) == MOST_WAITING + 2
        reader.open(f"/?run={stored.id}")
        assert "solved in" in str(reader.props["verdict"])
        return reader.follow(queued[number], polls=300, until_heard=True)["place"]

    with ThreadPoolExecutor(20) as pool:
        assert list(pool.map(read, range(20))) == list(range(1, 21))
