"""Collect what reading interpreted, and word it."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from engine.case.faults import listed


@dataclass
class Notes:
    """Clauses, each with the tables that it holds for."""

    _tables: dict[str, list[str]] = field(default_factory=dict)

    def add(self, table: str, *clauses: str) -> None:
        """Record clauses that complete the words "In this table, "."""
        for clause in clauses:
            tables = self._tables.setdefault(clause, [])
            if table not in tables:
                tables.append(table)

    def sentences(self) -> tuple[str, ...]:
        """Return a sentence for each clause."""
        return tuple(f"In {_joined(tables)}, {clause}." for clause, tables in self._tables.items())


def quoted(text: str, most: int = 60) -> str:
    """Quote a user's text on one line, cutting it short if it is long."""
    line = " ".join(text[: 2 * most].split())
    return f"'{line}'" if len(line) <= most else f"'{line[:most]}…'"


def rows_are(rows: Iterable[int]) -> str:
    """Begin a clause about one row or several."""
    numbers = list(rows)
    return f"row {numbers[0]} is" if len(numbers) == 1 else f"rows {listed(numbers)} are"


def _joined(names: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
