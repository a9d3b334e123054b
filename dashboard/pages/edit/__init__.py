"""The page that makes a new version of a case.

Its parts talk through stores in the browser:

    edit-origin   the run or case being edited, and the settings typed for it
    edit-status   the hours in which units are out or forced on    (status → saving)
"""

from dataclasses import asdict

from dash import Dash, dcc, html

from dashboard.components.notices import notice
from dashboard.origin import CaseOrigin
from dashboard.pages import Page
from dashboard.pages.edit import saving, status, tables
from dashboard.services import Services
from engine.case import CaseError
from engine.review.wording import conditions
from engine.runs import RunError


def layout(services: Services, query: dict[str, str]) -> html.Div:
    """Outages and scales at the side, and the tables under an account of the changes."""
    origin = CaseOrigin.of(query)
    try:
        case = origin.case(services)
    except (CaseError, RunError) as error:
        return html.Div(
            html.Main(notice("alarm", f"There is nothing to edit: {error}"), className="board")
        )
    about = [
        html.H2("Editing", className="eyebrow"),
        html.P(html.Strong(case.name)),
        html.P(
            conditions(case.settings, case.settings.scenarios or len(case.scenarios)),
            id="edit-settings",
        ),
        html.P(
            "The case and its settings are those of Day ahead. Change them there.", className="help"
        ),
    ]
    sections = [html.Section(about), status.layout(case), *saving.fields()]
    side = [html.Div(sections, className="side-scroll"), saving.buttons()]
    summary = html.Div(id="edit-summary", className="edit-summary", role="status", tabIndex=0)
    return html.Div(
        [
            html.Aside(side, className="side edit-side"),
            html.Main([summary, *tables.layout(case)], className="board"),
            dcc.Store(id="edit-origin", data=asdict(origin)),
            dcc.Store(id="edit-go"),
        ],
        className="desk",
    )


def register(app: Dash, services: Services) -> None:
    """Add the page's callbacks."""
    status.register(app)
    tables.register(app)
    saving.register(app, services)


PAGE = Page("/edit", "Edit", 4, layout, register)
