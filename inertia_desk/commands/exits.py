"""Exit statuses, which other programs rely on."""

import sys
from enum import IntEnum


class Exit(IntEnum):
    """How a command ended."""

    OK = 0
    VIOLATION = 1
    BAD_INPUT = 2
    INFEASIBLE = 3
    NO_SCHEDULE_YET = 4
    INTERRUPTED = 130


def refuse(*causes: object) -> Exit:
    """Print each cause on standard error, and return the status for bad input."""
    for cause in causes:
        print(f"error: {cause}", file=sys.stderr)
    return Exit.BAD_INPUT
