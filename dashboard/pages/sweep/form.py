"""What to sweep, and submitting its points."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any
from urllib.parse import parse_qsl, urlencode

import dash_bootstrap_components as dbc
from dash import Dash, Input, Output, State, ctx, html, no_update

from dashboard.components.fields import field, field_id
from dashboard.components.notices import icon, notice
from dashboard.components.settings_form import FIELDS
from dashboard.origin import CaseOrigin
from dashboard.services import Services
from engine.case import SETTINGS, Case, CaseError, Fault, samples
from engine.options import Options
from engine.runs import RunError
from engine.runs.summary import main_settings
from engine.studies.sweep.plans import OFF, PRESETS, SWEPT, Plan, usual_plan

OWN = "own"
_RECENT_RUNS = 20
_OPTIONS = {name: replace(FIELDS[name], name=f"sweep_{name}") for name in ("gap", "time_limit")}
_CONTROLS = {
    "preset": "sweep-preset",
    "vary": "sweep-setting",
    "values": "sweep-values",
    **{name: field_id(option.name) for name, option in _OPTIONS.items()},
}
"""By their names in the address."""


@dataclass(frozen=True)
class Start:
    """A case with the settings and options that every point keeps."""

    key: str
    """The query that names it: `case=ID` or `run=ID`, and any settings typed for it."""
    case: Case
    options: Options
    case_id: str | None
    run_id: str | None

    @classmethod
    def open(cls, services: Services, key: str) -> Start:
        """Raise CaseError or RunError if what the key names is not there."""
        origin = CaseOrigin.of(dict(parse_qsl(key)))
        return cls(key, *origin.read(services), origin.library_id(services), origin.run_id)

    @property
    def settings_text(self) -> str:
        """Its main settings."""
        return " · ".join(main_settings(self.case.settings))


def start_of(services: Services, query: dict[str, str]) -> tuple[Start, html.Div | None]:
    """What the address says to start from; else the first sample, and why if that is a fault."""
    fault = None
    if key := urlencode(CaseOrigin.of(query).query):
        try:
            return Start.open(services, key), None
        except (CaseError, RunError, OSError) as error:
            fault = notice("caution", f"A sample is selected, because {error}.")
    return Start.open(services, f"case={samples()[0].name}"), fault


def layout(services: Services, start: Start, query: dict[str, str]) -> html.Aside:
    """The form, filled as the address says, or else with the first preset."""
    preset = query.get("preset", OWN if "vary" in query else next(iter(PRESETS)))
    preset = preset if preset in PRESETS else OWN
    plan = _plan(start.case, preset, query.get("vary", ""))
    if query.get("vary") in SWEPT:
        plan = Plan(query["vary"], query.get("values", plan.values))
    studies = {key: each.title for key, each in PRESETS.items()} | {OWN: "Values of your own"}
    settings = {name: SETTINGS[name].label for name in SWEPT}
    values = dbc.Input(id="sweep-values", type="text", value=plan.values, autocomplete="off")
    sections = [
        [
            *_select("sweep-start", "Start from", _starts(services, start), start.key),
            html.P(start.settings_text, id="sweep-kept", className="help"),
        ],
        [
            *_select("sweep-preset", "Study", studies, preset),
            html.P("The paper's studies, with values that suit this case.", className="help"),
            *_select("sweep-setting", "Setting to vary", settings, plan.setting),
            html.Label("Values", htmlFor="sweep-values", className="eyebrow"),
            values,
            html.P(
                f"With commas between them. “{OFF}” solves without the frequency limits.",
                className="help",
            ),
        ],
        [
            html.H2("For each point", className="eyebrow"),
            *(field(o, _asked(query, name, start.options)) for name, o in _OPTIONS.items()),
        ],
    ]
    buttons = [
        dbc.Button([icon("play-fill"), "Sweep"], id="sweep-go", color="primary"),
        dbc.Button([icon("stop-fill"), "Stop"], id="sweep-stop", color="light", disabled=True),
    ]
    return html.Aside(
        [
            html.Div([html.Section(section) for section in sections], className="side-scroll"),
            html.Div(buttons, className="side-actions"),
        ],
        className="side",
    )


def register(app: Dash, services: Services) -> None:
    """Add the callbacks that fill the form, submit it and stop what it began."""

    # The answer rests on what the form holds, and not on which change asked: see assets/sweep.js.
    @app.callback(
        Output("sweep-setting", "value"),
        Output("sweep-values", "value"),
        Output("sweep-kept", "children"),
        Input("sweep-start", "value"),
        Input("sweep-preset", "value"),
        Input("sweep-setting", "value"),
        State("sweep-values", "value"),
        prevent_initial_call=True,
    )
    def fill(key: str, preset: str, setting: str, values: str | None) -> tuple[Any, ...]:
        start = Start.open(services, key)
        if preset == OWN and values:
            return no_update, no_update, start.settings_text
        plan = _plan(start.case, preset, setting)
        return plan.setting, plan.values, start.settings_text

    # An output of `fill` is an Input, so that Dash holds a click back until the form is filled.
    @app.callback(
        output=[
            Output("sweep-runs", "data"),
            Output("sweep-address", "data"),
            Output("sweep-faults", "children"),
        ],
        inputs={"_clicks": Input("sweep-go", "n_clicks"), "_kept": Input("sweep-kept", "children")},
        state={
            "key": State("sweep-start", "value"),
            "form": {name: State(control, "value") for name, control in _CONTROLS.items()},
        },
        prevent_initial_call=True,
    )
    def submit(_clicks: int, _kept: str, key: str, form: dict[str, str]) -> tuple[Any, ...]:
        if "sweep-go.n_clicks" not in ctx.triggered_prop_ids:
            return no_update, no_update, None
        form = {name: value or "" for name, value in form.items()}
        try:
            run_ids = _submit(services, Start.open(services, key), form)
        except CaseError as error:
            return no_update, no_update, notice("alarm", "This cannot be swept.", error.faults)
        return run_ids, {**dict(parse_qsl(key)), **form, "runs": ",".join(run_ids)}, None

    @app.callback(
        output=Output("sweep-out-of-date", "children"),
        inputs={
            "address": Input("sweep-address", "data"),
            "key": Input("sweep-start", "value"),
            "form": {name: Input(control, "value") for name, control in _CONTROLS.items()},
        },
        prevent_initial_call=True,
    )
    def mark_out_of_date(address: dict[str, str], key: str, form: dict[str, str]) -> Any:
        return _out_of_date(address, key, form) if "runs" in address else None

    @app.callback(
        Input("sweep-stop", "n_clicks"), State("sweep-runs", "data"), prevent_initial_call=True
    )
    def stop(_clicks: int, run_ids: list[str]) -> None:
        with services.runs.queue.lock:
            for run_id in run_ids:
                services.runs.stop_if_active(run_id)


def _out_of_date(address: dict[str, str], key: str, form: dict[str, str]) -> html.Div | None:
    asked = {name: value or "" for name, value in form.items() if name != "preset"}
    same_start = CaseOrigin.of(address).query == dict(parse_qsl(key))
    if same_start and all(address.get(name, "") == value for name, value in asked.items()):
        return None
    return notice("caution", "Out of date: the form has changed. Sweep again to update this.")


def _submit(services: Services, start: Start, form: dict[str, str]) -> list[str]:
    """Nothing is queued unless every value is sound. Each point names the last as its parent."""
    faults: list[Fault] = []
    options: dict[str, Any] = {}
    try:
        cases = Plan(form["vary"], form["values"]).cases(start.case)
    except CaseError as error:
        faults += error.faults
    for name, option in _OPTIONS.items():
        try:
            options[name] = option.parse(form[name])
        except ValueError as error:
            faults.append(Fault(option.label, None, None, str(error)))
    if faults:
        raise CaseError(faults)
    run_ids, parent_id = [], start.run_id
    for case in cases:
        parent_id = services.runs.submit(
            case, replace(start.options, **options), case_id=start.case_id, parent_id=parent_id
        ).id
        run_ids.append(parent_id)
    return run_ids


def _plan(case: Case, preset: str, setting: str) -> Plan:
    if preset in PRESETS:
        return PRESETS[preset].plan(case)
    return usual_plan(setting if setting in SWEPT else next(iter(SWEPT)), case)


def _asked(query: dict[str, str], name: str, options: Options) -> Any:
    with suppress(KeyError, ValueError):
        return _OPTIONS[name].parse(query[name])
    return getattr(options, name)


def _starts(services: Services, start: Start) -> dict[str, str]:
    starts = {f"case={sample.name}": sample.title for sample in samples()}
    for place, run in enumerate(services.runs.list()):
        if place < _RECENT_RUNS or run.id == start.run_id:
            starts[f"run={run.id}"] = f"Run: {run.label}"
    in_hand = {start.key: f"{start.case.name}, as set on Day ahead"}
    return starts if start.key in starts else in_hand | starts


def _select(control: str, label: str, choices: dict[str, str], value: str) -> list[Any]:
    options = [{"label": text, "value": key} for key, text in choices.items()]
    return [
        html.Label(label, htmlFor=control, className="eyebrow"),
        dbc.Select(options, value, id=control),
    ]
