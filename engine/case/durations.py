"""Hours as whole steps, rounded in one way for the checks and for the model."""

import numpy as np
from numpy.typing import ArrayLike

from engine.arrays import Ints

_ROUNDING = 1e-9


def steps(hours: ArrayLike, step_h: float) -> Ints:
    """A duration in whole steps, rounded up."""
    return np.ceil(np.clip(np.divide(hours, step_h), 0, 1e6) - _ROUNDING).astype(np.intp)
