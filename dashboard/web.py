"""The server under Dash. It hands out every script and style: a control room has no internet."""

from __future__ import annotations

import threading
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path, PurePosixPath

import flask

from dashboard import following
from dashboard.services import Services
from dashboard.uploads import MOST_UPLOAD_MB

STYLES = [
    f"/bootstrap/{name}?v={version('bootstrap-flask')}"
    for name in ("bootstrap.min.css", "font/bootstrap-icons.min.css")
]
PLOTLY = f"/plotly.min.js?v={version('plotly')}"
"""Dash's own address for it has no version, so a browser would ask again on every visit."""

_YEAR_S = 365 * 24 * 3600
_FILES = ("/assets/", "/bootstrap/", "/plotly.min.js", "/_dash-component-suites/")
_TYPES = {
    ".css": "text/css",
    ".js": "text/javascript",
    ".map": "application/json",
    ".svg": "image/svg+xml",
    ".woff": "font/woff",
    ".woff2": "font/woff2",
}


def flask_server(services: Services) -> flask.Flask:
    """A server whose files a browser may keep, and which reads a run while its page loads."""
    styles = Path(str(files("flask_bootstrap"))) / "static" / "bootstrap5" / "css"
    server = flask.Flask(__name__, static_folder=styles, static_url_path="/bootstrap")
    server.config["MAX_CONTENT_LENGTH"] = 2 * MOST_UPLOAD_MB * 10**6  # uploads arrive in base64

    @server.get("/plotly.min.js")
    def plotly() -> flask.Response:
        return flask.send_file(str(files("plotly") / "package_data" / "plotly.min.js"))

    following.add_route(server, services)

    @server.before_request
    def read_ahead() -> None:
        if flask.request.path == "/" and (run_id := flask.request.args.get("run")):
            threading.Thread(target=services.read_ahead, args=[run_id], daemon=True).start()

    @server.after_request
    def let_keep(response: flask.Response) -> flask.Response:
        """The address of each of these changes with its content: Dash adds `m` to an asset's."""
        static = flask.request.path.startswith(_FILES)
        if static and flask.request.args.keys() & {"m", "v"} and response.status_code < 400:
            response.headers["Cache-Control"] = f"max-age={_YEAR_S}, immutable"
        return response

    @server.after_request
    def state_type(response: flask.Response) -> flask.Response:
        """Dash and Flask ask `mimetypes`, and so Windows' registry, where .js may be text."""
        path = flask.request.path
        if path.startswith(_FILES) and response.status_code < 400:
            response.mimetype = _TYPES.get(PurePosixPath(path).suffix, "application/octet-stream")
        return response

    return server
