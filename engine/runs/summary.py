"""A run in a line, for lists."""

from __future__ import annotations

from dataclasses import dataclass

from engine.case import Settings
from engine.review.wording import percent


@dataclass(frozen=True)
class RunSummary:
    """How a run stands, and the figures of its best schedule so far."""

    status: str
    """The result's status once the run has finished, and otherwise the run's phase."""
    settings: Settings | None
    cost: float | None = None
    gap: float | None = None
    seconds: float | None = None


def main_settings(settings: Settings) -> list[str]:
    """The settings that most often tell two runs of a case apart, in a few words each."""
    words = [f"λ {settings.confidence:g}" if settings.frequency_security else "no limits"]
    if not settings.virtual_inertia:
        words.append("no virtual inertia")
    elif settings.wind_inertia_s is not None:
        words.append(f"Hw {settings.wind_inertia_s:g} s")
    floor = f", at least {settings.disturbance_mw:,g} MW" if settings.disturbance_mw else ""
    return [*words, f"loss {percent(settings.disturbance_fraction)}{floor}"]
