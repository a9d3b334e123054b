"""From the `run-shown` store to what is in memory."""

from __future__ import annotations

from functools import lru_cache

from dashboard.following import Shown
from dashboard.services import RunView, Services
from engine.review.review import Review


def view_of(services: Services, shown: Shown | None) -> RunView | None:
    """The run on screen, if there is one."""
    return services.view(shown["run_id"], shown["revision"]) if shown else None


def review_of(services: Services, shown: Shown | None) -> Review | None:
    """The schedule on screen, if there is one."""
    return review_in(view_of(services, shown))


@lru_cache(maxsize=2)
def review_in(view: RunView | None) -> Review | None:
    """The schedule of a run, if it has one."""
    if view and view.result and view.schedule:
        return Review(view.case, view.system, view.result)
    return None
