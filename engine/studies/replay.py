"""A finished schedule against an event that it was not made for. Nothing is solved again."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from engine.results.dispatch import Dispatch
from engine.results.result import Frequency, Schedule
from engine.review.areas import require_one_frequency
from engine.review.events import event_figures
from engine.review.finding import Finding
from engine.review.margins import broken, margins, secure_probability
from engine.review.wording import hour_spans, percent, period
from engine.system import System

_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Replay:
    """The day and the schedule as replayed. Its dispatch, waivers and cost are the original's."""

    system: System
    schedule: Schedule
    """After a trip, its ``frequency`` holds that event alone, and nothing is waived."""
    event: int | None = None
    """That trip, among `EventFigures.names`."""


def replay(
    system: System,
    schedule: Schedule,
    *,
    virtual_inertia: bool = True,
    loss_mw: float | None = None,
    loss_fraction: float | None = None,
    trip: int | None = None,
    failed: str | None = None,
) -> Replay:
    """Work the frequency out afresh, with the reserve as scheduled, the farms' included.

    If either is given, the loss is the larger of `loss_mw` and `loss_fraction` of the wind. A
    `trip` takes the place of every other event. A product that has `failed` delivers nothing.
    """
    require_one_frequency(system)
    if loss_mw is not None or loss_fraction is not None:
        of_wind_mw = (loss_fraction or 0) * system.wind_mw.sum(axis=2)
        system = system.with_loss(np.maximum(loss_mw or 0, of_wind_mw))
    status = {
        switch.entry: schedule.status[switch.entry]
        * int(virtual_inertia or device.inertia_source != "Virtual")
        for switch, device in system.switches.items()
    }
    decisions = system.decisions(status)
    dispatch = _without(system, schedule.dispatch, failed) if failed else schedule.dispatch
    frequency, trips = system.frequency(decisions, dispatch)
    changed = replace(schedule, status=status, inertia_mws=system.inertia_mws(decisions))
    changed = replace(changed, dispatch=dispatch, frequency=frequency, trips=trips)
    if not trip:
        return Replay(system, changed)
    events = event_figures(system, changed)
    met = events.exposure[:, :, trip]
    figures = {limit.figure: values for limit, values in system.figures(met).items()}
    frequency = Frequency(np.maximum(met.loss_mw, 0.0), met.response_mw.sum(axis=-1), **figures)
    alone = replace(changed, frequency=frequency, trips=None, waived=events.excused[..., trip])
    return Replay(system, alone, trip)


def _without(system: System, dispatch: Dispatch, product: str) -> Dispatch:
    k, series = system.products.names.index(product), dict(dispatch.series)
    for device in system.devices:
        if name := device.reserve_series:
            series[name] = series[name] - system.holdings_mw(device, dispatch)[..., k]
    held_mw = dispatch.holding_mw[product]
    response_mw = {
        name: {provider: mw * (name != product) for provider, mw in providers.items()}
        for name, providers in dispatch.response_mw.items()
    }
    holding_mw = {**dispatch.holding_mw, product: 0 * held_mw}
    return Dispatch(series, dispatch.total_reserve_mw - held_mw, holding_mw, response_mw)


def replay_verdict(replayed: Replay) -> Finding:
    """Judge by probability, since another loss may break other scenarios than the waived ones."""
    system, schedule = replayed.system, replayed.schedule
    settings, insecure = system.settings, broken(system, schedule)
    if not schedule.frequency.disturbance_mw.any() and not schedule.trips:
        return Finding("caution", "Nothing is lost, so nothing is tested.")
    if not insecure.any():
        return Finding("normal", "The limits hold in every scenario.")
    probability, limits = secure_probability(system, schedule), margins(system, schedule)
    by_hour = system.probability @ ~insecure if settings.risk_scope == "hour" else probability
    scope = f" in the worst {period(settings)}" if settings.risk_scope == "hour" else ""
    chance = f"{percent(probability)} probability{scope}"
    breaks = "".join(
        f" {margin.name} is over its limit in {hour_spans(margin.violated.any(axis=0), settings)}."
        for margin in limits
        if not margin.holds
    )
    tripped = replayed.event or not all(margin.trips_hold for margin in limits)
    if tripped or (by_hour < system.confidence - _ROUNDING).any():  # no waiver excuses a trip
        return Finding("alarm", f"Not secure: the limits hold with {chance}.{breaks}")
    return Finding("caution" if breaks else "normal", f"The limits hold with {chance}.{breaks}")
