"""The pages. Each is a package here that defines a `PAGE`."""

from __future__ import annotations

import pkgutil
from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module

from dash import Dash, html

from dashboard.services import Services

TASKS = {
    "Operate": ("/tomorrow", "/", "/history"),
    "Change": ("/edit", "/scenarios"),
    "Check": ("/stress", "/replay"),
    "Study": ("/compare", "/sweep", "/learn"),
}
"""The masthead: the pages' paths, by what a person has come to do."""


@dataclass(frozen=True)
class Page:
    """A page's address, its name and place in the masthead, its content and its callbacks."""

    path: str
    title: str
    place: int
    layout: Callable[[Services, dict[str, str]], html.Div]
    """Takes the services and the address's query."""
    register: Callable[[Dash, Services], None]


def all_pages() -> dict[str, Page]:
    """By path, in the masthead's order."""
    names = (found.name for found in pkgutil.iter_modules(__path__) if found.ispkg)
    pages = [import_module(f"{__name__}.{name}").PAGE for name in names]
    return {page.path: page for page in sorted(pages, key=lambda page: page.place)}
