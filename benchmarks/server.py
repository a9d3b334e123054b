"""The server under load: its latency with twenty readers, and its memory over fifty runs."""

from __future__ import annotations

import re
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import psutil

from benchmarks.reader import Reader
from benchmarks.table import print_table

_CASE = "/?case=teaching"
_READERS = 20
_MOST_POLLS = 75
_AT_ONCE = 2


def server(quick: bool, scratch: Path) -> None:
    """Solve, follow and draw run after run; then read while more runs queue."""
    with serving(scratch / "server") as (url, process):
        solved: list[str] = []
        columns = ("runs", "memory, MB", "open files", "threads")
        rows = _memory(url, process, 10 if quick else 50, solved)
        print_table("The server's process, as runs are solved and drawn", columns, rows)
        columns = ("readers", "requests", "median, ms", "95th percentile, ms")
        rows = (_latency(url, solved[-1], readers) for readers in (1, _READERS))
        print_table("Requests while runs queue (any error ends the benchmark)", columns, rows)


@contextmanager
def serving(data: Path) -> Iterator[tuple[str, psutil.Process]]:
    """A real server on a free port: its address and its process."""
    command = ["inertia_desk", "serve", "--port", "0", "--data-dir", str(data), "--no-browser"]
    with subprocess.Popen([sys.executable, "-m", *command], stdout=subprocess.PIPE) as process:
        try:
            url = re.search(rb"http://\S+", process.stdout.readline() if process.stdout else b"")
            if not url:
                raise OSError("the server did not start")
            yield url[0].decode(), psutil.Process(process.pid)
        finally:
            process.terminate()


def _memory(url: str, process: psutil.Process, runs: int, solved: list[str]) -> Iterator[list[str]]:
    def solve_and_draw(number: int) -> str:
        reader = Reader(url)
        reader.open(_CASE)
        run_id = _queue(reader, number)
        pulse = reader.follow(run_id, _MOST_POLLS)
        if pulse["shown"]["state"]["phase"] != "finished":
            raise TimeoutError(f"run {run_id} did not finish")
        reader.open(f"/?run={run_id}")
        reader.scroll()
        return run_id

    for first in range(0, runs, 10):
        with ThreadPoolExecutor(_AT_ONCE) as pool:
            solved += pool.map(solve_and_draw, range(first, first + 10))
        files = len(process.open_files()) if sys.platform == "win32" else process.num_fds()
        megabytes = f"{process.memory_info().rss / 1e6:.0f}"
        yield [str(len(solved)), megabytes, str(files), str(process.num_threads())]


def _latency(url: str, stored: str, readers: int) -> list[str]:
    """Each reader opens a stored run, the history and a queued run, and follows that one."""
    operator = Reader(url)
    operator.open(_CASE)
    queued = [_queue(operator, 100 + 10 * readers + number) for number in range(6)]

    def read(number: int) -> list[float]:
        reader = Reader(url)
        reader.open(f"/?run={stored}")
        reader.scroll()
        for address in ("/history", f"/?run={queued[-1 - number % 3]}"):
            time.sleep(0.5)
            reader.open(address)
        reader.follow(queued[-1 - number % 3], polls=5)
        return reader.seconds

    with ThreadPoolExecutor(readers) as pool:
        taken = [1000 * seconds for each in pool.map(read, range(readers)) for seconds in each]
    figures = (statistics.median(taken), statistics.quantiles(taken, n=20)[-1])
    return [str(readers), str(len(taken)), *(f"{figure:.0f}" for figure in figures)]


def _queue(reader: Reader, number: int) -> str:
    if not (run_id := reader.solve(disturbance_mw=10 + number / 100)):
        raise RuntimeError(f"Solve was refused: {reader.props['setting-faults']}")
    return run_id
