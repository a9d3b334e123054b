"""Real servers on 127.0.0.1, used over HTTP as the page would use them."""

import os
import re
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

from benchmarks.reader import Reader
from engine.runs import RunStore

ROOT = Path(__file__).parents[2]


class Server:
    def __init__(self, process, url, data):
        self.process, self.url, self.data = process, url, data
        self.runs = RunStore(data / "runs")

    def visit(self, address="/?case=teaching"):
        reader = Reader(self.url)
        reader.open(address)
        return reader


@contextmanager
def _serving(data, *options, env=None):
    command = ["inertia_desk", "serve", "--port", "0", "--data-dir", data, "--no-browser", *options]
    with subprocess.Popen(
        [sys.executable, "-m", *command],
        cwd=ROOT,
        env=os.environ | (env or {}),
        stdout=subprocess.PIPE,
        start_new_session=True,
    ) as process:
        try:
            url = re.search(rb"http://\S+", process.stdout.readline())
            assert url, "the server did not start"
            yield Server(process, url[0].decode(), data)
        finally:
            process.terminate()


@pytest.fixture(scope="session")
def serving():
    """`with serving(data_dir, *options) as server`."""
    return _serving


@pytest.fixture
def start(tmp_path):
    """`start()` gives a server. All of a test's servers have the same data folder."""
    with ExitStack() as servers:
        yield lambda: servers.enter_context(_serving(tmp_path))


@pytest.fixture(scope="session")
def wait_until():
    def wait(condition):
        deadline = time.monotonic() + 180
        while not condition():
            assert time.monotonic() < deadline, "it hangs"
            time.sleep(0.05)

    return wait
