"""Holding a port, so that no other server can have it too."""

from __future__ import annotations

import socket
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager


@contextmanager
def listening(host: str, port: int) -> Iterator[list[socket.socket]]:
    """A socket at each address of the host, all on one port. Raises OSError if one is taken."""
    name = None if host == "*" else host.strip("[]")
    try:
        found = socket.getaddrinfo(name, port, type=socket.SOCK_STREAM, flags=socket.AI_PASSIVE)
    except UnicodeError as error:
        raise OSError("it is not a host name") from error
    with ExitStack() as stack:
        sockets = []
        for address, (family, _, _, _, place) in {each[4][0]: each for each in found}.items():
            sockets.append(listener := stack.enter_context(socket.socket(family)))
            _keep_to_itself(listener)
            listener.bind((address, port, *place[2:]))
            listener.listen()
            port = listener.getsockname()[1]
        yield sockets


def _keep_to_itself(listener: socket.socket) -> None:
    """SO_REUSEADDR lets a server restart at once, but on Windows it lets two share a port.

    waitress asks for it all the same. Windows refuses that on an exclusive socket.
    """
    option = getattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_REUSEADDR)
    listener.setsockopt(socket.SOL_SOCKET, option, 1)
    if listener.family == socket.AF_INET6:
        listener.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, 1)
