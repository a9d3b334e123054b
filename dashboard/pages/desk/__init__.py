"""The day-ahead page: choose a case, solve it, read the result.

Its parts talk through stores in the browser, which hold ids and never data:

    case-id     the case that the controls belong to        (inputs → solving)
    run-id      the run to follow                           (solving)
    run-pulse   that run's latest progress, twice a second  (solving)
    run-ended   its last pulse                              (solving)
    run-shown   its state and the revision of its result    (solving → results)
"""

from dash import Dash, dcc, html

from dashboard.pages import Page
from dashboard.pages.desk import inputs, results, solving
from dashboard.services import Services


def layout(services: Services, _query: dict[str, str]) -> html.Div:
    """The controls at the side, and the answer beside them."""
    side = [html.Div(inputs.layout(services), className="side-scroll"), solving.buttons()]
    always_in_view = [
        html.Div(id="setting-faults", role="alert"),
        html.Div(id="live"),
        html.Div(id="out-of-date", role="status"),
    ]
    board = [
        html.Div(id="upload-faults", role="alert"),
        html.Div(always_in_view, className="pinned"),
        *results.layout(),
    ]
    stores = [dcc.Store(id=name) for name in ("run-id", "run-pulse", "run-ended", "run-shown")]
    return html.Div(
        [html.Aside(side, className="side"), html.Main(board, className="board"), *stores],
        className="desk",
    )


def register(app: Dash, services: Services) -> None:
    """Add the page's callbacks."""
    for part in (inputs, solving, results):
        part.register(app, services)


PAGE = Page("/", "Day ahead", 0, layout, register)
