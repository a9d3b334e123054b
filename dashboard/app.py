"""The Dash application: the frame around the pages, and what they are served with."""

from __future__ import annotations

from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl

import dash_bootstrap_components as dbc
import diskcache
import flask
from dash import (
    ALL,
    ClientsideFunction,
    Dash,
    DiskcacheManager,
    Input,
    Output,
    State,
    dcc,
    html,
    set_props,
)

from dashboard.components.notices import notice
from dashboard.pages import Page, all_pages
from dashboard.services import Services
from dashboard.web import PLOTLY, STYLES, flask_server
from engine.case import CaseError
from engine.runs import RunError

TITLE = "Inertia Desk"


def create_app(data_dir: Path) -> Dash:
    """Build the application over a data folder."""
    services, pages = Services(data_dir), all_pages()
    app = Dash(
        __name__,
        # Dash documents, but omits, this type.
        server=flask_server(services),  # type: ignore[arg-type]
        title=TITLE,
        update_title="",
        assets_folder=str(_assets_folder()),
        external_stylesheets=STYLES,
        external_scripts=[PLOTLY],
        background_callback_manager=_background_manager(data_dir / "callbacks"),
        suppress_callback_exceptions=True,
        on_error=_show_error,
        enable_mcp=False,
    )
    app.index_string = app.index_string.replace("<html>", '<html lang="en">').replace(
        "{%favicon%}", '<link rel="icon" href="/assets/icon.svg">'
    )
    app.layout = _frame(pages)
    app.clientside_callback(
        ClientsideFunction("address", "links"),
        Output({"masthead": ALL}, "href"),
        Output({"masthead": ALL}, "active"),
        Input("url", "pathname"),
        Input("url", "search"),
        State("paths", "data"),
    )

    @app.callback(Output("page", "children"), Input("url", "pathname"), State("url", "search"))
    def open_page(path: str, search: str | None) -> Any:
        if page := pages.get(path):
            return page.layout(services, dict(parse_qsl((search or "").removeprefix("?"))))
        return html.Main(notice("caution", f"There is no page at {path}."), className="board")

    for page in pages.values():
        page.register(app, services)
    services.runs.queue.advance()
    return app


def _frame(pages: dict[str, Page]) -> html.Div:
    links = [
        dbc.NavLink(page.title, href=path, id={"masthead": path}) for path, page in pages.items()
    ]
    masthead = [
        html.Img(src="/assets/icon.svg", alt=""),
        html.H1(TITLE),
        html.Nav(links, className="nav"),
        html.Span("Frequency-secure unit commitment", className="tagline"),
    ]
    return html.Div(
        [
            dcc.Location(id="url"),
            dcc.Store(id="paths", data=list(pages)),
            html.Header(masthead, className="masthead"),
            dbc.Alert(id="app-error", is_open=False, dismissable=True, color="danger"),
            html.Div(id="page"),
        ]
    )


def _show_error(error: Exception) -> None:
    """Tell the user that a callback failed, or the page would seem to ignore them."""
    if isinstance(error, CaseError | RunError | OSError):
        message = f"That did not work: {error}"
    else:
        flask.current_app.logger.error("A callback failed", exc_info=error)
        message = f"That did not work ({type(error).__name__}). The server's log has the details."
    set_props("app-error", {"children": message, "is_open": True})


def _assets_folder() -> Path:
    """Inside the package when installed, beside it in a checkout."""
    package = Path(__file__).resolve().parent
    return package / "assets" if (package / "assets").is_dir() else package.parent / "assets"


def _background_manager(folder: Path) -> DiskcacheManager:
    """Dash's messages from background callbacks. They are pickled, so the folder is private."""
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    folder.chmod(0o700)
    return DiskcacheManager(diskcache.Cache(folder))
