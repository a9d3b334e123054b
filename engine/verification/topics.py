"""The named checks under which violations are listed."""

from __future__ import annotations

from typing import NamedTuple


class Topic(NamedTuple):
    """A check's name, and a sentence on what it covers."""

    name: str
    covers: str


FIXED_CHOICES = Topic("Fixed choices", "Must-run units, forced hours and outages.")
MINIMUM_TIMES = Topic("Minimum times", "Up and down, from the initial state on.")
OUTPUT_LIMITS = Topic("Output limits", "Each unit's range, with room for its reserve.")
RAMPS = Topic("Ramps", "Up, down, at a start and before a stop.")
RENEWABLES = Topic("Wind and renewables", "Use, least output and curtailment.")
BALANCE = Topic("Balance", "Supply, shedding and surplus against the load.")
LINE_FLOWS = Topic("Line flows", "From voltage angles, against limits and overload.")
RESERVES = Topic("Reserves", "Each holder's limit, the total and the base reserve.")
FORBIDDEN_SLACK = Topic("Forbidden slack", "None of whatever is forbidden.")
WAIVED_PROBABILITY = Topic("Waived probability", "At most what the confidence leaves.")
STORED_ENERGY = Topic("Stored energy", "Of the units, farms and plants that count.")
COST = Topic("Cost", "Each part, and the total.")
BOUND_AND_GAP = Topic("Bound and gap", "The bound is below the cost, by the gap.")

TOPICS = (
    FIXED_CHOICES,
    MINIMUM_TIMES,
    OUTPUT_LIMITS,
    RAMPS,
    RENEWABLES,
    BALANCE,
    LINE_FLOWS,
    RESERVES,
    FORBIDDEN_SLACK,
    WAIVED_PROBABILITY,
    STORED_ENERGY,
    COST,
    BOUND_AND_GAP,
)
"""Every result gets these, in this order. A device's own topic follows them."""
