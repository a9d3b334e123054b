"""Numbers and tables in plain text."""

from collections.abc import Iterable, Sequence


def figure(value: float | None, pattern: str) -> str:
    """Format a number that may not be known yet."""
    return "-" if value is None else format(value, pattern)


def table(rows: Iterable[Sequence[str]], *, left: int | None = None, gap: int = 2) -> str:
    """Line up the columns: the first `left` of them, or else all, to the left."""
    columns = []
    for n, column in enumerate(zip(*rows, strict=True)):
        pad, width = str.ljust if left is None or n < left else str.rjust, max(map(len, column))
        columns.append([pad(cell, width) for cell in column])
    return "\n".join((" " * gap).join(row).rstrip() for row in zip(*columns, strict=True))
