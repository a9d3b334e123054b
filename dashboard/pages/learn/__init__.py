"""The page for a class: the frequency after a loss, and the methods side by side."""

from dash import Dash, html

from dashboard.pages import Page
from dashboard.pages.learn import frequency, lesson, race
from dashboard.services import Services


def layout(_services: Services, _query: dict[str, str]) -> html.Div:
    """The lesson, the physics, and the algorithm."""
    return html.Div(
        html.Main([lesson.layout(), *frequency.layout(), *race.layout()], className="board learn")
    )


def register(app: Dash, services: Services) -> None:
    """Add the page's callbacks."""
    lesson.register(app)
    frequency.register(app)
    race.register(app, services)


PAGE = Page("/learn", "Learn", 6, layout, register)
