"""Numbers and lists as they read in a sentence."""

from __future__ import annotations

import math
from itertools import compress

import numpy as np
from numpy.typing import ArrayLike

from engine.arrays import Flags
from engine.case import Settings
from engine.case.faults import listed, plural
from engine.case.hour_ranges import hours_text
from engine.case.operators import OPERATORS
from engine.case.products import names_in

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
    if off := names_in(settings.products_off):
        parts.append(f"{listed(off, 3)} off")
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
    """The marked hours, counted from 1: "hours 1–3, 7"."""
    return hours_text((np.flatnonzero(marked) + 1).tolist(), period(settings))
