"""The page that prepares a day: its wind scenarios, and its start from a finished run.

Its parts talk through stores in the browser:

    scenarios-origin    the ids of the run or case that it starts from
    scenarios-forecast  an uploaded file each, or nothing                (form → proposal)
    scenarios-history
"""

from dataclasses import asdict

from dash import Dash, dcc, html

from dashboard.components.notices import notice
from dashboard.origin import CaseOrigin
from dashboard.pages import Page
from dashboard.pages.scenarios import form, preview, saving
from dashboard.services import Services
from engine.case import CaseError
from engine.runs import RunError


def layout(services: Services, query: dict[str, str]) -> html.Div:
    """What to make at the side, and beside it what that gives."""
    origin = CaseOrigin.of(query)
    try:
        sections = form.layout(services, origin, handing_over=query.get("next") == "day")
    except (CaseError, RunError) as error:
        alarm = notice("alarm", f"There is no case to make scenarios for: {error}")
        return html.Div(html.Main(alarm, className="board"))
    side = [html.Div(sections, className="side-scroll"), saving.buttons()]
    return html.Div(
        [
            html.Aside(side, className="side edit-side scenarios-side"),
            html.Main(preview.layout(), className="board"),
            dcc.Store(id="scenarios-origin", data=asdict(origin)),
            dcc.Store(id="scenarios-go"),
        ],
        className="desk",
    )


def register(app: Dash, services: Services) -> None:
    """Add the page's callbacks."""
    form.register(app)
    preview.register(app, services)
    saving.register(app, services)


PAGE = Page("/scenarios", "Scenarios", 4, layout, register)
