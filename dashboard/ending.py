"""Telling a page the moment that its run ends, with the answer already in memory.

Pulses come on a clock, which would add half a second to a solve that takes one.
"""

from __future__ import annotations

import threading
import time
from contextlib import suppress

import flask

from dashboard.following import Pulse, pulse
from dashboard.services import Services
from engine.runs import RunError

_WAIT_S = 1.0
_LOOK_EVERY_S = 0.02
_MOST_WAITING = 4
"""Each holds one of the server's threads. Any other page hears of the end by its pulses."""


def add_route(server: flask.Flask, services: Services) -> None:
    """`/run-end?run=ID` waits a little, and answers with the run's last pulse, or with null."""
    room = threading.Semaphore(_MOST_WAITING)

    @server.get("/run-end")
    def run_end() -> flask.Response:
        last = None
        if room.acquire(blocking=False):
            try:
                with suppress(RunError):
                    last = _wait(services, flask.request.args.get("run", ""))
            finally:
                room.release()
        response = flask.jsonify(last)
        response.cache_control.no_store = True
        return response


def _wait(services: Services, run_id: str) -> Pulse | None:
    """The case is read while the worker solves it, and the result while the worker checks it."""
    run, until, read = services.runs.open(run_id), time.monotonic() + _WAIT_S, set()
    while run.state().active:
        if time.monotonic() > until:
            return None
        if (revision := run.result_revision()) not in read:
            read.add(revision)
            services.read_ahead(run_id)
        time.sleep(_LOOK_EVERY_S)
    return pulse(services.runs, run)
