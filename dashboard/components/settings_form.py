"""The controls for a case's settings and the solver's options, and reading them back."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, cast

import dash_bootstrap_components as dbc
import numpy as np
from dash import html, set_props

from dashboard.components.fields import Slider, as_text, field, field_id
from engine.case import SETTINGS, Case, CaseError, Fault, Setting
from engine.case.operators import OPERATORS
from engine.case.products import as_setting, preset_notes
from engine.case.values import POSITIVE, Range
from engine.options import DEFAULT_GAP, METHODS, Options
from engine.system import System

LEVERS = ("confidence", "wind_inertia_s", "disturbance_fraction", "disturbance_mw")
_OF_THE_CASE = ("name", "format_version", "step_minutes", "clock_changes", "look_ahead_steps")
_SWITCHES = ("secure_trips", "secure_line_outages")
PRODUCTS = "products_off"
"""Its control lists the products that are on."""
_IN_VIEW = (*LEVERS, *_SWITCHES, "operator", PRODUCTS)
_FOLDED = tuple(name for name in SETTINGS if name not in _IN_VIEW + _OF_THE_CASE)

USUAL_OPTIONS = Options(time_limit=600)
_OPTIONS = (
    Setting(
        "method",
        METHODS[0],
        "Method",
        "All reach the same optimum. “fast” suits any case. The others suit small ones: “bilinear” "
        "is the paper's method, “benders” its textbook baseline, and “extensive” one MILP over "
        "every scenario.",
        kind="choice",
        choices=METHODS,
    ),
    Setting(
        "gap",
        DEFAULT_GAP,
        "Gap",
        "Finish once the cost is proved within this share of the optimum.",
        range=Range(0, 0.99),
    ),
    Setting(
        "time_limit",
        USUAL_OPTIONS.time_limit,
        "Time limit",
        "After this long, keep the best schedule found.",
        unit="s",
        range=POSITIVE,
        unset="none",
    ),
)

FIELDS = {name: SETTINGS[name] for name in _IN_VIEW + _FOLDED} | {o.name: o for o in _OPTIONS}
"""Every control of the form, by name."""


def settings_form(case: Case) -> list[Any]:
    """The levers in view and the other settings folded away, at the case's own values."""
    values, sliders = vars(case.settings), _sliders(System(case))
    levers = [field(SETTINGS[name], values[name], sliders[name]) for name in LEVERS]
    folded = [field(SETTINGS[name], values[name]) for name in _FOLDED]
    switches = [
        html.Div(field(SETTINGS[name], values[name]), title=SETTINGS[name].help)
        for name in _SWITCHES
    ]
    products = dbc.Checklist(
        _product_choices(case), _products_on(case), id=field_id(PRODUCTS), inline=True, switch=True
    )
    events = [
        *switches,
        html.Fieldset([html.Legend("Products"), products]),
        dbc.Input(id=field_id("operator"), type="hidden", value=values["operator"]),
        html.Div(preset_note(case), id="preset-note"),
    ]
    return [
        html.Section([html.H2("Security", className="eyebrow"), *levers]),
        html.Section(events, className="event-switches"),
        html.Details([html.Summary("Limits, prices and other settings"), *folded]),
    ]


def preset_note(case: Case) -> html.Details | None:
    """Whose preset is in force, with its source and its doubts folded away."""
    if not (notes := preset_notes(case.settings)):
        return None
    summary = html.Summary(f"Preset: {OPERATORS[case.settings.operator].title}. Check its figures")
    return html.Details([summary, *(html.P(note, className="help") for note in notes)])


def form_values(case: Case, options: Options = USUAL_OPTIONS) -> dict[str, Any]:
    """What each control holds for this case and these options."""
    values = vars(case.settings) | vars(options)
    texts = {
        name: "" if values[name] is None else as_text(setting, values[name])
        for name, setting in FIELDS.items()
        if setting.kind != "flag"
    }
    return {name: values[name] for name in FIELDS} | texts | {PRODUCTS: _products_on(case)}


def set_controls(
    case: Case, options: Options = USUAL_OPTIONS, only: Iterable[str] = FIELDS
) -> None:
    """From a callback: put these values in the form."""
    values = form_values(case, options)
    for name in only:
        choices = {"options": _product_choices(case)} if name == PRODUCTS else {}
        set_props(field_id(name), {"value": values[name], **choices})
    set_props("preset-note", {"children": preset_note(case)})


def options_form(options: Options = USUAL_OPTIONS) -> html.Details:
    """The solver's options, folded away."""
    controls = [field(option, getattr(options, option.name)) for option in _OPTIONS]
    return html.Details([html.Summary("Solver"), *controls])


def read_form(case: Case, values: Mapping[str, object]) -> tuple[Case, Options]:
    """Apply the controls' values; raise CaseError with every fault, under the controls' labels."""
    faults: list[Fault] = []
    options: dict[str, Any] = {}
    try:
        case, on = (
            case.with_settings(operator=values["operator"]),
            cast("list[str]", values[PRODUCTS]),
        )
        off = as_setting(name for name in case.table("products").index if name not in on)
        case = case.with_settings(
            **{name: values[name] for name in _IN_VIEW + _FOLDED} | {PRODUCTS: off}
        )
    except CaseError as error:
        faults += map(_under_its_label, error.faults)
    for option in _OPTIONS:
        try:
            options[option.name] = option.parse(values[option.name])
        except ValueError as error:
            faults.append(Fault(option.label, None, None, str(error)))
    if faults:
        raise CaseError(faults)
    return case, Options(**options)


def changes(case: Case, options: Options, values: Mapping[str, object]) -> list[str]:
    """The controls that no longer say what a run was solved with."""
    used = vars(case.settings) | vars(options)
    changed = []
    for name, setting in FIELDS.items():
        if name == PRODUCTS:
            was, now = _products_on(case), cast("list[str]", values[name])
            changed += [f"{product} on" for product in was if product not in now]
            changed += [f"{product} off" for product in now if product not in was]
            continue
        try:
            same = setting.parse(values[name]) == used[name]
        except ValueError:
            same = False
        if not same:
            changed.append(f"{setting.label} {as_text(setting, used[name])} {setting.unit}".strip())
    return changed


def _product_choices(case: Case) -> list[dict[str, str]]:
    return [{"label": name, "value": name} for name in case.table("products").index]


def _products_on(case: Case) -> list[str]:
    return list(case.in_force().table("products").index)


def _under_its_label(fault: Fault) -> Fault:
    name, _, cause = fault.cause.partition(": ")
    return replace(fault, table=SETTINGS[name].label, cause=cause) if name in SETTINGS else fault


def _sliders(system: System) -> dict[str, Slider]:
    """Spans that suit the case. With no Hw set, its slider rests at the farms' own mean."""
    settings = system.settings
    capacity = system.farms.capacity_mw.sum()
    inertia_s = float(system.farms.inertia_mws.sum() / capacity) if capacity else 0.0
    loss = max(2 * system.units.p_max_mw.max(), 2 * system.disturbance_mw.max(), 10)
    step_mw = float(10 ** np.floor(np.log10(loss / 20)))
    fraction = settings.disturbance_fraction
    return {
        "confidence": Slider(
            min(0.8, settings.confidence // 0.1 / 10), 1, 0.01, settings.confidence
        ),
        "wind_inertia_s": Slider(0, max(12, math.ceil(inertia_s)), 0.5, inertia_s),
        "disturbance_fraction": Slider(0, 0.5 if fraction < 0.5 else 1, 0.01, fraction),
        "disturbance_mw": Slider(
            0, math.ceil(loss / step_mw) * step_mw, step_mw, settings.disturbance_mw
        ),
    }
