"""From a pricing, values for what links the hours: stored energy, and room to ramp.

Any values give true bounds. Those that trouble has driven up are passed over: a later schedule
mends the trouble, and cuts that still paid for it would be far too low.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from engine.arrays import Flags, Floats
from engine.solvers.subproblems.pricing import Pricing
from engine.system import System

_SPIKE = 3.0
"""A value of stored energy above this multiple of the median scenario's highest is a spike."""


def link_values(system: System, pricing: Pricing, ordinary: float) -> Iterator[tuple[str, Floats]]:
    """Tables, each with values by scenario. ``ordinary`` is the top price of a MW for a step."""
    groups = pricing.groups
    for table, values in pricing.prices.carried.items():
        if table == system.units.table:
            if groups.is_exact and values.any():  # a band ramps as its members change
                yield table, values * (np.abs(values).max(axis=1, keepdims=True) < ordinary)
            continue
        calm = _without_spikes(values, pricing.feasible)
        if np.abs(calm).max() * system.step_h <= ordinary:
            if not groups.is_exact:  # a scenario changes its band from hour to hour
                calm = (groups.probability[..., None] * calm).sum(axis=0)
            yield table, np.broadcast_to(calm, (len(system.probability), *values.shape[1:]))


def _without_spikes(values: Floats, feasible: Flags) -> Floats:
    median = np.median(values[feasible], axis=0)
    calm = np.abs(values).max(axis=(1, 2)) <= _SPIKE * np.abs(median).max()
    return np.where((calm & feasible)[:, None, None], values, median)
