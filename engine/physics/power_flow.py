"""DC power flow, from a sparse factorisation. Nothing here holds all lines by all buses."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csc_array, csr_array, diags_array
from scipy.sparse.linalg import splu

from engine.arrays import Floats, Ints

_ROUNDING = 1e-10
_NO_OTHER_PATH = 1e-7
_BATCH_CELLS = 100_000


class PowerFlow:
    """A connected network. Flow is positive from a line's first bus to its second.

    Power is taken out at bus 0. Injections that sum to zero give flows that do not depend on that.
    """

    def __init__(self, buses: int, from_bus: Ints, to_bus: Ints, reactance: Floats) -> None:
        self.buses, self.lines = buses, len(reactance)
        self._from_bus, self._to_bus = from_bus, to_bus
        ends = (np.tile(np.arange(self.lines), 2), np.append(from_bus, to_bus))
        self._incidence = csr_array((np.repeat([1.0, -1.0], self.lines), ends), (self.lines, buses))
        self._per_angle = csr_array(diags_array(1 / reactance) @ self._incidence[:, 1:])

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_factorised"}

    @cached_property
    def _factorised(self) -> Any:
        matrix = csc_array(self._incidence[:, 1:].T @ self._per_angle)
        return splu(matrix, "MMD_AT_PLUS_A", 0.01, options={"SymmetricMode": True})

    def batches(self, count: int) -> Iterator[slice]:
        """So many rows of buses or of lines, a few at a time."""
        size = max(_BATCH_CELLS // self.buses, 16)
        return (slice(first, first + size) for first in range(0, count, size))

    def flows(self, injection: Floats) -> Floats:
        """The flow on every line, from injections with buses on their last axis."""
        rows = injection.reshape(-1, self.buses)
        flows = np.empty((len(rows), self.lines))
        for some in self.batches(len(rows) if self.lines else 0):
            flows[some] = (self._per_angle @ self._factorised.solve(rows[some, 1:].T)).T
        return flows.reshape(*injection.shape[:-1], self.lines)

    def shift_factors(self, lines: Ints) -> Floats:
        """These lines by buses: MW on each, per MW put in."""
        factors = np.zeros((len(lines), self.buses))
        for some in self.batches(len(lines)):
            factors[some, 1:] = self._factorised.solve(self._per_angle[lines[some]].toarray().T).T
        factors[np.abs(factors) < _ROUNDING] = 0.0
        return factors

    def circulating(self, pushed_mw: Floats) -> Floats:
        """The flows with no injection, where each line's shift alone would push so much through."""
        return pushed_mw - self.flows(pushed_mw @ self._incidence)

    def detours(self, lines: Ints) -> Floats:
        """The share of a transfer between each line's ends that goes round it; NaN if none can."""
        shares = np.empty(len(lines))
        for some in self.batches(len(lines)):
            own = lines[some]
            shares[some] = 1 - self.across(self.shift_factors(own), np.arange(len(own)), own)
        return np.where(np.abs(shares) < _NO_OTHER_PATH, np.nan, shares)

    def across(self, factors: Floats, rows: Ints | slice, lines: Ints) -> Floats:
        """From some rows of shift factors, the MW per MW sent between the ends of ``lines``."""
        return factors[rows, self._from_bus[lines]] - factors[rows, self._to_bus[lines]]
