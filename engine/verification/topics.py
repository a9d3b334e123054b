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
GROUPS = Topic("Groups", "The least number of units that run in each.")
STORES = Topic("Stores", "Ratings, levels, and the energy behind each response.")
LINKS = Topic("Links", "Each flow's range, with room for its response.")
LINE_OUTAGES = Topic(
    "Line outages", "Flows after the loss of each line, against emergency ratings."
)
INERTIA_FLOOR = Topic("Inertia floor", "The least stored energy, in every hour.")
SHARE = Topic("Non-synchronous share", "Converters and imports, against its limit.")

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
"""Every result gets these, in this order. Any other follows them, where it applies."""
