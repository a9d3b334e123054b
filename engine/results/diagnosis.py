"""Why no schedule exists, and which settings would give one."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Cause:
    """One thing that cannot be met."""

    limit: str
    """What it is, in a word: ``rocof``, ``base_reserve``, ``overload`` and so on."""
    text: str
    hours: tuple[int, ...] = ()
    """From 1, the worst first."""
    scenarios: tuple[str, ...] = ()
    shortfall: float | None = None
    """In the worst hour and scenario."""
    unit: str = ""


@dataclass(frozen=True)
class Remedy:
    """Changes of settings with which a solve found a schedule."""

    text: str
    settings: dict[str, str]
    """The new values, as they would be typed."""


@dataclass(frozen=True)
class Diagnosis:
    """At least one cause, and the remedies, of which any one is enough."""

    causes: tuple[Cause, ...]
    remedies: tuple[Remedy, ...] = ()
    complete: bool = True
    """False if the search was cut short, so that other or nearer remedies may exist."""
