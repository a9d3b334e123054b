"""The list of checks, and running it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any

from engine.case import Case
from engine.verification import commitment, dispatch, money, network, security
from engine.verification.breaches import Breaches
from engine.verification.claim import Claim, as_solved
from engine.verification.day import Day
from engine.verification.outcome import Check, Verification

_MOST_WORDED = 6
_RULES = (
    ("Fixed choices", "Must-run units, forced hours and outages.", commitment.fixed_choices),
    ("Minimum times", "Up and down, from the initial state on.", commitment.minimum_times),
    ("Output limits", "Each unit's range, with room for its reserve.", dispatch.output_limits),
    ("Ramps", "Up, down, at a start and before a stop.", dispatch.ramps),
    ("Wind and renewables", "Use, least output and curtailment.", dispatch.wind_and_renewables),
    ("Balance", "Supply, shedding and surplus against the load.", dispatch.balance),
    ("Line flows", "From voltage angles, against limits and overload.", network.line_flows),
    ("Reserves", "Each holder's limit, the total and the base reserve.", dispatch.reserves),
    ("Forbidden slack", "None of whatever is forbidden.", dispatch.forbidden_slack),
    ("Waived probability", "At most what the confidence leaves.", security.waived_probability),
    ("Stored energy", "Of the units, farms and plants that count.", security.stored_energy),
    ("Cost", "Each part, and the total.", money.cost),
    ("Bound and gap", "The bound is below the cost, by the gap.", money.bound_and_gap),
)
_CHECKED = {"format_version", "settings", "status", "cost", "lower_bound", "gap", "commitment"}
_CHECKED |= {"virtual_inertia", "waived", "inertia_mws", "frequency", "dispatch"}
_ABOUT_THE_SOLVE = {"method", "seconds", "notes", "history", "warm_start"}


def verify(case: Case, content: Any) -> Verification:
    """Check a result file's content against the case, under the settings that it records.

    Raises ResultError, with the cause, for a result that cannot be checked.
    """
    day = Day(as_solved(case, content))
    claim = Claim(day, content)
    checks = [_check(name, covers, rule(day, claim)) for name, covers, rule in _RULES]
    return Verification((*checks, *_frequency(day, claim), *_not_checked(claim, content)))


def _frequency(day: Day, claim: Claim) -> Iterator[Check]:
    events = security.Events(day, claim)
    covers = "Each reported figure, by integrating the swing equation."
    yield _check("Frequency figures", covers, events.figures())
    name, covers = "Frequency limits", "RoCoF, nadir and lasting drop, wherever not waived."
    if day.settings.frequency_security:
        yield _check(name, covers, events.limits())
    else:
        yield Check(name, covers, skipped="Frequency security is off, so they need not hold.")


def _not_checked(claim: Claim, content: dict[str, Any]) -> Iterator[Check]:
    why = "Only another solve could confirm the bound itself."
    if claim.lower_bound is None:
        why = "The result has no bound."
    yield Check("Optimality", "No schedule costs less than the bound.", skipped=why)
    if count := int(claim.dropped.sum()):
        why = f"Under waiver = scenario, {count} of them lose their constraints and their cost."
        yield Check("Waived scenarios", "Their dispatch.", skipped=why)
    if others := [k for k, v in content.items() if v and k not in _CHECKED | _ABOUT_THE_SOLVE]:
        why = f"This release has no check for {', '.join(others)}."
        yield Check("Other entries", "The rest of the file.", skipped=why)


def _check(name: str, covers: str, rules: Iterable[Breaches]) -> Check:
    found = list(rules)
    worded = islice(chain.from_iterable(rule.worst for rule in found), _MOST_WORDED)
    return Check(name, covers, sum(rule.count for rule in found), tuple(worded))
