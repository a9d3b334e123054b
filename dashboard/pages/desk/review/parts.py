"""Properties of the page, each written `id.property`, for callbacks and the layout to share."""

from __future__ import annotations

from collections.abc import Iterable

from dash import Output


def place(part: str) -> tuple[str, str]:
    """The element's id, and the property."""
    element, _, prop = part.partition(".")
    return element, prop


def outputs(parts: Iterable[str]) -> list[Output]:
    """For a callback that fills them all."""
    return [Output(*place(part)) for part in parts]
