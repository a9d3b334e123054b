"""The second-stage decisions of every scenario."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from engine.arrays import Floats

SLACKS = ("shed_mw", "surplus_mw", "overload_mw")
"""The series that belong to no device. Overload is flow beyond the limits, summed over lines."""
OUTAGE_SLACK = "outage_overload_mw"
"""One more, where line outages are secured: each line's worst flow beyond its emergency rating."""


@dataclass(frozen=True, eq=False)
class Dispatch:
    """The slacks, and each device's series and totals. Each is also an attribute."""

    series: Mapping[str, Floats]
    """By scenario and hour, and then by member."""
    total_reserve_mw: Floats
    """Of all devices and products, by scenario and hour."""
    holding_mw: Mapping[str, Floats]
    """The same by product."""
    response_mw: Mapping[str, Mapping[str, Floats]]
    """By product and provider: the part of its reserve that is not the primary product."""

    @property
    def slacks(self) -> dict[str, Floats]:
        """What is shed, surplus or overloaded."""
        return {name: self.series[name] for name in (*SLACKS, OUTAGE_SLACK) if name in self.series}

    def __getattr__(self, name: str) -> Floats:
        if name not in vars(self).get("series", ()):
            raise AttributeError(f"a dispatch has no series {name!r}")
        return self.series[name]
