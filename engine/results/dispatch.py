"""The second-stage decisions of every scenario."""

from __future__ import annotations

from dataclasses import dataclass

from engine.arrays import Floats


@dataclass(frozen=True, eq=False)
class Dispatch:
    """MW by scenario and hour, and then by unit, farm or plant."""

    output_mw: Floats
    reserve_mw: Floats
    wind_mw: Floats
    wind_reserve_mw: Floats
    renewable_mw: Floats
    curtailed_mw: Floats
    """Wind neither used nor held as reserve, summed over farms."""
    shed_mw: Floats
    surplus_mw: Floats
    overload_mw: Floats
    """Flow beyond the limits, summed over lines."""

    @property
    def total_reserve_mw(self) -> Floats:
        """Thermal and wind reserve together, by scenario and hour."""
        return self.reserve_mw.sum(axis=2) + self.wind_reserve_mw.sum(axis=2)
