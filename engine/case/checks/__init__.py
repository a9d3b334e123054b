"""Checks of meaning. Each is a small function that takes a draft and yields faults."""

from contextlib import suppress
from dataclasses import replace

from engine.case.checks import (
    costs,
    links,
    names,
    network,
    products,
    reactances,
    series,
    status,
    storage,
    units,
)
from engine.case.checks.size import counts_are_within_limits, day_is_within_limit
from engine.case.draft import Draft, NothingToCheck
from engine.case.faults import Fault

_CHECKS = [
    check
    for family in (
        names,
        units,
        costs,
        status,
        storage,
        links,
        products,
        network,
        reactances,
        series,
    )
    for check in family.CHECKS
]


def run_checks(draft: Draft) -> list[Fault]:
    """Run every check whose tables could be read, unless the case is too large to check."""
    if faults := [*day_is_within_limit(draft)]:
        # Most often one mistyped hour, which says nothing about the other tables.
        frames = {table: frame for table, frame in draft.frames.items() if table != "load"}
        draft = replace(draft, frames=frames)
    if too_large := [*counts_are_within_limits(draft)]:
        return faults + too_large
    for check in _CHECKS:
        with suppress(NothingToCheck):
            faults.extend(check(draft))
    return faults
