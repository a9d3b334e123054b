"""Serve the dashboard and open it in a browser."""

import argparse
from pathlib import Path

from inertia_desk.exits import Exit, refuse


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument(
        "--host", default="127.0.0.1", help="address to listen on (default: %(default)s)"
    )
    parser.add_argument(
        "--port", type=_port, default=8050, help="port to listen on (default: %(default)s)"
    )
    parser.add_argument(
        "--data-dir",
        type=Path,
        metavar="DIR",
        help="where runs are kept (default: your user data folder)",
    )
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def run(arguments: argparse.Namespace) -> Exit:
    """Serve until interrupted."""
    from dashboard.server import serve

    try:
        serve(arguments.host, arguments.port, arguments.data_dir, not arguments.no_browser)
    except OSError as error:
        if error.filename:
            return refuse(f"cannot use {error.filename}: {error.strerror}; try another --data-dir")
        place = f"{arguments.host}:{arguments.port}"
        return refuse(f"cannot listen on {place}: {error.strerror or error}; try another --port")
    return Exit.OK


def _port(text: str) -> int:
    if not (text.isdecimal() and int(text) <= 65535):
        raise argparse.ArgumentTypeError(f"'{text}' is not a port from 0 to 65535")
    return int(text)
