"""A value for every first-stage decision."""

from __future__ import annotations

from dataclasses import dataclass

from engine.arrays import Floats
from engine.devices.parts import Decisions


@dataclass(frozen=True, eq=False)
class Candidate:
    """A schedule, or a fractional one from a relaxation."""

    decisions: Decisions
    waived: Floats
    """Scenarios by hours."""
    lightness: Floats

    def towards(self, other: Candidate, share: float) -> Candidate:
        """The candidate that lies ``share`` of the way to another."""

        def between(mine: Floats, theirs: Floats) -> Floats:
            return mine + share * (theirs - mine)

        return Candidate(
            {name: between(mine, other.decisions[name]) for name, mine in self.decisions.items()},
            between(self.waived, other.waived),
            between(self.lightness, other.lightness),
        )

    @property
    def key(self) -> bytes:
        """The same for equal schedules."""
        parts = (*self.decisions.values(), self.waived)
        return b"".join((part > 1 / 2).tobytes() for part in parts)
