"""From the `run-shown` store to what is in memory."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any

from dashboard.following import Shown
from dashboard.services import RunView, Services
from engine.review.review import Review
from engine.runs import RunError


def view_of(services: Services, shown: Shown | None) -> RunView | None:
    """The run on screen, if there is one."""
    return services.view(shown["run_id"], shown["revision"]) if shown else None


def screen(
    services: Services, shown: Shown, name: str, draw: Callable[[RunView], Sequence[Any]]
) -> Sequence[Any]:
    """Parts that depend only on the run's files. Those of a finished run are drawn once."""
    run_id, revision = shown["run_id"], shown["revision"]

    def drawn() -> Sequence[Any]:
        return draw(services.view(run_id, revision))

    if shown["state"]["phase"] == "finished":
        with suppress(RunError):  # deleted, but perhaps still in memory
            return services.screens.parts(services.runs.open(run_id), revision, name, drawn)
    return drawn()


def review_of(services: Services, shown: Shown | None) -> Review | None:
    """The schedule on screen, if there is one."""
    return review_in(view_of(services, shown))


@lru_cache(maxsize=2)
def review_in(view: RunView | None) -> Review | None:
    """The schedule of a run, if it has one."""
    if view and view.result and view.schedule:
        return Review(view.case, view.system, view.result)
    return None
