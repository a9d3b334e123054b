"""Watching a run from a background callback, which may be killed at any moment without harm."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import asdict
from typing import Any, TypedDict

from engine.runs import JobState, Run, RunStore

PULSE_S = 0.4
_LEASE_S = 30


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


def follow(runs: RunStore, run: Run, report: Callable[[Pulse], None]) -> Pulse:
    """Report on the run for a while, and return its last pulse.

    Nothing tells a callback that its page was closed, so it leaves after a time, and a page that
    is still there asks again.
    """
    until = time.monotonic() + _LEASE_S
    while True:
        now = pulse(runs, run)
        if not (now["active"] and time.monotonic() < until):
            return now
        report(now)
        time.sleep(PULSE_S / 2)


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
