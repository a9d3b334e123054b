"""Numbers and lists as they read in a sentence."""

from __future__ import annotations

import math
from itertools import compress

import numpy as np
from numpy.typing import ArrayLike

from engine.arrays import Flags
from engine.case import Settings
from engine.case.faults import listed, plural
from engine.case.hour_ranges import hours_text, runs_of
from engine.case.operators import OPERATORS
from engine.case.products import names_in

PAST_SHEDDING = "past load shedding"
LEVELS = {"alarm": "ALARM", "caution": "Caution", "normal": "Note"}
OUTCOMES = {
    "optimal": "solved to the gap asked for",
    "time_limit": "reached the time limit",
    "stopped": "stopped early",
    "infeasible": "infeasible",
}


def period(settings: Settings) -> str:
    """What one step is called."""
    return "hour" if settings.step_minutes == 60 else "step"


def hour_label(hour: int, settings: Settings) -> str:
    """A step (from 1) by its clock time, or else by its number."""
    return settings.clock.label(hour) if settings.clock else str(hour)


def hour_name(hour: int, settings: Settings, *, capital: bool = False) -> str:
    """For example "hour 4" or "hour 03:00"."""
    step = period(settings)
    return f"{step.capitalize() if capital else step} {hour_label(hour, settings)}"


def date_text(settings: Settings) -> str:
    """The operating date, if there is one."""
    return settings.clock.date_text if settings.clock else ""


def money(value: float, settings: Settings, style: str = ",.0f") -> str:
    """For example "€1,200", "1,200 NOK" or, with no currency, "1,200"."""
    figure, currency = format(value, f"z{style}"), settings.currency
    if len(currency) == 1:
        return f"−{currency}{figure[1:]}" if figure.startswith("-") else currency + figure
    return f"{figure} {currency}".strip()


def counted(count: int, noun: str) -> str:
    """For example "1 unit" or "14 units"."""
    return f"{count:,} {noun if count == 1 else plural(noun)}"


def among(scenarios: list[str], marked: Flags) -> str:
    """For example "2 of 10 scenarios (s3, s7)"."""
    if marked.all():
        return "every scenario"
    names = listed([*compress(scenarios, marked)], 5)
    return f"{marked.sum():,} of {counted(len(scenarios), 'scenario')} ({names})"


def percent(share: float) -> str:
    """A share with the decimals that it needs, up to two."""
    return f"{100 * share:.2f}".rstrip("0").rstrip(".") + "%"


def conditions(settings: Settings, scenarios: int) -> str:
    """The settings that matter most to a result, on one line."""
    inertia = (
        "of each farm" if settings.wind_inertia_s is None else f"{settings.wind_inertia_s:g} s"
    )
    loss = f"loss {percent(settings.disturbance_fraction)} of wind"
    if settings.disturbance_mw:
        loss += f", at least {settings.disturbance_mw:,g} MW"
    parts = [
        counted(scenarios, "scenario"),
        f"λ {settings.confidence:g}" if settings.frequency_security else "limits not enforced",
        f"Hw {inertia}" if settings.virtual_inertia else "no virtual inertia",
        loss,
    ]
    secured = {
        "trips": settings.secure_trips and settings.frequency_security,
        "line outages": settings.secure_line_outages,
    }
    if any(secured.values()):
        parts.append(f"{' and '.join(compress(secured, secured.values()))} secured")
    if settings.guarantee and settings.frequency_security:
        parts[1] += " guaranteed"
    if off := names_in(settings.products_off):
        parts.append(f"{listed(off, 3)} off")
    if ahead := settings.look_ahead_steps:
        parts.append(f"with a look-ahead of {ahead * settings.step_minutes / 60:g} h")
    if operator := OPERATORS.get(settings.operator):
        parts.append(f"preset: {operator.title}")
    return " · ".join(parts)


def amount(value: float) -> str:
    """A quantity in whole numbers, or to two figures when it is small."""
    return f"{value:,.0f}" if abs(value) >= 10 else f"{value:.2g}"


def measured(value: float, unit: str) -> str:
    """A frequency figure with its unit."""
    return f"{value:.3f} {unit}" if math.isfinite(value) else "without bound"


def hour_spans(marked: ArrayLike, settings: Settings) -> str:
    """The marked hours, counted from 1: "hours 1–3, 7", or "hours 00:00–03:00, 06:00–07:00"."""
    hours, clock = (np.flatnonzero(marked) + 1).tolist(), settings.clock
    if not clock or not hours:
        return hours_text(hours, period(settings))
    if len(hours) == 1:
        return hour_name(hours[0], settings)
    return f"{period(settings)}s {', '.join(clock.span(*run) for run in runs_of(hours))}"
