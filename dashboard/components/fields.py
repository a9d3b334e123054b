"""Labelled controls, built from the description of a setting."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import dash_bootstrap_components as dbc
from dash import html

from engine.case import Setting
from engine.case.settings import FORBIDDEN, Value
from engine.case.values import to_text


@dataclass(frozen=True)
class Slider:
    """The usual span of a setting. A typed value may lie outside it."""

    low: float
    high: float
    step: float
    start: float


def field_id(name: str) -> str:
    """The element id of a setting's control."""
    return f"setting-{name}"


def slider_id(name: str) -> str:
    """The element id of a setting's slider."""
    return f"slider-{name}"


def as_text(setting: Setting, value: Value) -> str:
    """A value as it would be typed."""
    if value is None:
        return setting.unset or ""
    if isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, str):
        return value
    return FORBIDDEN if value == math.inf else to_text(value)


def field(setting: Setting, value: Value, slider: Slider | None = None) -> html.Div:
    """A label, a control, a slider if one is given, and a sentence of help."""
    help_text = setting.help
    if setting.kind == "price":
        help_text = f"{help_text.removesuffix('.')}, {setting.unit}; or “{FORBIDDEN}”."
    parts = [html.Label(setting.label, htmlFor=field_id(setting.name)), _control(setting, value)]
    if slider:
        control_id = slider_id(setting.name)
        name = html.Label(
            f"{setting.label}, slider", htmlFor=control_id, className="visually-hidden"
        )
        parts += [name, _slider(control_id, slider)]
    parts.append(html.P(help_text, className="help"))
    return html.Div(parts, className="field lever" if slider else "field")


def slider_field(control_id: str, label: str, help_text: str, slider: Slider) -> html.Div:
    """A slider with no box to type in. A callback writes its reading into CONTROL_ID-value."""
    parts = [
        html.Label(label, htmlFor=control_id),
        html.Span(id=f"{control_id}-value", className="reading"),
        _slider(control_id, slider),
        html.P(help_text, className="help"),
    ]
    return html.Div(parts, className="field lever")


def _control(setting: Setting, value: Value) -> Any:
    """Numbers are typed as text, so that they are read and refused just as in a case file."""
    control_id = field_id(setting.name)
    if setting.kind == "flag":
        return dbc.Switch(id=control_id, value=value)
    if setting.kind == "choice":
        return dbc.Select(list(setting.choices), value, id=control_id)
    box = dbc.Input(
        id=control_id,
        type="text",
        value="" if value is None else as_text(setting, value),
        placeholder=setting.unset,
        autocomplete="off",
    )
    if not setting.unit or setting.kind == "price":
        return box
    return dbc.InputGroup([box, dbc.InputGroupText(setting.unit)])


def _slider(control_id: str, slider: Slider) -> dbc.Input:
    """The browser's own slider, which takes a label and the keyboard as it is."""
    return dbc.Input(
        id=control_id,
        type="range",
        min=slider.low,
        max=slider.high,
        step=slider.step,
        value=slider.start,
        class_name="slider",
    )
