"""The page that makes a new version of a case.

Its parts talk through stores in the browser:

    edit-origin   the ids of the run or case being edited
    edit-status   the hours in which units are out or forced on    (status → saving)
"""

from dataclasses import asdict

from dash import Dash, dcc, html

from dashboard.components.notices import notice
from dashboard.pages import Page
from dashboard.pages.edit import saving, status, tables
from dashboard.pages.edit.origin import CaseOrigin
from dashboard.services import Services
from engine.case import CaseError
from engine.runs import RunError


def layout(services: Services, query: dict[str, str]) -> html.Div:
    """Outages and scales at the side, and the tables under an account of the changes."""
    origin = CaseOrigin(query.get("run"), query.get("case"))
    try:
        case = origin.case(services)
    except (CaseError, RunError) as error:
        return html.Div(
            html.Main(notice("alarm", f"There is nothing to edit: {error}"), className="board")
        )
    settings = "With the settings of the run that you came from. " if origin.run_id else ""
    about = [
        html.H2("Editing", className="eyebrow"),
        html.P(html.Strong(case.name)),
        html.P(f"{settings}To edit another case, choose it on Day ahead first.", className="help"),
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
