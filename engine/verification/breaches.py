"""Finding where an array breaks a rule, and wording it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

_MOST_WORDED = 3

Axis = Sequence[str]
"""What to call each position along one axis of an array."""


@dataclass(frozen=True)
class Breaches:
    """How often one rule is broken, with the worst places in words."""

    count: int
    worst: tuple[str, ...]


def beyond(excess: ArrayLike, tolerance: ArrayLike, axes: Sequence[Axis], text: str) -> Breaches:
    """Where `excess` is not within `tolerance`. `text` has a {} for the amount. NaN is a breach."""
    amounts = np.asarray(excess, dtype=float)
    places = np.flatnonzero(~(amounts <= np.asarray(tolerance)))
    worst = places[np.argsort(-amounts.ravel()[places], kind="stable")[:_MOST_WORDED]]
    worded = (_at(axes, amounts.shape, i) + text.format(amount(amounts.flat[i])) for i in worst)
    return Breaches(len(places), tuple(worded))


def misreported(
    reported: ArrayLike, true: ArrayLike, tolerance: ArrayLike, axes: Sequence[Axis], what: str
) -> Breaches:
    """Where a reported figure is not the recomputed one. Two infinities agree."""
    said, found = np.broadcast_arrays(np.asarray(reported, float), np.asarray(true, float))
    with np.errstate(invalid="ignore"):
        error = np.where(said == found, 0, np.abs(said - found))
    places = np.flatnonzero(~(np.isfinite(error) & (error <= np.asarray(tolerance))))
    worst = places[np.argsort(-error.ravel()[places], kind="stable")[:_MOST_WORDED]]
    worded = (
        f"{_at(axes, error.shape, i)}{what} is reported as {amount(said.flat[i], 10)} but is "
        f"{amount(found.flat[i], 10)}, a difference of {amount(error.flat[i])}"
        for i in worst
    )
    return Breaches(len(places), tuple(worded))


def amount(value: float, digits: int = 6) -> str:
    """A number, with enough digits to show a small error."""
    return "∞" if value == np.inf else f"{value:z,.{digits}g}"


def _at(axes: Sequence[Axis], shape: tuple[int, ...], flat: int) -> str:
    if not axes:
        return ""
    index = np.unravel_index(flat, shape)
    return ", ".join(axis[int(i)] for axis, i in zip(axes, index, strict=True)) + ": "
