"""Checks of meaning. Each is a small function that takes a draft and yields faults."""

from contextlib import suppress

from engine.case.checks import costs, names, network, series, status, units
from engine.case.checks.size import size_is_within_limits
from engine.case.draft import Draft, UnreadableTable
from engine.case.faults import Fault

_CHECKS = [
    check for family in (names, units, costs, status, network, series) for check in family.CHECKS
]


def run_checks(draft: Draft) -> list[Fault]:
    """Run every check whose tables could be read, unless the case is too large to check."""
    if faults := [*size_is_within_limits(draft)]:
        return faults
    for check in _CHECKS:
        with suppress(UnreadableTable):
            faults.extend(check(draft))
    return faults
