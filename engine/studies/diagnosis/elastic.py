"""What the quick checks miss: relax the rules until a schedule exists, and see what gave way."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import compress

import numpy as np

from engine.case import Case
from engine.results.diagnosis import Cause
from engine.results.dispatch import OUTAGE_SLACK
from engine.results.result import Schedule
from engine.review.line_loading import Loading
from engine.review.spread import dispatched
from engine.review.wording import among, amount, hour_name, hour_spans
from engine.studies.diagnosis.blamed_rules import lifted, rule_causes, rules_of
from engine.studies.diagnosis.linked_hours import linked_cause
from engine.studies.diagnosis.trials import Trials
from engine.system import System

PENALTIES = {
    "shed_cost": "shedding and surplus",
    "overload_cost": "overload",
    "curtailment_cost": "curtailment",
}
_SLACKS = (
    ("shed_cost", "shedding", "shed_mw", "sheds {} MW"),
    ("shed_cost", "surplus", "surplus_mw", "produces {} MW more than the load"),
    ("overload_cost", "overload", "overload_mw", "overloads the lines by {} MW"),
    (
        "overload_cost",
        "overload",
        OUTAGE_SLACK,
        "would overload the lines by {} MW after an outage",
    ),
    ("curtailment_cost", "curtailment", "curtailed_mw", "curtails {} MW of wind"),
)
_DEAR = 1e5
"""Per MWh: so far above any fuel that a schedule uses as little as it can."""
_IMPROVE_S = 5.0
_NOISE_MW = 1e-6


def forbidden(case: Case) -> list[str]:
    """The penalties that are forbidden, and that the case could pay."""
    idle = {"overload_cost": len(case.buses) < 2, "curtailment_cost": case.wind_farms.empty}
    return [n for n in PENALTIES if math.isinf(getattr(case.settings, n)) and not idle.get(n)]


def elastic_causes(case: Case, trials: Trials) -> Iterator[Cause]:
    """Blame only the bans that have to go; if lifting all is not enough, look further."""

    def priced(names: list[str]) -> Case:
        free = {name: 0 for name in PENALTIES if math.isfinite(getattr(case.settings, name))}
        return case.with_settings(**free, **dict.fromkeys(names, _DEAR))

    def allowing(names: list[str]) -> System:
        return System(priced(names))

    needed = forbidden(case)
    enough = trials.feasible(allowing(needed)) if needed else False
    if enough is False:
        rules = list(rules_of(case))
        bare = System(lifted(priced(needed), rules))
        if answer := trials.feasible(bare) if rules else False:
            yield from rule_causes(priced(needed), rules, trials)
        elif answer is False:
            yield from linked_cause(bare, trials)
    if not enough:
        return
    for name in needed.copy():
        fewer = [other for other in needed if other != name]
        if fewer and trials.feasible(allowing(fewer)):
            needed = fewer
    system = allowing(needed)
    if schedule := trials.schedule(system, _IMPROVE_S):
        yield from _slack_used(system, schedule, needed)


def _slack_used(system: System, schedule: Schedule, needed: list[str]) -> Iterator[Cause]:
    """Another schedule might put the slack elsewhere, so the words speak of this one."""
    names, kept = system.scenario_names, dispatched(system, schedule)
    for penalty, limit, series, deed in _SLACKS:
        values = schedule.dispatch.series.get(series, 0 * system.load_mw) * kept[:, None]
        used = values > _NOISE_MW
        if penalty not in needed or not used.any():
            continue
        s, t = np.unravel_index(values.argmax(), values.shape)
        hours, scenarios = used.any(axis=0), np.asarray(used.any(axis=1))
        where = hour_name(int(t) + 1, system.settings, capital=True)
        where += f", scenario {names[s]}" if len(names) > 1 else ""
        lines = ""
        if limit == "overload":
            load = Loading.after_outages if series == OUTAGE_SLACK else Loading.intact
            loading = load(system.grid, system.flows_mw(schedule.dispatch)[[s]])
            lines = f": {loading.worst_overloads(slice(t, t + 1), 4)}"
        text = (
            f"{where}: {limit} is forbidden, but the nearest schedule found "
            f"{deed.format(amount(values[s, t]))}{lines}."
        )
        if used.sum() > 1:
            text += f" It has {limit} in {hour_spans(hours, system.settings)}"
            text += f", in {among(names, scenarios)}." if len(names) > 1 else "."
        order = np.argsort(-values.max(axis=0), kind="stable")[: hours.sum()] + 1
        yield Cause(
            limit,
            text,
            tuple(order.tolist()),
            tuple(compress(names, scenarios)),
            float(values[s, t]),
            "MW",
        )
