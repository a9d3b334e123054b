"""Phrases that the commands share."""

CASE_HELP = "a folder of CSV files, a .zip, an .xlsx workbook, or a sample's name"


def figure(value: float | None, pattern: str) -> str:
    """Format a number that may not be known yet."""
    return "-" if value is None else format(value, pattern)
