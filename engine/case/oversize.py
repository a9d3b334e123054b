"""Refuse a case that is far past a limit, before its tables are read.

One that is just past it costs little to read, and `checks/size.py` then gives the exact count.
"""

from collections.abc import Iterable
from contextlib import suppress
from typing import Protocol

from engine.case.faults import CaseError, Fault
from engine.case.limits import KINDS, MOST, Allowance
from engine.case.reading.raw_table import RawTable
from engine.case.reading.typed_tables import MatchedTable
from engine.case.schema import TABLES

_KINDS = KINDS | {"scenarios": "scenarios"}
_SPARE_ROWS = 1_000
"""Titles, comments and totals are rows too."""
_FIRST_ROWS = (2_500, 40_000)
"""How far to look for the steps. Where scenarios take turns, each step has several rows."""
_WORTH_A_LOOK = 8
"""A table must be this many times as long as the rows that would be read twice."""


class UnreadTable(Protocol):
    """A text file or a sheet, not yet split into cells."""

    name: str

    def count_rows(self) -> int:
        """The rows that hold anything, found without keeping them."""

    def read(self, allowance: Allowance, most_rows: int | None = None) -> RawTable:
        """Its cells, or those of its first rows. Raises CaseError."""


def refuse_oversized(tables: Iterable[tuple[str, UnreadTable]]) -> None:
    """Raise CaseError if any of these, each with the table that it stands for, is far too long."""
    faults: list[Fault] = []
    long_days: list[Fault] = []
    allowance = Allowance()
    for table, unread in tables:
        with suppress(CaseError):  # reading it reports that, with the other tables' faults
            if table in _KINDS:
                faults += _too_many(table, unread.count_rows() - 1)
            elif "hour" in TABLES[table].keys and not long_days:
                long_days = _too_long(table, unread, allowance)
    if faults or long_days:
        raise CaseError([*faults, *long_days])


def _too_many(table: str, count: int) -> list[Fault]:
    most = MOST[kind := _KINDS[table]]
    cause = f"the case has about {count:,} {kind}, and the limit is {most:,}"
    return [Fault(table, None, None, cause)] if count > most + _SPARE_ROWS else []


def _too_long(table: str, unread: UnreadTable, allowance: Allowance) -> list[Fault]:
    count = unread.count_rows() - 1
    for first in (rows for rows in _FIRST_ROWS if rows * _WORTH_A_LOOK <= count):
        if _count_steps(table, unread.read(allowance, first)) > MOST["steps"]:
            cause = (
                f"its {count:,} rows run past the limit of {MOST['steps']:,} steps; "
                "split the period into shorter cases"
            )
            return [Fault(table, None, None, cause)]
    return []


def _count_steps(table: str, raw: RawTable) -> int:
    """Many rows may be many scenarios, so only different times count."""
    if not (raw.cells.size and (hours := MatchedTable(TABLES[table], raw).hours)):
        return 0
    labels, dates = hours.times.labels, hours.times.dates
    return len(set(labels if dates is None else zip(dates, labels, strict=True)))
