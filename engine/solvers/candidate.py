"""A value for every first-stage decision."""

from __future__ import annotations

from dataclasses import dataclass

from engine.arrays import Floats


@dataclass(frozen=True, eq=False)
class Candidate:
    """A schedule, or a fractional one from a relaxation. Arrays run by hour first."""

    on: Floats
    start: Floats
    stop: Floats
    virtual: Floats
    waived: Floats
    """Scenarios by hours."""
    lightness: Floats

    def towards(self, other: Candidate, share: float) -> Candidate:
        """The point that lies ``share`` of the way to another."""
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Candidate(*(mine + share * (theirs - mine) for mine, theirs in pairs))

    @property
    def key(self) -> bytes:
        """The same for equal schedules."""
        return b"".join((part > 1 / 2).tobytes() for part in (self.on, self.virtual, self.waived))
