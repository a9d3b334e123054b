"""What a schedule gives up: broken limits, shedding, overloads and waived scenarios."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.analysis.margins import margins
from engine.analysis.spread import dispatched
from engine.analysis.wording import amount, counted, hour_spans, measured, period
from engine.case.faults import listed
from engine.result import Result, Schedule
from engine.study import Study

Level = Literal["normal", "caution", "alarm"]

_NOISE_MW = 1e-3


@dataclass(frozen=True)
class Finding:
    """One thing that the reader should know, in a sentence."""

    level: Level
    text: str


def findings(study: Study, result: Result) -> list[Finding]:
    """Everything to be said beside the verdict, the gravest first."""
    notes = [Finding("normal", note) for note in result.notes]
    if not (schedule := result.schedule):
        return notes
    return [
        *_broken_limits(study, schedule),
        *shortfalls(study, schedule).values(),
        *_waived(study, schedule),
        *notes,
    ]


def shortfalls(study: Study, schedule: Schedule) -> dict[str, Finding]:
    """Shedding, surplus and overload by name, for each that occurs in any scenario."""
    dispatch, kept = schedule.dispatch, dispatched(study, schedule)
    found = {}
    for name, opening, values in (
        ("load shedding", "Load is shed", dispatch.shed_mw),
        ("surplus output", "Output exceeds the load", dispatch.surplus_mw),
        ("line overload", "Lines are overloaded", dispatch.overload_mw),
    ):
        occurs = (values > _NOISE_MW) & kept[:, None]
        if occurs.any():
            expected_mwh = study.probability @ (values * occurs).sum(axis=1) * study.step_h
            found[name] = Finding(
                "alarm",
                f"{opening} in {occurs.any(axis=1).sum()} of {counted(len(kept), 'scenario')}, in "
                f"{hour_spans(occurs.any(axis=0), study.settings)}: up to "
                f"{amount(values[occurs].max())} MW, and {amount(expected_mwh)} MWh expected.",
            )
    return found


def _broken_limits(study: Study, schedule: Schedule) -> Iterator[Finding]:
    for margin in margins(study, schedule):
        if not margin.holds:
            hours = hour_spans((margin.broken & ~margin.waived).any(axis=0), study.settings)
            yield Finding(
                "alarm",
                f"{margin.name} exceeds its limit of {margin.limit:g} {margin.unit} in {hours}; "
                f"at worst it is {measured(margin.worst, margin.unit)}.",
            )


def _waived(study: Study, schedule: Schedule) -> Iterator[Finding]:
    names = [study.scenario_names[s] for s in np.flatnonzero(schedule.waived.any(axis=1))]
    if not names:
        return
    scope = "" if study.settings.risk_scope == "day" else f" in some {period(study.settings)}"
    exceeded = [margin for margin in margins(study, schedule) if margin.broken[margin.waived].any()]
    outcome = "The limits hold there all the same."
    if exceeded:
        hours = np.any([margin.broken & margin.waived for margin in exceeded], axis=(0, 1))
        worst = ", ".join(f"{m.name} {measured(m.worst_waived or 0, m.unit)}" for m in exceeded)
        outcome = (
            f"Limits are exceeded there in {hour_spans(hours, study.settings)}, at worst: {worst}."
        )
    yield Finding(
        "caution",
        f"{len(names)} of {counted(len(study.scenario_names), 'scenario')} waived{scope} "
        f"({listed(names)}). {outcome}",
    )
