"""The pages, by path. A new page is a layout, its callbacks and a line here."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from dash import Dash, html

from dashboard.pages import desk
from dashboard.services import Services


@dataclass(frozen=True)
class Page:
    """A page's name in the masthead, its content, and the function that adds its callbacks."""

    title: str
    layout: Callable[[Services], html.Div]
    register: Callable[[Dash, Services], None]


PAGES = {"/": Page("Day ahead", desk.layout, desk.register)}
