"""What may be said of a run with several synchronous areas, which have a frequency each.

`System.has_one_frequency` decides. A result stores its inertia and frequency figures as if the
areas were one, so whatever reads them calls `require_one_frequency` first: a view that forgets to
ask then fails, where it would have shown a figure that describes no area.
"""

from __future__ import annotations

from engine.case.areas import apart
from engine.system import System


class SeveralAreasError(ValueError):
    """A figure was asked for that would pool the areas."""


def withheld(system: System) -> str | None:
    """Why the run has no frequency figures, or None if it has them."""
    if system.has_one_frequency:
        return None
    left_out = "no frequency figure and no total of inertia is given"
    return f"The case has {apart(system.grid.areas)}, so {left_out}."


def require_one_frequency(system: System) -> None:
    """Raise SeveralAreasError if the run's frequency figures are withheld."""
    if why := withheld(system):
        raise SeveralAreasError(why)
