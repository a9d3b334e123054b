"""Every rule of the system and of each device, run and gathered into named checks."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any

import numpy as np

from engine.case import DEVICE_TABLES, Case
from engine.verification import dispatch, money, network, security, topics
from engine.verification.breaches import Breaches, beyond
from engine.verification.claim import Claim
from engine.verification.day import Day
from engine.verification.device import Devices, Rules
from engine.verification.devices import device_checks
from engine.verification.entries import as_solved
from engine.verification.outcome import Check, Verification

_MOST_WORDED = 6


def verify(case: Case, content: Any) -> Verification:
    """Check a result file's content against the case, under the settings that it records.

    Raises ResultError, with the cause, for a result that cannot be checked.
    """
    case, kinds = as_solved(case, content).in_force(), device_checks()
    counts = {table: len(case.table(table)) for table in DEVICE_TABLES}
    if unknown := [table for table, count in counts.items() if count and table not in kinds]:
        causes = tuple(f"this release has no check for the {table} table" for table in unknown)
        return Verification((Check("Devices", "Each kind has a check.", len(causes), causes),))
    figures = sum(len(kind.series) * counts[table] for table, kind in kinds.items())
    claim = Claim(Day(case, figures), content)
    devices = [kind(table, claim) for table, kind in kinds.items()]
    found: dict[topics.Topic, list[Breaches]] = {topic: [] for topic in topics.TOPICS}
    for topic, breaches in _rules(claim, devices):
        found.setdefault(topic, []).extend(breaches)
    checks = [_check(*topic, breaches) for topic, breaches in found.items()]
    return Verification((*checks, *_frequency(claim, devices), *_not_checked(claim)))


def _rules(claim: Claim, devices: Devices) -> Rules:
    """In the order in which a check words its violations."""
    yield topics.FIXED_CHOICES, _on_or_off(claim, devices)
    yield topics.FORBIDDEN_SLACK, dispatch.forbidden_slack(claim)
    for device in devices:
        yield from (rule for rule in device.rules() if device.members or rule[0] in topics.TOPICS)
    yield topics.BALANCE, dispatch.balance(claim, devices)
    grid, settings = network.Network(claim, devices), claim.day.settings
    yield topics.LINE_FLOWS, grid.line_flows()
    if settings.secure_line_outages:
        yield topics.LINE_OUTAGES, grid.line_outages()
    if settings.snsp_limit is not None:
        yield topics.SHARE, dispatch.non_synchronous_share(claim, devices, settings.snsp_limit)
    if settings.inertia_floor_mws:
        yield topics.INERTIA_FLOOR, security.inertia_floor(claim, devices)
    yield topics.RESERVES, dispatch.reserves(claim, devices)
    yield topics.WAIVED_PROBABILITY, security.waived_probability(claim)
    yield topics.STORED_ENERGY, security.stored_energy(claim, devices)
    yield topics.COST, money.cost(claim, devices)
    yield topics.BOUND_AND_GAP, money.bound_and_gap(claim)


def _on_or_off(claim: Claim, devices: Devices) -> Iterator[Breaches]:
    for device in devices:
        distance = np.minimum(np.abs(device.on), np.abs(device.on - 1))
        axes = (claim.day.each_step, device.members)
        yield beyond(distance, 0, axes, "its state is {} away from both 0 and 1")


def _frequency(claim: Claim, devices: Devices) -> Iterator[Check]:
    stated, settings = security.StatedLoss(claim, devices), claim.day.settings
    trips = security.Trips(claim, devices) if settings.secure_trips else None
    covers = "Each reported figure, by integrating the swing equation."
    yield _check(
        "Frequency figures", covers, chain(stated.figures(), trips.figures() if trips else ())
    )
    for events, name, covers in (
        (stated, "Frequency limits", "RoCoF, nadir and lasting drop, wherever not waived."),
        (trips, "Trips", "The same after each trip of a unit or an import, waived or not."),
    ):
        if events and settings.frequency_security:
            yield _check(name, covers, events.limits())
        elif events:
            yield Check(name, covers, skipped="Frequency security is off, so they need not hold.")


def _not_checked(claim: Claim) -> Iterator[Check]:
    why = "Only another solve could confirm the bound itself."
    if claim.lower_bound is None:
        why = "The result has no bound."
    yield Check("Optimality", "No schedule costs less than the bound.", skipped=why)
    if claim.day.settings.guarantee:
        why = "It rests on a sample of wind. A stress test tries it by another route."
        yield Check("Guarantee", "λ holds on fresh wind.", skipped=why)
    if count := int(claim.dropped.sum()):
        why = f"Under waiver = scenario, {count} of them lose their constraints and their cost."
        yield Check("Waived scenarios", "Their dispatch.", skipped=why)
    if others := claim.entries.unread():
        why = f"This release has no check for {', '.join(others)}."
        yield Check("Other entries", "The rest of the file.", skipped=why)


def _check(name: str, covers: str, rules: Iterable[Breaches]) -> Check:
    found = list(rules)
    worded = islice(chain.from_iterable(rule.worst for rule in found), _MOST_WORDED)
    return Check(name, covers, sum(rule.count for rule in found), tuple(worded))
