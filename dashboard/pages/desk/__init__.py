"""The day-ahead page: choose a case, solve it, read the result.

Its parts talk through stores in the browser, which hold ids and never data:

    case-id     the case that the controls belong to        (inputs → solving)
    case-values, run-values
                what the controls hold for each, untouched  (→ the address)
    run-attach  the first pulse of a run to turn to         (the address, or Solve)
    run-id      the run on screen                           (solving)
    run-pulse   the latest pulse of the run on screen       (solving)
    run-shown   its state and the revision of its result    (solving → results)
    day, glance-drawn
                the verdict, then the charts in view, are in (results)
"""

from dash import Dash, html

from dashboard.components.notices import notice
from dashboard.pages import Page
from dashboard.pages.desk import inputs, results, solving
from dashboard.pages.desk.opening import opening
from dashboard.services import Services


def layout(services: Services, query: dict[str, str]) -> html.Div:
    """The controls at the side, and the answer beside them."""
    opened = opening(services, query)
    headline = "This address cannot be opened, so the default sample is selected."
    fault = notice("caution", headline, [opened.fault]) if opened.fault else None
    side = [html.Div(inputs.layout(services, opened), className="side-scroll"), solving.buttons()]
    always_in_view = [
        html.Div(id="setting-faults", role="alert"),
        html.Div(id="live"),
        html.Div(id="out-of-date", role="status"),
    ]
    board = [
        html.Div(id="upload-faults", role="alert"),
        html.Div(always_in_view, className="pinned"),
        html.Div(fault or solving.label(opened.run), id="run-label", className="run-label"),
        *results.layout(),
    ]
    stores = solving.stores(services, opened.run)
    page = html.Div(
        [html.Aside(side, className="side"), html.Main(board, className="board"), *stores],
        className="desk",
    )
    if first := page["run-attach"].data:
        results.fill(page, services, opened, first["shown"])
    return page


def register(app: Dash, services: Services) -> None:
    """Add the page's callbacks."""
    for part in (inputs, solving, results):
        part.register(app, services)


PAGE = Page("/", "Day ahead", layout, register)
