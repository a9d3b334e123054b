"""What needs attention: broken limits, shedding, overloads, waivers and tight hours."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import compress
from typing import get_args

import numpy as np

from engine.case.faults import listed
from engine.case.products import preset_notes
from engine.results.dispatch import OUTAGE_SLACK
from engine.results.result import Result, Schedule
from engine.review.farm_storage import capped_note
from engine.review.finding import Finding, Level
from engine.review.fleet import fleets
from engine.review.line_loading import Loading
from engine.review.margins import Margin, margins
from engine.review.shortfalls import NOISE_MW, shortfalls
from engine.review.spread import dispatched
from engine.review.wording import PAST_SHEDDING, amount, counted, hour_spans, percent, period
from engine.system import System

TIGHT = 0.02
"""An hour is tight when less than this share of a limit is spare."""


def findings(system: System, result: Result) -> list[Finding]:
    """Everything to be said beside the verdict, the gravest first."""
    notes = [Finding("normal", note) for note in (*result.notes, *preset_notes(system.settings))]
    if not (schedule := result.schedule):
        return notes
    found = [
        *(_broken_limits(system, schedule) if system.has_one_frequency else ()),
        *shortfalls(system, schedule).values(),
        *_overloaded_lines(system, schedule),
        *(_on_frequency(system, schedule) if system.has_one_frequency else _pooling_rules(system)),
        *_full_lines(system, schedule),
        *_curtailment(system, schedule),
        *_burning(system, schedule),
        *([Finding("normal", note)] if (note := capped_note(system)) else []),
        *notes,
    ]
    return sorted(found, key=lambda finding: -get_args(Level).index(finding.level))


def _on_frequency(system: System, schedule: Schedule) -> Iterator[Finding]:
    yield from _waived(system, schedule)
    yield from _no_loss(system)
    yield from _assumed_inertia(system, schedule)
    yield from _tight_hours(system, schedule)


def _pooling_rules(system: System) -> Iterator[Finding]:
    """The operating rules that a case with several synchronous areas keeps only as a whole."""
    settings = system.settings
    for rule, in_force in (
        ("inertia floor", settings.inertia_floor_mws > 0),
        ("non-synchronous limit", settings.snsp_limit is not None),
        ("base reserve", system.base_reserve_mw.any()),
    ):
        if in_force:
            yield Finding(
                "caution",
                f"The {rule} is kept by the synchronous areas together, so any one of them may "
                "break it. Keep one area alone to hold it there.",
            )


def _broken_limits(system: System, schedule: Schedule) -> Iterator[Finding]:
    for margin in margins(system, schedule):
        if not margin.holds:
            hours = hour_spans(margin.violated.any(axis=0), system.settings)
            yield Finding(
                "alarm"
                if system.settings.frequency_security or margin.worst > margin.ceiling
                else "caution",
                f"{margin.name} exceeds its limit of {margin.limit:g} {margin.unit} in {hours}; "
                f"at worst it is {margin.text(margin.worst)}.",
            )


def _waived(system: System, schedule: Schedule) -> Iterator[Finding]:
    names = [system.scenario_names[s] for s in np.flatnonzero(schedule.waived.any(axis=1))]
    if not names:
        return
    scope = "" if system.settings.risk_scope == "day" else f" in some {period(system.settings)}"
    exceeded = [replace(margin, trips=0.0) for margin in margins(system, schedule)]
    exceeded = [margin for margin in exceeded if margin.broken[margin.waived].any()]
    outcome = "The limits hold there all the same."
    if exceeded:
        hours = np.any([margin.broken & margin.waived for margin in exceeded], axis=(0, 1))
        worst = _worst(exceeded, [margin.worst_waived or 0 for margin in exceeded])
        left = [margin for margin in waived_at_best(system, schedule) if not margin.holds]
        at_best = _worst(left, [margin.worst for margin in left]) or "no limit exceeded"
        outcome = (
            f"With no reserve held for it, the loss there gives {worst}, in "
            f"{hour_spans(hours, system.settings)}. All that the running plant could deliver "
            f"would leave {at_best}."
        )
    if system.events.trips and not system.risk.droppable.any():
        scope += " for the stated loss, never for a trip"
    yield Finding(
        "caution",
        f"{len(names)} of {counted(len(system.scenario_names), 'scenario')} waived{scope} "
        f"({listed(names)}). {outcome}",
    )


def _no_loss(system: System) -> Iterator[Finding]:
    if not (system.disturbance_mw.any() or system.events.trips):
        yield Finding(
            "caution",
            "The loss to secure is 0 MW all day, so the frequency limits test nothing. "
            "Set disturbance_mw, for example to the largest infeed, or secure the trips.",
        )


def _assumed_inertia(system: System, schedule: Schedule) -> Iterator[Finding]:
    counted_on = (
        (fleet.device.noun, fleet.device.names, fleet.device.inertia_assumed & fleet.on.any(axis=0))
        for fleet in fleets(system, schedule)
    )
    parts = [
        f"{counted(int(used.sum()), noun)} ({listed([*compress(names, used)], 3)})"
        for noun, names, used in counted_on
        if used.any()
    ]
    if parts:
        yield Finding(
            "caution" if system.settings.frequency_security else "normal",
            f"The frequency figures rest on assumed inertia for {' and '.join(parts)}. "
            "Put in the true values, and remove their mark.",
        )


def waived_at_best(system: System, schedule: Schedule) -> list[Margin]:
    """The waived scenarios' figures, had they held all the response that the running plant can."""
    some = np.asarray(schedule.waived.any(axis=1))
    if not some.any():
        return []
    figures = system.unseen.figures(
        system.decisions(schedule.status), system.wind_mw[some].sum(axis=2)
    )
    return [
        Margin.of(
            limit,
            system.settings,
            np.minimum(values, getattr(schedule.frequency, limit.figure)[some]),
            ~schedule.waived[some],
        )
        for limit, values in figures.items()
    ]


def _worst(limits: list[Margin], values: list[float]) -> str:
    """Past load shedding, that is all there is to say of either drop."""
    pairs = list(zip(limits, values, strict=True))
    parts = [f"{each.name} {each.text(value)}" for each, value in pairs if value <= each.ceiling]
    return " and ".join(parts + [f"a drop {PAST_SHEDDING}"] * (len(parts) < len(pairs)))


def _full_lines(system: System, schedule: Schedule) -> Iterator[Finding]:
    grid = system.grid
    if not np.isfinite(grid.limit_mw).any():
        return
    flows_mw = system.flows_mw(schedule.dispatch)[dispatched(system, schedule)]
    kinds = {"At its limit": Loading.intact(grid, flows_mw)}
    if len(grid.outages):
        kinds["At its emergency rating after an outage"] = Loading.after_outages(
            grid, flows_mw, full_only=True
        )
    for opening, loading in kinds.items():
        full = (loading.share > 1 - 1e-4) & ~loading.overloaded
        order = np.argsort(-full.sum(axis=0), kind="stable")[: full.any(axis=0).sum()]
        lines = [
            f"{grid.line_names[n]} ({counted(int(full[:, n].sum()), period(system.settings))})"
            for n in order
        ]
        if lines:
            yield Finding("normal", f"{opening} in some scenario: {listed(lines, 4)}.")


def _overloaded_lines(system: System, schedule: Schedule) -> Iterator[Finding]:
    dispatch, kept = schedule.dispatch, dispatched(system, schedule)
    for slack, opening, load in (
        ("overload_mw", "Overloaded at worst", Loading.intact),
        (OUTAGE_SLACK, "Beyond the emergency rating at worst", Loading.after_outages),
    ):
        if np.any(dispatch.series.get(slack, 0.0) > NOISE_MW):
            flows_mw = system.flows_mw(dispatch)[kept]
            flows_mw[..., system.grid.own_lines :] = 0  # `shortfalls` tells of an area's balance
            loading = load(system.grid, flows_mw)
            if loading.overloaded.any():
                yield Finding("alarm", f"{opening}: {loading.worst_overloads()}.")


def _burning(system: System, schedule: Schedule) -> Iterator[Finding]:
    """With no losses, to do both changes nothing."""
    stores, dispatch = system.stores, schedule.dispatch
    lossy = stores.column("charge_efficiency") * stores.column("discharge_efficiency") < 1
    both_mw = np.minimum(dispatch.charge_mw, dispatch.discharge_mw) * lossy
    burns = (both_mw > NOISE_MW) & dispatched(system, schedule)[:, None, None]
    if burns.any():
        names = listed([*compress(stores.names, np.asarray(burns.any(axis=(0, 1))))], 3)
        yield Finding(
            "caution",
            f"Charging and discharging at once, to burn a surplus: {names}, by up to "
            f"{amount(both_mw[burns].max())} MW in "
            f"{hour_spans(burns.any(axis=(0, 2)), system.settings)}. "
            "A real store may not be able to.",
        )


def _tight_hours(system: System, schedule: Schedule) -> Iterator[Finding]:
    parts = []
    for margin in margins(system, schedule):
        over = margin.violated.any(axis=0)
        tight = (margin.by_hour > (1 - TIGHT) * margin.limit) & ~over
        if tight.any():
            when = "all day" if tight.all() else f"in {hour_spans(tight, system.settings)}"
            parts.append(f"{margin.name} {when}")
    if parts:
        yield Finding("normal", f"Tight, with under {percent(TIGHT)} spare: {'; '.join(parts)}.")


def _curtailment(system: System, schedule: Schedule) -> Iterator[Finding]:
    values, kept = schedule.dispatch.curtailed_mw, dispatched(system, schedule)
    occurs = (values > NOISE_MW) & kept[:, None]
    if occurs.any():
        expected_mwh = system.probability @ (values * occurs).sum(axis=1) * system.step_h
        available_mwh = (
            (system.probability * kept) @ system.wind_mw.sum(axis=(1, 2)) * system.step_h
        )
        share = expected_mwh / available_mwh
        yield Finding(
            "normal",
            f"Wind is curtailed in {occurs.any(axis=1).sum()} of {counted(len(kept), 'scenario')}, "
            f"in {hour_spans(occurs.any(axis=0), system.settings)}: up to "
            f"{amount(values[occurs].max())} MW, and {amount(expected_mwh)} MWh expected "
            f"({amount(100 * share)}% of the wind).",
        )
