"""A first guess at the plans of a large fleet."""

from __future__ import annotations

import numpy as np

from engine.arrays import Floats
from engine.system import System

_MARGIN = 0.02


def merit_order_plan(system: System) -> Floats:
    """By hour and unit: 1 if it is in merit all day, 0 if it never is, and a half between."""
    units, net_mw = system.units, system.net_load_mw
    most_mw = (net_mw + np.maximum(system.base_reserve_mw, system.enforced_need.reserve_mw)).max()
    full = units.running.no_load + units.running.of_output(units.p_max_mw)
    full += units.starting.cold * ~units.initially_on / system.hours
    price = np.where(units.must_be_on.all(axis=0), -np.inf, full / units.p_max_mw.clip(1e-9))
    order, above_mw = np.argsort(price, kind="stable"), np.zeros(len(units))
    size_mw = (units.most_mw * units.may_be_on).mean(axis=0)
    above_mw[order] = np.cumsum(size_mw[order])
    always = above_mw < (1 - _MARGIN) * net_mw.mean(axis=0).min()
    never = above_mw - size_mw > (1 + _MARGIN) * most_mw
    return np.clip(np.select([always, never], [1.0, 0.0], 1 / 2), units.must_be_on, units.may_be_on)
