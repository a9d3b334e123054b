"""Names for the array types that the engine passes around, and shifts of them in time."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intp]
Flags: TypeAlias = NDArray[np.bool_]

Term: TypeAlias = Any
"""A number, a variable of the model or a linear expression in its variables."""
Terms: TypeAlias = Any
"""An array of them: NumPy's, or the model's own, which is used in the same way."""
Relation: TypeAlias = Any
"""Two terms, or two arrays of them, joined by ``<=``, ``>=`` or ``==``.

Of an array's rows, ``.where(flags)`` keeps some.
"""


def earlier(values: Terms, lag: int) -> Terms:
    """By hour, the values of so many hours before, or if negative, after. Beyond the day, zero."""
    if not lag:
        return values
    hour = np.arange(len(values)) - lag
    within = hour.clip(0, len(values) - 1)
    return values[within] * (hour == within)[:, None]


def within_last(values: Terms, steps: Ints, skipping: Ints | int = 0) -> Terms:
    """By hour, each member's sum over its last ``steps``, this one included, but the latest few."""
    lags = range(min(steps.max(initial=0), len(values)))
    return sum((earlier(values, j) * ((skipping <= j) & (j < steps)) for j in lags), 0 * values)


def over_spells(values: Floats) -> Floats:
    """The sums from each step to each later one, both included: by first and last step."""
    total = values.cumsum()
    return np.asarray(total - (total - values)[:, None])
