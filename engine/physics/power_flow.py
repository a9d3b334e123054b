"""DC power flow."""

from __future__ import annotations

import numpy as np

from engine.arrays import Floats, Ints

_ROUNDING = 1e-10
_NO_OTHER_PATH = 1e-7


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


def phase_shift_flows(factors: Floats, from_bus: Ints, to_bus: Ints, pushed_mw: Floats) -> Floats:
    """The flows with no injection, where each line's shift alone would push so much through it."""
    shifted = np.flatnonzero(pushed_mw)
    around = factors[:, from_bus[shifted]] - factors[:, to_bus[shifted]]
    return pushed_mw - around @ pushed_mw[shifted]


def outage_factors(factors: Floats, from_bus: Ints, to_bus: Ints, lost: Ints) -> Floats:
    """Lines by ``lost`` lines: the share of a lost line's flow that each takes over.

    The lost line itself has -1. A loss that splits the network has NaN throughout.
    """
    across, each = factors[:, from_bus[lost]] - factors[:, to_bus[lost]], np.arange(len(lost))
    elsewhere = 1 - across[lost, each]
    shares = across / np.where(np.abs(elsewhere) < _NO_OTHER_PATH, np.nan, elsewhere)
    shares[lost, each] = np.where(np.isnan(shares[lost, each]), np.nan, -1.0)
    shares[np.abs(shares) < _ROUNDING] = 0.0
    return shares
