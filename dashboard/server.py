"""Serving the dashboard."""

from __future__ import annotations

import os
import sys
import webbrowser
from pathlib import Path

import platformdirs
from waitress.server import create_server

from dashboard.app import create_app

_THREADS = 12
_EVERY_ADDRESS = {"0.0.0.0": "127.0.0.1", "::": "::1"}


def serve(
    host: str = "127.0.0.1",
    port: int = 8050,
    data_dir: str | os.PathLike[str] | None = None,
    open_browser: bool = True,
) -> None:
    """Serve until interrupted. Raises OSError if the address or the data folder cannot be used."""
    folder = Path(data_dir or platformdirs.user_data_dir("inertia-desk", appauthor=False))
    app = create_app(folder.expanduser().resolve())
    server = create_server(app.server, host=host, port=port, threads=_THREADS)
    address = _EVERY_ADDRESS.get(host, host)
    address = f"[{address}]" if ":" in address else address
    url = f"http://{address}:{getattr(server, 'effective_port', port)}"
    sys.stdout.write(f"Inertia Desk is at {url} (Ctrl-C stops it). Runs are kept in {folder}\n")
    sys.stdout.flush()
    if open_browser:
        webbrowser.open(url)
    server.run()
