"""The Dash application: the frame around the pages, and what they are served with."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl

import dash_bootstrap_components as dbc
import flask
from dash import (
    ALL,
    ClientsideFunction,
    Dash,
    Input,
    Output,
    State,
    dcc,
    html,
    set_props,
)

from dashboard.access import Access
from dashboard.components.notices import notice
from dashboard.guard import Guard
from dashboard.pages import TASKS, Page, all_pages
from dashboard.services import Services
from dashboard.web import PLOTLY, STYLES, flask_server
from engine.case import CaseError
from engine.runs import RunError
from engine.runs.files import explain

TITLE = "Inertia Desk"
_RUNS = "inertia_desk.runs"


def create_app(data_dir: Path, access: Access | None = None) -> Dash:
    """Build the application over a data folder; by default, for this machine alone."""
    services, pages = Services(data_dir), all_pages()
    services.runs.folder.mkdir(parents=True, exist_ok=True)
    app = Dash(
        __name__,
        # Dash documents, but omits, this type.
        server=flask_server(services),  # type: ignore[arg-type]
        title=TITLE,
        update_title="",
        assets_folder=str(_assets_folder()),
        external_stylesheets=STYLES,
        external_scripts=[PLOTLY],
        suppress_callback_exceptions=True,
        on_error=_show_error,
        enable_mcp=False,
    )
    app.server.wsgi_app = Guard(app.server.wsgi_app, access or Access())
    app.server.extensions[_RUNS] = services.runs
    app.index_string = app.index_string.replace("<html>", '<html lang="en">').replace(
        "{%favicon%}", '<link rel="icon" href="/assets/icon.svg">'
    )
    app.layout = _frame(pages)
    app.clientside_callback(
        ClientsideFunction("address", "links"),
        Output({"masthead": ALL}, "href"),
        Output({"masthead": ALL}, "active"),
        Output({"onward": ALL}, "href"),
        Input("url", "pathname"),
        Input("url", "search"),
    )

    @app.callback(Output("page", "children"), Input("url", "pathname"), State("url", "search"))
    def open_page(path: str, search: str | None) -> Any:
        if page := pages.get(path):
            return page.layout(services, dict(parse_qsl((search or "").removeprefix("?"))))
        return html.Main(notice("caution", f"There is no page at {path}."), className="board")

    for page in pages.values():
        page.register(app, services)
    return app


@contextmanager
def at_work(app: Dash) -> Iterator[None]:
    """Take up the queue, and on leaving end every process once it has stored what it has."""
    runs = app.server.extensions[_RUNS]
    try:
        runs.resume()
        yield
    finally:
        runs.shut_down()


def _frame(pages: dict[str, Page]) -> html.Div:
    def task(name: str, paths: tuple[str, ...]) -> html.Div:
        links = [dbc.NavLink(pages[path].title, href=path, id={"masthead": path}) for path in paths]
        label: dict[str, Any] = {"aria-label": name}
        return html.Div(links, className="task", role="group", **label)

    masthead = [
        html.Img(src="/assets/icon.svg", alt=""),
        html.H1(TITLE),
        html.Nav([task(*each) for each in TASKS.items()], className="nav"),
        html.Span("Frequency-secure unit commitment", className="tagline"),
    ]
    return html.Div(
        [
            dcc.Location(id="url"),
            html.Header(masthead, className="masthead"),
            dbc.Alert(id="app-error", is_open=False, dismissable=True, color="danger"),
            html.Div(id="page"),
        ]
    )


def _show_error(error: Exception) -> None:
    """Tell the user that a callback failed, or the page would seem to ignore them."""
    if isinstance(error, CaseError | RunError | OSError):
        message = f"That did not work: {explain(error)}"
    else:
        flask.current_app.logger.error("A callback failed", exc_info=error)
        message = f"That did not work ({type(error).__name__}). The server's log has the details."
    set_props("app-error", {"children": message, "is_open": True})


def _assets_folder() -> Path:
    """Inside the package when installed, beside it in a checkout."""
    package = Path(__file__).resolve().parent
    return package / "assets" if (package / "assets").is_dir() else package.parent / "assets"
