"""A finished schedule against an event that it was not made for. Nothing is solved again."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from engine.results.result import Schedule
from engine.review.findings import Finding
from engine.review.margins import broken, margins, secure_probability
from engine.review.wording import hour_spans, percent, period
from engine.system import System

_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Replay:
    """The day and the schedule as replayed. Its dispatch, waivers and cost are the original's."""

    system: System
    schedule: Schedule


def replay(
    system: System,
    schedule: Schedule,
    *,
    virtual_inertia: bool = True,
    loss_mw: float | None = None,
    loss_fraction: float | None = None,
) -> Replay:
    """Work the frequency out afresh, with the reserve as scheduled, the farms' included.

    If either is given, the loss is the larger of `loss_mw` and `loss_fraction` of the wind.
    """
    if loss_mw is not None or loss_fraction is not None:
        of_wind_mw = (loss_fraction or 0) * system.wind_mw.sum(axis=2)
        system = system.with_loss(np.maximum(loss_mw or 0, of_wind_mw))
    status = {
        switch.entry: schedule.status[switch.entry]
        * int(virtual_inertia or device.inertia_source != "Virtual")
        for switch, device in system.switches.items()
    }
    decisions = system.decisions(status)
    frequency, trips = system.frequency(decisions, schedule.dispatch)
    changed = replace(schedule, status=status, inertia_mws=system.inertia_mws(decisions))
    replayed = replace(changed, frequency=frequency, trips=trips)
    return Replay(system, replayed)


def replay_verdict(replayed: Replay) -> Finding:
    """Judge by probability, since another loss may break other scenarios than the waived ones."""
    system, schedule = replayed.system, replayed.schedule
    settings, insecure = system.settings, broken(system, schedule)
    if not insecure.any():
        return Finding("normal", "Secure in every scenario.")
    probability = secure_probability(system, schedule)
    by_hour = system.probability @ ~insecure if settings.risk_scope == "hour" else probability
    scope = f" in the worst {period(settings)}" if settings.risk_scope == "hour" else ""
    chance = f"{percent(probability)} probability{scope}"
    breaks = "".join(
        f" {margin.name} is over its limit in {hour_spans(margin.violated.any(axis=0), settings)}."
        for margin in margins(system, schedule)
        if not margin.holds
    )
    if (by_hour < system.confidence - _ROUNDING).any():
        return Finding("alarm", f"Not secure: the limits hold with {chance}.{breaks}")
    return Finding("caution" if breaks else "normal", f"Secure with {chance}.{breaks}")
