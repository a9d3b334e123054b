"""The second-stage decisions of every scenario."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from engine.arrays import Floats

SLACKS = ("shed_mw", "surplus_mw", "overload_mw")
"""The series that belong to no device. Overload is flow beyond the limits, summed over lines."""


@dataclass(frozen=True, eq=False)
class Dispatch:
    """The slacks, and each device's series and totals. Each is also an attribute."""

    series: Mapping[str, Floats]
    """By scenario and hour, and then by member."""
    total_reserve_mw: Floats
    """Of all devices, by scenario and hour."""

    def __getattr__(self, name: str) -> Floats:
        if name not in vars(self).get("series", ()):
            raise AttributeError(f"a dispatch has no series {name!r}")
        return self.series[name]
