"""Watching a run from a background callback, which may be killed at any moment without harm."""

from __future__ import annotations

import os
import time
from collections.abc import Callable
from dataclasses import asdict
from typing import Any, TypedDict

from engine.runs import Run, RunState
from engine.runs.process import ProcessId

PULSE_S = 0.4


class Shown(TypedDict):
    """What a page needs to draw a run. It changes only when there is something new to draw."""

    run_id: str
    revision: str | None
    state: dict[str, Any]


class Pulse(TypedDict):
    """A run at one moment, as JSON."""

    shown: Shown
    progress: dict[str, Any] | None
    elapsed_s: float
    target_gap: float
    stopping: bool


def follow(run: Run, report: Callable[[Pulse], None]) -> Pulse:
    """Report on the run until it ends, and return its last pulse.

    A forked callback holds the server's port open, so it also leaves when the server has gone.
    """
    server = ProcessId.of(os.getppid())
    while True:
        state = run.state()
        pulse = _pulse(run, state)
        if not (state.active and server.is_alive()):
            return pulse
        report(pulse)
        time.sleep(PULSE_S / 2)


def _pulse(run: Run, state: RunState) -> Pulse:
    progress = run.progress()
    return {
        "shown": {"run_id": run.id, "revision": run.result_revision(), "state": asdict(state)},
        "progress": asdict(progress[-1]) if progress else None,
        "elapsed_s": time.time() - run.created.timestamp(),
        "target_gap": run.options.gap,
        "stopping": run.stop_requested(),
    }
