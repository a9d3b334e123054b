"""How a case is solved, as opposed to what is solved."""

from __future__ import annotations

import math
import os
from dataclasses import dataclass

METHODS = ("fast", "bilinear", "benders", "extensive")
NADIR_FORMS = ("products", "compact")
DEFAULT_GAP = 0.01
_MOST_THREADS_UNASKED = 8


@dataclass(frozen=True)
class Options:
    """The solver's options. A bad value raises ValueError and says what is allowed."""

    method: str = METHODS[0]
    gap: float = DEFAULT_GAP
    time_limit: float | None = None
    threads: int | None = None
    nadir: str = NADIR_FORMS[0]
    """How the extensive form makes the nadir limit linear. The other methods are always compact."""
    solver: str | None = None
    """Pyomo's name for a solver to take the extensive form in place of HiGHS."""
    scheduler: str | None = None
    """The address of a Dask scheduler whose workers solve the scenario LPs."""

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise ValueError(f"method is {self.method!r}; choose from {', '.join(METHODS)}")
        if not 0 <= self.gap < 1:
            raise ValueError(f"gap is {self.gap}; give a share from 0 to below 1, as 0.01 for 1%")
        if self.time_limit is not None and not 0 < self.time_limit <= math.inf:
            raise ValueError(f"time limit is {self.time_limit}; give seconds above 0")
        if self.threads is not None and self.threads < 1:
            raise ValueError(f"threads is {self.threads}; give 1 or more")
        if self.nadir not in NADIR_FORMS:
            raise ValueError(f"nadir is {self.nadir!r}; choose from {', '.join(NADIR_FORMS)}")
        if self.solver and self.method != "extensive":
            raise ValueError(f"solver is {self.solver!r}, but only method extensive can use one")

    @property
    def workers(self) -> int:
        """The threads to use: as asked, or one a core."""
        return self.threads or min(cores(), _MOST_THREADS_UNASKED)


def cores() -> int:
    """The cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
