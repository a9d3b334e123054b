"""A server has its port to itself, and leaves nothing open however it ends."""

import errno
import gc
import socket
import sys
import threading
from contextlib import suppress

import psutil
import pytest

from dashboard.ports import listening
from dashboard.server import serve
from tests.support.jobs import wait_until

pytestmark = [
    pytest.mark.skipif(sys.platform == "win32", reason="counts descriptors, and imitates Windows"),
    pytest.mark.filterwarnings("error::ResourceWarning"),
    pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning"),
]
EXCLUSIVE = -5


class WindowsSocket(socket.socket):
    """Its SO_REUSEADDR shares a port, as SO_REUSEPORT does here, unless it is exclusive."""

    exclusive = False

    def setsockopt(self, level, option, value):
        if (level, option) == (socket.SOL_SOCKET, EXCLUSIVE):
            self.exclusive = True
        elif (level, option) != (socket.SOL_SOCKET, socket.SO_REUSEADDR):
            super().setsockopt(level, option, value)
        elif self.exclusive:
            raise OSError(errno.EINVAL, "An invalid argument was supplied")
        else:
            super().setsockopt(level, socket.SO_REUSEPORT, value)


@pytest.fixture
def nothing_is_left(monkeypatch):
    def held():
        threads = {each for each in threading.enumerate() if each.name.startswith("waitress")}
        return psutil.Process().num_fds(), threads

    monkeypatch.setattr("engine.runs.pool.KEPT", 0)
    gc.collect()
    descriptors, threads = held()
    yield
    gc.collect()
    wait_until(lambda: held()[1] <= threads)
    assert held()[0] <= descriptors


@pytest.mark.usefixtures("nothing_is_left")
def test_a_port_in_use_leaves_nothing_open(tmp_path):
    with listening("127.0.0.1", 0) as [taken], pytest.raises(OSError, match="in use"):
        serve(port=taken.getsockname()[1], data_dir=tmp_path, open_browser=False)


@pytest.mark.parametrize("ending", [KeyboardInterrupt, RuntimeError])
@pytest.mark.usefixtures("nothing_is_left")
def test_an_end_with_a_visitor_connected_leaves_nothing_open(tmp_path, monkeypatch, caplog, ending):
    ports = []

    def visit(url):
        ports.append(int(url.rpartition(":")[2]))
        visitor.connect(("127.0.0.1", ports[0]))

    def accept_and_end(**loop):
        next(each for each in loop["map"].values() if each.accepting).handle_accept()
        raise ending

    monkeypatch.setattr("webbrowser.open", visit)
    monkeypatch.setattr("waitress.wasyncore.loop", accept_and_end)
    with socket.socket() as visitor:
        with suppress(RuntimeError):
            serve(port=0, data_dir=tmp_path)
        assert visitor.recv(1) == b""
    assert caplog.messages == []
    with listening("127.0.0.1", ports[0]) as [again]:
        assert again.getsockname()[1] == ports[0]


def test_on_windows_it_serves_without_poll_and_shares_no_port(serving, tmp_path, monkeypatch):
    monkeypatch.setattr("socket.socket", WindowsSocket)
    monkeypatch.setattr("socket.SO_EXCLUSIVEADDRUSE", EXCLUSIVE, raising=False)
    monkeypatch.delattr("select.poll")
    with serving(tmp_path) as server:
        assert "history-grid" in server.visit("/history").props
        port = int(server.url.rpartition(":")[2])
        with pytest.raises(OSError, match="in use"), listening("127.0.0.1", port):
            pass


def test_every_address_of_a_name_gets_the_same_port():
    with listening("localhost", 0) as sockets:
        assert len({each.getsockname()[1] for each in sockets}) == 1
