"""The prices of one round. A result keeps them, so that a what-if can rebuild its cuts."""

from __future__ import annotations

from dataclasses import dataclass

from engine.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Prices:
    """Duals by group of scenarios and hour, per MW and step.

    Any prices give a valid bound on any schedule, under any settings.
    """

    energy: Floats
    """At the reference bus."""
    reserve: Floats
    limits: Ints
    """The watched lines, as rows of (hour, line, direction)."""
    congestion: Floats
    """Groups by ``limits``; zero or more."""
