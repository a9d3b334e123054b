"""From a run of several synchronous areas to a case of one, with its frequency limits on."""

from __future__ import annotations

from dash import Dash, Input, State, set_props
from dash.exceptions import PreventUpdate

from dashboard.components.notices import notice
from dashboard.following import Shown
from dashboard.pages.desk import uploading
from dashboard.pages.desk.review.shown import view_of
from dashboard.services import Services
from engine.case import CaseError
from engine.importers.one_area import keep_area


def register(app: Dash, services: Services) -> None:
    """Add the callback of the tile that offers the areas."""

    @app.callback(
        Input("keep-area", "n_clicks", allow_optional=True),
        State("area-to-keep", "value", allow_optional=True),
        State("run-shown", "data"),
        prevent_initial_call=True,
    )
    def keep(clicks: int | None, name: str, shown: Shown | None) -> None:
        if not (clicks and (view := view_of(services, shown))):
            raise PreventUpdate
        try:
            case, notes = keep_area(view.case, name)
        except CaseError as error:
            refusal = notice("alarm", "This area cannot be kept.", error.faults)
            set_props("upload-faults", {"children": refusal})
            return
        headline = f"The case is now area {name} alone. Press Solve to secure it."
        uploading.select(services, case, [uploading.notes_box(headline, notes)])
