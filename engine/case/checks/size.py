"""The case is within the limits on its size."""

from collections.abc import Iterator
from contextlib import suppress

from engine.case.draft import Draft, NothingToCheck
from engine.case.faults import CaseError, Fault
from engine.case.limits import KINDS, MOST, check_counts


def day_is_within_limit(draft: Draft) -> Iterator[Fault]:
    """The load's last hour, which sets the length of the day, is not past the limit."""
    with suppress(NothingToCheck):
        if draft.hour_count > MOST["steps"]:
            cause = (
                f"hour {draft.hour_count:,} is past the limit of {MOST['steps']:,} steps; "
                "correct it, or split the period into shorter cases"
            )
            late = draft["load"].hour == draft.hour_count
            yield Fault("load", int(late.index[late][0]), "hour", cause)


def counts_are_within_limits(draft: Draft) -> Iterator[Fault]:
    """No count, and no product of counts, is past its limit."""
    counts = {kind: len(draft.frames.get(table, ())) for table, kind in KINDS.items()}
    with suppress(NothingToCheck):
        counts["scenarios"] = len(draft.scenarios)
    with suppress(NothingToCheck):
        counts["steps"] = draft.hour_count
    try:
        check_counts(**counts)
    except CaseError as error:
        yield from error.faults
