"""What an import is given, and what it hands back."""

import datetime as dt
from dataclasses import dataclass, field

from engine.case import Case, CaseError, Fault
from engine.case.faults import listed

File = tuple[str, bytes]
SCENARIOS = 100


@dataclass(frozen=True)
class Extras:
    """What a source does not say itself.

    `tables` may hold load, wind, wind_farms, history, costs and dynamics. `columns` says which
    column of the load or the wind to take, or under a key such as "load.time" which has another
    role. `area` is the synchronous area to keep.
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
        self.source, self.first, self.last = source, first, last
        self.options: tuple[str, ...] = ()
        """The fields of `Extras` that the source's format takes."""


class ColumnNeededError(CaseError):
    """Several `headings` of a file may hold its `table`, load or wind, and none was chosen."""

    def __init__(self, source: str, table: str, headings: list[str]) -> None:
        cause = f"say which column is the {table}: {listed(headings, 24)}"
        super().__init__([Fault(source, None, None, cause)])
        self.source, self.table, self.headings = source, table, headings
