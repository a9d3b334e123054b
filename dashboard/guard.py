"""The door. It stands in front of the whole application, so no route can be left out."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Request, Response

from dashboard.access import Access

_HEADERS = [
    ("X-Content-Type-Options", "nosniff"),
    ("X-Frame-Options", "DENY"),
    ("Content-Security-Policy", "frame-ancestors 'none'; base-uri 'none'; object-src 'none'"),
    ("Cross-Origin-Resource-Policy", "same-origin"),
    ("Referrer-Policy", "same-origin"),
]
_CHALLENGE = {"WWW-Authenticate": 'Basic realm="Inertia Desk", charset="UTF-8"'}


@dataclass(frozen=True)
class Guard:
    """Passes on the requests that belong, and answers the rest, and `/health`, itself."""

    application: WSGIApplication
    access: Access

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        """Answer one request."""

        def start(status: str, headers: list[tuple[str, str]], *error: Any) -> Any:
            return start_response(status, [*headers, *_HEADERS], *error)

        answer: Any = self._own_answer(Request(environ, populate_request=False)) or self.application
        body: Iterable[bytes] = answer(environ, start)
        return body

    def _own_answer(self, request: Request) -> Response | None:
        host, origin = request.headers.get("Host", ""), request.headers.get("Origin")
        if not self.access.knows_host(host):
            return _text(403, "This server does not answer to that name; see --public-host.")
        if origin is not None and not self.access.knows_origin(origin, host):
            return _text(403, "This server does not answer other sites' pages.")
        if request.path == "/health":
            return _text(200, "ok")
        given = request.authorization
        if not self.access.admits(given.password if given and given.type == "basic" else None):
            return _text(401, "Give the password, with any user name.", _CHALLENGE)
        return None


def _text(status: int, text: str, headers: dict[str, str] | None = None) -> Response:
    headers = {"Cache-Control": "no-store", **(headers or {})}
    return Response(f"{text}\n", status, headers, mimetype="text/plain")
