"""What is wrong with a case, and where."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import islice

MOST_ALIKE = 20
_LONGEST_WORD = 200


@dataclass(frozen=True)
class Fault:
    """One problem. `table` may name a file; `row` counts as a spreadsheet does, from 1."""

    table: str
    row: int | None
    column: str | None
    cause: str

    def __str__(self) -> str:
        row = f", row {self.row}" if self.row is not None else ""
        column = f", column {self.column}" if self.column else ""
        return f"{self.table}{row}{column}: {self.cause}"


class CaseError(ValueError):
    """A case cannot be used. `faults` holds every reason that was found."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


def file_error(name: str, cause: str) -> CaseError:
    """Return the error for a file that is at fault as a whole."""
    return CaseError([Fault(name, None, None, cause)])


def abridged(faults: Iterable[Fault], count: int) -> Iterator[Fault]:
    """Yield the first of `count` faults of one kind, then one that counts the rest."""
    first = list(islice(faults, MOST_ALIKE))
    yield from first
    if count > MOST_ALIKE:
        yield Fault(
            first[0].table,
            None,
            first[0].column,
            f"and {count - MOST_ALIKE:,} more faults like the last",
        )


def likely(word: str, known: Iterable[str]) -> str:
    """Return a clause that offers the nearest known spelling, or nothing."""
    if len(word) > _LONGEST_WORD:
        return ""  # comparing takes the square of the length
    spellings = {name.lower(): name for name in known}
    close = get_close_matches(word.lower(), spellings, n=1)
    return f"; did you mean '{spellings[close[0]]}'?" if close else ""


def not_in(place: str, name: str, known: Iterable[str]) -> str:
    """Say that a name is unknown, and what to do about it."""
    return f"'{name}' is not in {place}{likely(name, known) or '; correct it, or add it there'}"


def listed(names: Sequence[object], most: int = 8) -> str:
    """Join names with commas, cutting a long list short."""
    text = ", ".join(map(str, names[:most]))
    return text if len(names) <= most else f"{text} and {len(names) - most:,} more"


def plural(noun: str) -> str:
    """For example "units", "buses" or "batteries"."""
    if noun.endswith("y") and not noun.endswith(("ay", "ey", "oy")):
        return f"{noun[:-1]}ies"
    return noun + ("es" if noun.endswith("s") else "s")
