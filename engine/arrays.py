"""Names for the array types that the engine passes around."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intp]
Flags: TypeAlias = NDArray[np.bool_]

Term: TypeAlias = Any
"""A number, a variable of the model or a linear expression in its variables."""
Terms: TypeAlias = NDArray[Any]
Relation: TypeAlias = Any
"""Two terms joined by ``<=``, ``>=`` or ``==``."""
