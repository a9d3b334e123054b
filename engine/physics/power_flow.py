"""DC power flow."""

from __future__ import annotations

import numpy as np

from engine.arrays import Floats, Ints

_ROUNDING = 1e-10


def shift_factors(buses: int, from_bus: Ints, to_bus: Ints, reactance: Floats) -> Floats:
    """MW on each line, from its first bus to its second, per MW put in at each bus.

    The power is taken out at bus 0. Injections that sum to zero give flows that do not depend
    on that choice. The network must be connected.
    """
    lines = np.arange(len(reactance))
    incidence = np.zeros((len(lines), buses))
    incidence[lines, from_bus] = 1.0
    incidence[lines, to_bus] = -1.0
    branch = incidence[:, 1:] / reactance[:, None]
    factors = np.zeros_like(incidence)
    if len(lines):
        factors[:, 1:] = np.linalg.solve(incidence[:, 1:].T @ branch, branch.T).T
    factors[np.abs(factors) < _ROUNDING] = 0.0
    return factors
