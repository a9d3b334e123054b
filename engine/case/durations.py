"""Durations as whole steps, worked out in one way for the checks and for the model."""

import numpy as np
from numpy.typing import ArrayLike

from engine.arrays import Ints

FOREVER = 10**6
_ROUNDING = 1e-9


def steps(hours: ArrayLike, step_h: float) -> Ints:
    """A duration in whole steps, rounded up."""
    return np.ceil(np.clip(np.divide(hours, step_h), 0, FOREVER) - _ROUNDING).astype(np.intp)


def ramp_down_steps(initial_mw: ArrayLike, shutdown_mw: ArrayLike, ramp_mw: ArrayLike) -> Ints:
    """Steps that a unit runs before its output is low enough to stop; none if that is unknown.

    `ramp_mw` is the fall in one step. With reserve in ramps, `shutdown_mw` must already be capped
    at the minimum output plus that fall.
    """
    above_mw = np.nan_to_num(np.subtract(initial_mw, shutdown_mw) - _ROUNDING)
    with np.errstate(all="ignore"):
        ramping = np.where(above_mw > 0, np.ceil(np.divide(above_mw, ramp_mw)).clip(1), 0)
    return np.minimum(ramping, FOREVER).astype(np.intp)
