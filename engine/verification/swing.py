"""The swing equation, integrated step by step for many events at once.

    2·H·df/dt + D·f = loss − response

Each product starts its delay after the drop first reaches its trigger, and then ramps to its
holding. Every event takes its own steps, each of which ends where a ramp starts or stops.
"""

from __future__ import annotations

import numpy as np

from engine.verification.day import Array

_STEP = 0.02
"""In time constants of the damping, at most."""
_CLOSE_HZ = 1e-12
_ROUNDING = 1e-13
"""With less than this share of a drop left to fall, a step would no longer move it."""
_NEXT_TO_NO_INERTIA = 1e-9
_BATCH = 20_000


def drops(
    loss: Array, inertia: Array, damping: Array, held: Array, timing: Array
) -> dict[str, Array]:
    """RoCoF, nadir and lasting drop, by event.

    `inertia` is H in MW·s/Hz, `damping` is D in MW/Hz, and `held` is events by products. The rows
    of `timing` are their triggers, delays and ramps. The first trigger is the dead band.
    """
    trigger_hz, _, delivery_s = timing
    mass, deepest = 2 * np.maximum(inertia, _NEXT_TO_NO_INERTIA), np.zeros(len(loss))
    for first in range(0, len(loss), _BATCH):
        part = slice(first, first + _BATCH)
        push, decay = loss[part] / mass[part], damping[part] / mass[part]
        ramps = held[part] / mass[part, None] / delivery_s
        deepest[part] = _deepest(push, decay, np.ascontiguousarray(ramps.T), timing)
    deepest[(inertia == 0) & (damping == 0) & (loss > 0)] = np.inf
    given = (held * (deepest[:, None] >= trigger_hz - _CLOSE_HZ)).sum(axis=1)
    unopposed = np.minimum(trigger_hz[0], _over(loss, damping))
    lasting = np.maximum(_over(loss - given, damping), unopposed)
    return {
        "rocof_hz_s": _over(loss, 2 * inertia),
        "nadir_hz": np.maximum(deepest, lasting),
        "qss_hz": lasting,
    }


def _deepest(push: Array, decay: Array, ramps: Array, timing: Array) -> Array:
    """The drop at which the fall ends, by fourth-order Runge-Kutta. All is per unit of 2·H.

    The fall only slows, so a step that is sized by its present rate never passes a trigger or the
    turn. Such steps close in on either as Newton's method does. `ramps` is products by events.
    """
    trigger_hz, delay_s, delivery_s = timing[..., None]
    deepest, event = np.zeros(len(push)), np.arange(len(push))
    now, drop, start = np.zeros(len(push)), np.zeros(len(push)), np.full(ramps.shape, np.inf)
    longest = _over(np.full(len(push), _STEP), decay)
    while len(event):
        fires = np.isinf(start) & (drop >= trigger_hz - _CLOSE_HZ)
        start = np.where(fires, now + delay_s, start)
        since, end = now - start, start + delivery_s
        force = push - (ramps * np.minimum(np.maximum(since, 0), delivery_s)).sum(axis=0)
        rising = (ramps * ((since >= 0) & (now < end))).sum(axis=0)
        rate = force - decay * drop
        corner = np.where(start > now, start, np.where(end > now, end, np.inf)).min(axis=0)
        trigger = np.where(np.isinf(start), trigger_hz, np.inf).min(axis=0)
        turn_s = _over(rate, rising + decay * rate)

        # With every ramp over and no trigger within reach, the drop tends to its equilibrium.
        rest = _over(force, decay)
        settles = np.isinf(corner) & (rate > 0) & (rest <= trigger)
        close_hz = np.maximum(_CLOSE_HZ, _ROUNDING * drop)
        done = settles | ~(rate > 0) | (turn_s * np.where(rate > 0, rate, 0) < close_hz)
        if done.any():
            deepest[event[done]] = np.where(settles, rest, drop)[done]
            left = np.flatnonzero(~done)
            event = event[left]
            push, decay, ramps, longest, now, drop, start = (
                each.take(left, axis=-1) for each in (push, decay, ramps, longest, now, drop, start)
            )
            force, rising, rate, corner, trigger, turn_s = (
                each.take(left) for each in (force, rising, rate, corner, trigger, turn_s)
            )

        h = np.minimum(np.minimum(turn_s, (trigger - drop) / rate), longest)
        h, now = np.minimum(h, corner - now), np.minimum(now + h, corner)
        half = h / 2
        midway = force - rising * half
        second = midway - decay * (drop + half * rate)
        third = midway - decay * (drop + half * second)
        fourth = force - rising * h - decay * (drop + h * third)
        drop = drop + h / 6 * (rate + 2 * (second + third) + fourth)
    return deepest


def _over(top: Array, bottom: Array) -> Array:
    """A quotient that is never negative: endless where something is divided by nothing."""
    endless = np.where(top > 0, np.inf, 0.0)
    return np.divide(top, bottom, out=endless, where=(bottom > 0) & (top > 0))
