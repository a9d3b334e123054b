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


def refuse(cause: object) -> Exit:
    """Print the cause, or each fault of a case, on standard error; return the status for it."""
    for fault in getattr(cause, "faults", [cause]):
        print(f"error: {fault}", file=sys.stderr)
    return Exit.BAD_INPUT
