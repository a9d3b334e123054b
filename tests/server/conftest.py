"""Real servers on 127.0.0.1, used over HTTP as the page would use them."""

import os
import re
import socket
import subprocess
import sys
import threading
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from pathlib import Path
from unittest.mock import Mock

import pytest
from waitress.server import create_server

from benchmarks.reader import Reader
from engine.runs import RunStore
from inertia_desk.main import main
from tests.support.jobs import wait_until

ROOT = Path(__file__).parents[2]


class Server:
    def __init__(self, url, data, process=None):
        self.url, self.data, self.process = url, data, process
        self.runs = RunStore(data / "runs")

    def visit(self, address="/?case=teaching"):
        reader = Reader(self.url)
        reader.open(address)
        return reader


def _command(data, *options):
    return ["serve", "--port", "0", "--data-dir", str(data), "--no-browser", *options]


@contextmanager
def _serving(data, *options):
    made = Future()

    def create(*arguments, **keywords):
        made.set_result(create_server(*arguments, **keywords))
        return made.result()

    thread = threading.Thread(target=main, args=[_command(data, *options)], daemon=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("dashboard.server.create_server", create)
        patch.setattr("dashboard.server._ended_by_sigterm", nullcontext)  # main thread only
        patch.setattr("engine.runs.pool.KEPT", 0)  # few of these servers solve anything
        thread.start()
        server = made.result(180)
        server.readable = Mock(wraps=server.readable)
        server.pull_trigger()
        wait_until(lambda: server.readable.called)
    try:
        yield Server(f"http://{server.effective_host}:{server.effective_port}", data)
    finally:
        server.readable = sys.exit  # its loop then ends as it does on SIGTERM
        with suppress(OSError):  # wake it, unless it has ended already
            socket.create_connection((server.effective_host, server.effective_port)).close()
        thread.join()


@pytest.fixture(scope="session")
def serving():
    """`with serving(data_dir, *options) as server`: the command, on a thread of this process."""
    return _serving


@contextmanager
def _process(data):
    command = [sys.executable, "-m", "inertia_desk", *_command(data)]
    # Under a limit on the size of files, Python would leave cut-off bytecode for later tests.
    env = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
    with subprocess.Popen(
        command, cwd=ROOT, env=env, stdout=subprocess.PIPE, start_new_session=True
    ) as process:
        try:
            url = re.search(rb"http://\S+", process.stdout.readline())
            assert url, "the server did not start"
            yield Server(url[0].decode(), data, process)
        finally:
            process.terminate()


@pytest.fixture(scope="module")
def living(tmp_path_factory):
    """`living()` is a server that can be limited or killed. Tests share it while it lives."""
    with ExitStack() as stack:
        servers = []

        def server():
            if not servers or servers[-1].process.poll() is not None:
                servers.append(stack.enter_context(_process(tmp_path_factory.mktemp("data"))))
            return servers[-1]

        yield server
