"""Numbers and lists as they read in a sentence."""

from __future__ import annotations

import math
from itertools import groupby

import numpy as np
from numpy.typing import ArrayLike

from engine.case import Settings


def period(settings: Settings) -> str:
    """What one step is called."""
    return "hour" if settings.step_minutes == 60 else "step"


def counted(count: int, noun: str) -> str:
    """For example "1 unit" or "14 units"."""
    return f"{count:,} {noun}" + ("" if count == 1 else "es" if noun.endswith("s") else "s")


def percent(share: float) -> str:
    """A share with the decimals that it needs, up to two."""
    return f"{100 * share:.2f}".rstrip("0").rstrip(".") + "%"


def amount(value: float) -> str:
    """A quantity in whole numbers, or to two figures when it is small."""
    return f"{value:,.0f}" if abs(value) >= 10 else f"{value:.2g}"


def measured(value: float, unit: str) -> str:
    """A frequency figure with its unit."""
    return f"{value:.3f} {unit}" if math.isfinite(value) else "without bound"


def hour_spans(marked: ArrayLike, settings: Settings) -> str:
    """The marked hours, counted from 1: "hours 1–3, 7"."""
    hours = (np.flatnonzero(marked) + 1).tolist()
    spans = []
    for _, members in groupby(enumerate(hours), key=lambda item: item[1] - item[0]):
        first, *rest = (hour for _, hour in members)
        spans.append(f"{first}–{rest[-1]}" if rest else str(first))
    return f"{period(settings)}{'s' if len(hours) > 1 else ''} {', '.join(spans)}"
