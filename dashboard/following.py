"""Telling a page how its run stands, and the moment that it ends. `assets/following.js` asks."""

from __future__ import annotations

import threading
import time
from dataclasses import asdict
from typing import Any, TypedDict

import flask
from plotly.io.json import to_json_plotly

from dashboard.services import Services
from engine.runs import JobState, Run, RunError, RunStore

_PULSE_S = 0.4
_LOOK_EVERY_S = 0.02
_MOST_WAITING = 4
"""Each holds one of the server's threads. Any other page hears of the end with its next pulse."""


class Shown(TypedDict):
    """What a page needs to draw a run. It changes only when there is something new to draw."""

    run_id: str
    revision: str | None
    state: dict[str, Any]


class Pulse(TypedDict):
    """A run at one moment, as JSON."""

    shown: Shown
    active: bool
    checking: bool
    """The answer is stored, and is about to be shown with its check."""
    deleted: bool
    place: int | None
    """In the queue, from 1."""
    progress: dict[str, Any] | None
    elapsed_s: float
    target_gap: float
    currency: str
    stopping: bool


def add_route(server: flask.Flask, services: Services) -> None:
    """`/run-pulse?run=ID` answers with a `pulse`, and with how long to rest before the next.

    With `&wait`, the server spends that rest itself, and cuts it short when the run ends. A clock
    in the browser would add half a second to a solve that takes one.
    """
    room = threading.Semaphore(_MOST_WAITING)

    @server.get("/run-pulse")
    def run_pulse() -> flask.Response:
        waits = "wait" in flask.request.args and room.acquire(blocking=False)
        now: object
        try:
            run = services.runs.open(flask.request.args.get("run", ""))
            if waits:
                _await_end(services, run)
            now = pulse(services.runs, run)
        except RunError:
            now = {"active": False, "deleted": True}
        finally:
            if waits:
                room.release()
        answer = to_json_plotly({"pulse": now, "rest_s": 0 if waits else _PULSE_S})
        headers = {"Cache-Control": "no-store"}
        return flask.Response(answer, headers=headers, mimetype="application/json")


def _await_end(services: Services, run: Run) -> None:
    """The case is read while the worker solves it, and the result while the worker checks it."""
    until, read = time.monotonic() + _PULSE_S, set()
    while run.state().active and time.monotonic() < until:
        if (revision := run.result_revision()) not in read:
            read.add(revision)
            services.read_ahead(run.id)
        time.sleep(_LOOK_EVERY_S)


def pulse(runs: RunStore, run: Run) -> Pulse:
    """How the run stands now."""
    state, started = run.state(), run.started()
    if state.active and started:  # a worker has it, and is about to say so
        state = JobState("running")
    progress = run.progress() if state.active else []
    return {
        "shown": {"run_id": run.id, "revision": run.result_revision(), "state": asdict(state)},
        "active": state.active,
        "checking": state.active and run.solved(),
        "deleted": run.deleted(),
        "place": runs.queue.place(run) if state.active else None,
        "progress": asdict(progress[-1]) if progress else None,
        "elapsed_s": time.time() - (started or run.created.timestamp()),
        "target_gap": run.options.gap,
        "currency": run.settings.currency if run.settings else "",
        "stopping": run.stop_requested(),
    }
