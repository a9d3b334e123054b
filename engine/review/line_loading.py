"""Flows against the limits of their lines, which lie along the last axis."""

from __future__ import annotations

import numpy as np

from engine.arrays import Flags, Floats
from engine.system import Grid

_OVERLOAD_MW = 1e-3


def line_loading(grid: Grid, peak_mw: Floats) -> Floats:
    """The share of its limit that each line carries; zero for a line without one."""
    return np.divide(peak_mw, grid.limit_mw, out=np.zeros_like(peak_mw), where=grid.limit_mw > 0)


def overloaded(grid: Grid, peak_mw: Floats) -> Flags:
    """Where a line is beyond its limit by more than the solver's rounding."""
    return peak_mw > grid.limit_mw + _OVERLOAD_MW
