"""The side panel: where the day starts, and how its scenarios are made."""

from __future__ import annotations

from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Input, Output, State, html

from dashboard.components.fields import field, field_id
from dashboard.components.file_slot import file_slot, register_slot
from dashboard.origin import CaseOrigin
from dashboard.pages.scenarios import proposal
from dashboard.services import Services
from engine.scenarios import FIELDS

_FILES = {
    "forecast": ("The mean of the case's wind", "MW by hour, as a total or by farm."),
    "history": ("None: set the errors below", "Columns forecast and actual, or one pair per farm."),
}


def layout(services: Services, origin: CaseOrigin, *, handing_over: bool) -> list[html.Section]:
    """Raise CaseError or RunError if the origin is not there."""
    case = origin.case(services)
    about = [html.H2("Starting from", className="eyebrow"), html.P(html.Strong(case.name))]
    modes = [
        {"label": "Draw from a forecast", "value": proposal.DRAW},
        {"label": "Keep the case's own", "value": proposal.OWN},
    ]
    mode = proposal.OWN if handing_over or case.wind_farms.empty else proposal.DRAW
    drawing = [
        *_fields("count"),
        *map(_file, _FILES),
        html.Div(_fields(*proposal.FITTED), id="scenarios-errors", className="group"),
        *_fields("seed"),
    ]
    wind = [
        _choice("scenarios-mode", "Wind", modes, mode),
        html.Div(drawing, id="scenarios-drawing", className="group"),
        *_fields("keep"),
    ]
    return [html.Section(about + _hand_over(services, origin, handing_over)), html.Section(wind)]


def values(kind: type[Input] | type[State]) -> dict[str, Any]:
    """The whole form, as `proposal_of` takes it."""
    return {
        "origin": kind("scenarios-origin", "data"),
        "hand_over": kind("scenarios-hand-over", "value"),
        **{name: kind(f"scenarios-{name}", "value") for name in ("to", "output", "mode")},
        **{name: kind(f"scenarios-{name}", "data") for name in _FILES},
        "typed": {name: kind(field_id(name), "value") for name in FIELDS},
    }


def register(app: Dash) -> None:
    """Add the callbacks that take files, and hide what does not apply."""
    for name in _FILES:
        register_slot(app, f"scenarios-{name}")
    app.clientside_callback(
        f"(on, mode, history) => [!on, mode !== '{proposal.DRAW}', Boolean(history)]",
        *(Output(f"scenarios-{group}", "hidden") for group in ("handing", "drawing", "errors")),
        Input("scenarios-hand-over", "value"),
        Input("scenarios-mode", "value"),
        Input("scenarios-history", "data"),
    )


def _hand_over(services: Services, origin: CaseOrigin, asked: bool) -> list[html.Div]:
    review, own = proposal.finished(services, origin), origin.library_id(services)
    cases = [{"label": "The same case", "value": proposal.SAME_CASE}]
    outputs = [{"label": "Expected, over all scenarios", "value": proposal.EXPECTED}]
    purpose = "Open this page from a finished run to start the next day where it ends."
    if review:
        purpose = "Start the next day as this run's last hour ends."
        labels = services.cases.labels().items()
        cases += [{"label": label, "value": key} for key, label in labels if key != own]
        names = enumerate(review.system.scenario_names)
        outputs += [{"label": name, "value": str(s)} for s, name in names if review.kept[s]]
    switch = [
        html.Label("Hand over to the next day", htmlFor="scenarios-hand-over"),
        dbc.Switch(id="scenarios-hand-over", value=asked and bool(review), disabled=not review),
        html.P(purpose, className="help"),
    ]
    choices = [
        _choice("scenarios-to", "To", cases, proposal.SAME_CASE),
        _choice("scenarios-output", "Output", outputs, proposal.EXPECTED),
    ]
    return [
        html.Div(switch, className="field"),
        html.Div(choices, id="scenarios-handing", className="group", hidden=not asked),
    ]


def _fields(*names: str) -> list[html.Div]:
    fields: list[Any] = [field(FIELDS[name], FIELDS[name].default) for name in names]
    for name, made in zip(names, fields, strict=True):
        made[field_id(name)].debounce = 400  # ms: each change draws anew
    return fields


def _choice(control_id: str, label: str, choices: list[dict[str, str]], value: str) -> html.Div:
    parts = [html.Label(label, htmlFor=control_id), dbc.Select(choices, value, id=control_id)]
    return html.Div(parts, className="field wide")


def _file(name: str) -> html.Div:
    return file_slot(f"scenarios-{name}", name.capitalize(), *_FILES[name], proposal.MOST_FILE_MB)
