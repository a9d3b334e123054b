"""Serving the dashboard."""

from __future__ import annotations

import logging
import os
import select
import signal
import socket
import sys
import webbrowser
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from flask import Flask
from waitress import wasyncore
from waitress.channel import HTTPChannel
from waitress.server import create_server

from dashboard.access import Access
from dashboard.app import at_work, create_app
from dashboard.ports import listening
from engine.runs.files import data_folder

_THREADS = 12
_CONNECTIONS = 400
"""A browser keeps up to six open. Windows has no `poll`, and its `select` takes 512 at most."""
_EVERY_ADDRESS = {"0.0.0.0": "127.0.0.1", "::": "::1"}


def serve(
    host: str = "127.0.0.1",
    port: int = 8050,
    data_dir: str | os.PathLike[str] | None = None,
    open_browser: bool = True,
    *,
    public_hosts: Sequence[str] = (),
    password: str | None = None,
) -> None:
    """Serve until Ctrl-C or SIGTERM, and leave no process or socket behind.

    Raises AccessError if others could come in without a password, and OSError if the address or
    the data folder cannot be used.
    """
    access = Access(host, tuple(public_hosts), password)
    folder = data_folder(data_dir)
    with listening(host, port) as sockets:
        app = create_app(folder, access)
        with _web_server(app.server, sockets) as server, _ended_by_sigterm(), at_work(app):
            url = _url(host, sockets[0].getsockname()[1])
            sys.stdout.write(
                f"Inertia Desk is at {url} (Ctrl-C stops it). Runs are kept in {folder}\n"
            )
            sys.stdout.flush()
            if open_browser:
                webbrowser.open(url)
            server.run()


@contextmanager
def _web_server(application: Flask, sockets: list[socket.socket]) -> Iterator[Any]:
    """A waitress server, which by itself would leave its connections and its pipe open."""
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # it warns of every short wait
    opened: dict[int, Any] = {}
    try:
        server = create_server(
            application,
            map=opened,
            sockets=sockets,
            threads=_THREADS,
            connection_limit=_CONNECTIONS,
            asyncore_use_poll=hasattr(select, "poll"),
            max_request_body_size=application.config["MAX_CONTENT_LENGTH"],
            ident="Inertia Desk",
        )
        try:
            yield server
        finally:
            server.task_dispatcher.shutdown()
    finally:
        for channel in [each for each in opened.values() if isinstance(each, HTTPChannel)]:
            channel.handle_close()  # with any file that it was sending
        wasyncore.close_all(opened)


@contextmanager
def _ended_by_sigterm() -> Iterator[None]:
    before = signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before or signal.SIG_DFL)


def _url(host: str, port: int) -> str:
    address = _EVERY_ADDRESS.get(host, host)
    return f"http://[{address}]:{port}" if ":" in address else f"http://{address}:{port}"
