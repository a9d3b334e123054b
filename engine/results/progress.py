"""How far a solve has come."""

from __future__ import annotations

from dataclasses import dataclass


def relative_gap(lower_bound: float | None, upper_bound: float | None) -> float | None:
    """(upper - lower) / |upper|, or None while either bound is unknown."""
    if lower_bound is None or upper_bound is None:
        return None
    return max(upper_bound - lower_bound, 0.0) / max(abs(upper_bound), 1e-9)


@dataclass(frozen=True)
class Progress:
    """The bounds on the optimum at one moment of a solve."""

    round: int
    seconds: float
    stage: str
    """What the solver is doing, in a few plain words."""
    lower_bound: float | None
    upper_bound: float | None
    """The true cost of the best secure schedule so far."""

    @property
    def gap(self) -> float | None:
        """The share by which the best schedule may still exceed the optimum."""
        return relative_gap(self.lower_bound, self.upper_bound)
