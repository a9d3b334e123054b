"""What an import is given, and what it hands back."""

import datetime as dt
from dataclasses import dataclass, field

from engine.case import Case, CaseError, Fault

File = tuple[str, bytes]
SCENARIOS = 100


@dataclass(frozen=True)
class Extras:
    """What a source does not say itself.

    `tables` may hold load, wind, wind_farms, costs and dynamics. `columns` says which column of
    the load or the wind table to take, and `area` which synchronous area to keep.
    """

    date: dt.date | None = None
    scenarios: int | None = None
    seed: int | None = None
    tables: dict[str, File] = field(default_factory=dict)
    columns: dict[str, str] = field(default_factory=dict)
    area: str | None = None


@dataclass(frozen=True)
class Imported:
    """A case, the name of its source's format, and all that was assumed or left out."""

    case: Case
    format: str
    notes: tuple[str, ...]


class DateNeededError(CaseError):
    """The source holds the days from `first` to `last`, and none of them was chosen."""

    def __init__(self, source: str, first: dt.date, last: dt.date) -> None:
        super().__init__([Fault(source, None, None, f"needs a date from {first} to {last}")])
        self.first, self.last = first, last
