"""What the quick checks miss: relax the rules until a schedule exists, and see what gave way."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import compress

import numpy as np

from engine.case import Case
from engine.case.faults import listed
from engine.results.diagnosis import Cause
from engine.results.result import Schedule
from engine.review.line_loading import overloaded
from engine.review.spread import dispatched
from engine.review.wording import among, amount, hour_spans, period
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
    ("curtailment_cost", "curtailment", "curtailed_mw", "curtails {} MW of wind"),
)
_DEAR = 1e5
"""Per MWh: so far above any fuel that a schedule uses as little as it can."""
_IMPROVE_S = 5.0
_NOISE_MW = 1e-6


def forbidden(case: Case) -> list[str]:
    """The penalties that are forbidden, and that the case could pay."""
    idle = {"overload_cost": case.lines.empty, "curtailment_cost": case.wind_farms.empty}
    return [n for n in PENALTIES if math.isinf(getattr(case.settings, n)) and not idle.get(n)]


def elastic_causes(case: Case, trials: Trials) -> Iterator[Cause]:
    """Blame only the bans that have to go; if lifting all is not enough, look further."""

    def allowing(names: list[str]) -> System:
        free = {name: 0 for name in PENALTIES if math.isfinite(getattr(case.settings, name))}
        return System(case.with_settings(**free, **dict.fromkeys(names, _DEAR)))

    needed = forbidden(case)
    enough = trials.feasible(allowing(needed)) if needed else False
    if enough is False:
        yield from linked_cause(allowing(needed), trials)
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
        values = getattr(schedule.dispatch, series) * kept[:, None]
        used = values > _NOISE_MW
        if penalty not in needed or not used.any():
            continue
        s, t = np.unravel_index(values.argmax(), values.shape)
        hours, scenarios = used.any(axis=0), used.any(axis=1)
        where = f"{period(system.settings).capitalize()} {t + 1}"
        where += f", scenario {names[s]}" if len(names) > 1 else ""
        lines = f": {_lines(system, schedule, int(s), int(t))}" if limit == "overload" else ""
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


def _lines(system: System, schedule: Schedule, scenario: int, hour: int) -> str:
    grid, flow = system.grid, np.abs(system.flows_mw(schedule.dispatch)[scenario, hour])
    count = max(int(overloaded(grid, flow).sum()), 1)
    lines = [
        f"{grid.line_names[n]} ({amount(flow[n] - grid.limit_mw[n])} MW over "
        f"{amount(grid.limit_mw[n])})"
        for n in np.argsort(grid.limit_mw - flow, kind="stable")[:count]
    ]
    return listed(lines, 4)
