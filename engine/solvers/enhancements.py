"""What the fast method adds to plain Benders. The benchmark switches each off to see its worth."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Enhancements:
    """All on, unless said otherwise. None of them changes the optimum."""

    hourly_cuts: bool = True
    shortfall_rows: bool = True
    bands: bool = True
    relaxation_first: bool = True
    dives: bool = True
    unit_counts: bool = True
