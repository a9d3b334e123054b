"""The swing equation in small steps of time. It shares no formula with the engine."""

from __future__ import annotations

import numpy as np

from engine.arrays import Floats
from engine.physics.products import ProductResponse


def stepped_drop_hz(events: ProductResponse, seconds: Floats) -> Floats:
    """The drop of each of a row of events at evenly spaced ``seconds``, which start at zero.

    Nothing backs off here, so it follows the model only until the frequency is back at the dead
    band.
    """
    timing, step_s = events.timing, seconds[1]
    holding_mw = np.asarray(events.holding_mw, dtype=float)
    loss_mw, damping = np.asarray(events.loss_mw), np.asarray(events.damping)
    mass = 2 * np.asarray(events.inertia) + damping * step_s / 2  # the trapezium rule
    start_s = np.full(holding_mw.shape, np.inf)
    drops = np.zeros((len(seconds), len(holding_mw)))
    for n, now in enumerate(seconds[:-1]):
        risen = np.clip((now + step_s / 2 - start_s) / timing.delivery_s, 0, 1)
        short_mw = loss_mw - (holding_mw * risen).sum(axis=1) - damping * drops[n]
        drops[n + 1] = drops[n] + step_s * short_mw / mass
        event, k = np.nonzero(np.isinf(start_s) & (drops[n + 1, :, None] > timing.trigger_hz))
        if len(event):
            before, after = drops[n, event], drops[n + 1, event]
            crossing_s = now + step_s * (timing.trigger_hz[k] - before) / (after - before)
            start_s[event, k] = crossing_s + timing.delay_s[k]
    return drops.T
