"""The daily page: keep the system, drop in two forecasts, and solve.

Its parts talk through stores in the browser:

    tomorrow-origin      the run, case and settings that it was opened with
    tomorrow-KIND        an uploaded file, or nothing                 (slots → plan)
    tomorrow-KIND-read   changes once that file's columns are shown   (slots → preview)
"""

from dataclasses import asdict

from dash import Dash, dcc, html

from dashboard.components.notices import notice
from dashboard.origin import CaseOrigin
from dashboard.pages import Page
from dashboard.pages.tomorrow import form, preview, slots
from dashboard.services import Services
from engine.case import CaseError
from engine.runs import RunError


def layout(services: Services, query: dict[str, str]) -> html.Div:
    """The three steps."""
    origin = CaseOrigin.of(query)
    try:
        steps = form.layout(services, origin, query)
    except (CaseError, RunError) as error:
        alarm = notice("alarm", f"There is nothing to start from: {error}")
        return html.Div(html.Main(alarm, className="board"))
    stores = [dcc.Store(id="tomorrow-origin", data=asdict(origin)), dcc.Store(id="tomorrow-go")]
    return html.Div([html.Main(steps, className="board tomorrow"), *stores])


def register(app: Dash, services: Services) -> None:
    """Add the page's callbacks."""
    form.register(app)
    slots.register(app, services)
    preview.register(app, services)


PAGE = Page("/tomorrow", "Tomorrow", 0, layout, register)
