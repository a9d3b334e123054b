"""The swing equation, integrated step by step for many events at once.

    2·H·df/dt + D·f = loss − response

Nothing responds inside the dead band, so the state on leaving it is known, and the integration
starts there.
"""

from __future__ import annotations

import numpy as np

from engine.case import Settings
from engine.verification.day import Array

_STEPS = 256
_TIME_CONSTANTS = 24
"""After so many, less than 10⁻¹⁰ of the fall is still to come."""


def drops(
    loss: Array, inertia: Array, damping: Array, reserve: Array, settings: Settings
) -> dict[str, Array]:
    """RoCoF, nadir and lasting drop. `inertia` is H in MW·s/Hz, and `damping` is D in MW/Hz."""
    loss, inertia, damping, reserve = np.broadcast_arrays(loss, inertia, damping, reserve)
    band = settings.deadband_hz
    unopposed = _over(loss, damping)
    lasting = np.maximum(_over(loss - reserve, damping), np.minimum(band, unopposed))
    falls = (unopposed > band) & (inertia > 0)
    deepest = unopposed.copy()  # it stays within the band, or with no inertia falls at once
    deficit = loss - damping * band
    deepest[falls] = band + _deepest(
        deficit[falls], inertia[falls], damping[falls], reserve[falls], settings.delivery_s
    )
    return {
        "rocof_hz_s": _over(loss, 2 * inertia),
        "nadir_hz": np.maximum(deepest, lasting),
        "qss_hz": lasting,
    }


def _deepest(
    deficit: Array, inertia: Array, damping: Array, reserve: Array, delivery_s: float
) -> Array:
    """The furthest below the dead band while the response rises, by fourth-order Runge-Kutta.

    Each event has its own step, as its fall is over once the response covers the deficit or the
    damping has had its effect. That keeps a system with very little inertia stable too.
    """
    push, decay = deficit / (2 * inertia), damping / (2 * inertia)
    relief = reserve / delivery_s / (2 * inertia)
    span = np.minimum(_over(push, relief), _over(np.full_like(decay, _TIME_CONSTANTS), decay))
    h = np.minimum(span, delivery_s) / _STEPS
    half, relief_in_half = h / 2, relief * h / 2
    drop, deepest, slope = np.zeros_like(push), np.zeros_like(push), push
    for _ in range(_STEPS):
        middle = push - relief_in_half
        push = middle - relief_in_half
        second = middle - decay * (drop + half * slope)
        third = middle - decay * (drop + half * second)
        fourth = push - decay * (drop + h * third)
        new_drop = drop + h / 6 * (slope + 2 * (second + third) + fourth)
        new_slope = push - decay * new_drop
        turns = np.flatnonzero((slope > 0) & (new_slope <= 0))
        deepest[turns] = drop[turns] + _crest(
            new_drop[turns] - drop[turns], h[turns] * slope[turns], h[turns] * new_slope[turns]
        )
        drop, slope = new_drop, new_slope
    return np.maximum(deepest, drop)


def _crest(rise: Array, first: Array, last: Array) -> Array:
    """The top of the cubic that joins the ends of a step, given its slopes per step at both."""
    at = first / (first - last)
    return at * at * (3 - 2 * at) * rise + at * (1 - at) * ((1 - at) * first - at * last)


def _over(top: Array, bottom: Array) -> Array:
    """A quotient that is never negative: endless where something is divided by nothing."""
    endless = np.where(top > 0, np.inf, 0.0)
    return np.divide(top, bottom, out=endless, where=(bottom > 0) & (top > 0))
