"""Which trip or operating rule leaves no schedule, found by lifting each in turn."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import reduce

import numpy as np
import pandas as pd

from engine.case import Case, replace_tables
from engine.case.faults import listed
from engine.results.diagnosis import Cause
from engine.review.wording import counted, percent
from engine.studies.diagnosis.trials import Trials
from engine.system import System


@dataclass(frozen=True)
class Rule:
    """Something that a case asks for beside the stated loss, and the case without it."""

    key: str
    words: str
    lift: Callable[[Case], Case]


def rules_of(case: Case) -> Iterator[Rule]:
    """Those that the case has."""
    settings, groups, stores = case.settings, case.table("groups"), case.table("storage")

    def setting(**change: object) -> Callable[[Case], Case]:
        return lambda asked: asked.with_settings(**change)

    def table(**change: pd.DataFrame) -> Callable[[Case], Case]:
        return lambda asked: replace_tables(asked, **change)

    if floor := settings.inertia_floor_mws:
        words = f"the inertia floor of {floor:,.10g} MW·s"
        yield Rule("inertia_floor", words, setting(inertia_floor_mws=0))
    if groups["min_running"].any() or np.isfinite(groups["max_running"]).any():
        bound = "least" if np.isinf(groups["max_running"]).all() else "allowed"
        words = f"the {bound} number of units in {listed(list(groups.index), 3)}"
        yield Rule("group", words, table(groups=groups.assign(min_running=0, max_running=np.inf)))
    if len(stores):
        words = "the level at which the stores must end"
        yield Rule("final_level", words, table(storage=stores.assign(final_mwh=0)))
    if settings.snsp_limit is not None:
        words = f"the non-synchronous limit of {percent(settings.snsp_limit)}"
        yield Rule("snsp", words, setting(snsp_limit=None))
    if envelope := System(case).unseen.envelope:
        loss_mw = settings.disturbance_fraction * envelope.total_mw.max()
        words = f"the guarantee on fresh wind, whose loss reaches {loss_mw:,.0f} MW"
        yield Rule("guarantee", words, setting(guarantee=False))
    if settings.secure_trips and settings.frequency_security:
        yield Rule("trip", "the trips", setting(secure_trips=False))


def lifted(case: Case, rules: list[Rule]) -> Case:
    """The case without these."""
    return reduce(lambda so_far, rule: rule.lift(so_far), rules, case)


def rule_causes(case: Case, rules: list[Rule], trials: Trials) -> Iterator[Cause]:
    """The case has a schedule without all of these. Put back each that it can bear."""
    for rule in rules.copy():
        fewer = [other for other in rules if other is not rule]
        if fewer and trials.feasible(System(lifted(case, fewer))):
            rules = fewer
    for rule in rules:
        text = f"No schedule keeps {rule.words}."
        if rule.key == "trip":
            text = _trip(lifted(case, [other for other in rules if other is not rule]), trials)
        others = listed([other.words for other in rules if other is not rule])
        without = f"Without that and {others}" if others else "Without that"
        yield Cause(rule.key, f"{text} {without}, one exists.")


def _trip(case: Case, trials: Trials) -> str:
    """Secure more and more trips, the largest first, until one is too many."""
    trips = sorted(System(case).events.trips, key=lambda trip: -trip[0].capacity_mw[trip[1]])

    def fails(some: slice) -> bool:
        chosen = [(device.table, device.names[member]) for device, member in trips[some]]
        tables = {table: case.table(table) for table in {device.table for device, _ in trips}}
        for table, rows in tables.items():
            rows["can_trip"] = [(table, name) in chosen for name in rows.index]
        return trials.feasible(System(replace_tables(case, **tables))) is False

    last = bisect_left(range(len(trips) - 1), True, key=lambda n: fails(slice(n + 1)))
    name = trips[last][0].names[trips[last][1]]
    if not last or fails(slice(last, last + 1)):
        return f"No schedule secures the trip of {name}."
    larger = listed([device.names[member] for device, member in trips[:last]], 3)
    return (
        f"No schedule secures the trip of {name} beside {counted(last, 'larger one')} ({larger})."
    )
