"""The controls for a case's settings and the solver's options, and reading them back."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from dash import html

from dashboard.components.fields import Slider, as_text, field
from engine.case import SETTINGS, Case, CaseError, Fault, Setting, Settings
from engine.case.values import POSITIVE, Range
from engine.options import DEFAULT_GAP, METHODS, Options
from engine.system import System

LEVERS = ("confidence", "wind_inertia_s", "disturbance_fraction", "disturbance_mw")
_OF_THE_CASE = ("name", "format_version", "step_minutes")
_FOLDED = tuple(name for name in SETTINGS if name not in LEVERS + _OF_THE_CASE)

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

FIELDS = {name: SETTINGS[name] for name in LEVERS + _FOLDED} | {o.name: o for o in _OPTIONS}
"""Every control of the form, by name."""


def settings_form(case: Case, system: System | None = None) -> list[Any]:
    """The levers in view and the other settings folded away, at the case's own values."""
    values, sliders = vars(case.settings), _sliders(system or System(case))
    levers = [field(SETTINGS[name], values[name], sliders[name]) for name in LEVERS]
    folded = [field(SETTINGS[name], values[name]) for name in _FOLDED]
    return [
        html.Section([html.H2("Security", className="eyebrow"), *levers]),
        html.Details([html.Summary("Limits, prices and other settings"), *folded]),
    ]


def options_form(options: Options = USUAL_OPTIONS) -> html.Details:
    """The solver's options, folded away."""
    controls = [field(option, getattr(options, option.name)) for option in _OPTIONS]
    return html.Details([html.Summary("Solver"), *controls])


def read_form(case: Case, values: Mapping[str, object]) -> tuple[Case, Options]:
    """Apply the controls' values; raise CaseError with every fault, under the controls' labels."""
    faults: list[Fault] = []
    options: dict[str, Any] = {}
    try:
        case = case.with_settings(**{name: values[name] for name in LEVERS + _FOLDED})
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


def changes(settings: Settings, options: Options, values: Mapping[str, object]) -> list[str]:
    """The controls that no longer say what a run was solved with."""
    used = vars(settings) | vars(options)
    changed = []
    for name, setting in FIELDS.items():
        try:
            same = setting.parse(values[name]) == used[name]
        except ValueError:
            same = False
        if not same:
            changed.append(f"{setting.label} {as_text(setting, used[name])} {setting.unit}".strip())
    return changed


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
