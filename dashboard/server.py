"""Serving the dashboard."""

from __future__ import annotations

import logging
import os
import signal
import sys
import webbrowser
from collections.abc import Sequence

from waitress.server import create_server

from dashboard.access import Access
from dashboard.app import at_work, create_app
from engine.runs.files import data_folder

_THREADS = 12
_CONNECTIONS = 400
"""A browser keeps up to six open."""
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
    """Serve until Ctrl-C or SIGTERM, and leave no process behind.

    Raises AccessError if others could come in without a password, and OSError if the address or
    the data folder cannot be used.
    """
    access = Access(host, tuple(public_hosts), password)
    folder = data_folder(data_dir)
    app = create_app(folder, access)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # it warns of every short wait
    server = create_server(
        app.server,
        host=host,
        port=port,
        threads=_THREADS,
        connection_limit=_CONNECTIONS,
        asyncore_use_poll=True,
        max_request_body_size=app.server.config["MAX_CONTENT_LENGTH"],
        ident="Inertia Desk",
    )
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    address = _EVERY_ADDRESS.get(host, host)
    address = f"[{address}]" if ":" in address else address
    url = f"http://{address}:{getattr(server, 'effective_port', port)}"
    with at_work(app):
        sys.stdout.write(f"Inertia Desk is at {url} (Ctrl-C stops it). Runs are kept in {folder}\n")
        sys.stdout.flush()
        if open_browser:
            webbrowser.open(url)
        server.run()
