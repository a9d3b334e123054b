"""Serve the dashboard and open it in a browser."""

import argparse
import os
from pathlib import Path
from typing import Any

from inertia_desk.commands.shared.exit_status import Exit, refuse

_PASSWORD = "INERTIA_DESK_PASSWORD"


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
    team = parser.add_argument_group(
        "for a team",
        f"Any --host but loopback, and any --public-host, needs a password: in {_PASSWORD}, "
        "or in a file.",
    )
    team.add_argument(
        "--public-host",
        action="append",
        metavar="NAME",
        help="a name by which people reach the server, as through a proxy; may be repeated",
    )
    team.add_argument(
        "--password-file",
        dest="password",
        type=_password_in,
        metavar="FILE",
        help="its first line is the password",
    )


def run(arguments: argparse.Namespace) -> Exit:
    """Serve until interrupted."""
    from dashboard.access import AccessError
    from dashboard.server import serve

    inherited = os.environ.pop(_PASSWORD, None)  # the solver's processes have no use for it
    given = {"public_hosts": arguments.public_host, "password": arguments.password or inherited}
    team: dict[str, Any] = {name: value for name, value in given.items() if value}
    try:
        serve(arguments.host, arguments.port, arguments.data_dir, not arguments.no_browser, **team)
    except AccessError as error:
        return refuse(error)
    except OSError as error:
        if error.filename:
            return refuse(f"cannot use {error.filename}: {error.strerror}; try another --data-dir")
        place = f"{arguments.host}:{arguments.port}"
        return refuse(f"cannot listen on {place}: {error.strerror or error}; try another --port")
    return Exit.OK


def _password_in(file: str) -> str:
    """The name is not repeated in an error: it may be a password, typed here by mistake."""
    try:
        password = Path(file).read_text(encoding="utf-8-sig").partition("\n")[0].strip()
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", "it is not UTF-8 text")
        raise argparse.ArgumentTypeError(f"the file cannot be read: {cause}") from error
    if not password:
        raise argparse.ArgumentTypeError("the file's first line is empty")
    return password


def _port(text: str) -> int:
    if not (text.isdecimal() and int(text) <= 65535):
        raise argparse.ArgumentTypeError(f"'{text}' is not a port from 0 to 65535")
    return int(text)
