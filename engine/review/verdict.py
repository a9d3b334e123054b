"""The answer in one line: whether the day is secure, at what cost, and when it is tightest."""

from __future__ import annotations

from engine.results.diagnosis import Diagnosis
from engine.results.result import Result
from engine.review.findings import Finding, shortfalls
from engine.review.margins import margins, secure_probability, tightest_hour
from engine.review.wording import percent, period
from engine.system import System

_NO_SCHEDULE = {
    "infeasible": Finding("alarm", "No schedule exists for these settings."),
    "time_limit": Finding("caution", "No schedule was found within the time limit."),
    "stopped": Finding("caution", "Stopped before a schedule was found."),
}


def verdict(system: System, result: Result) -> Finding:
    """Judge the result by its frequency figures and dispatch, whatever the solver was told."""
    if not (schedule := result.schedule):
        return _NO_SCHEDULE[result.status]
    step = period(system.settings)
    probability = secure_probability(system, schedule)
    holds = all(margin.holds for margin in margins(system, schedule))
    scope = "" if system.settings.risk_scope == "day" else f" in the worst {step}"
    if not holds:
        security = f"Not secure: the limits hold with {percent(probability)} probability{scope}"
    elif probability > 1 - 1e-9:
        security = "Secure in every scenario"
    else:
        security = f"Secure with {percent(probability)} probability{scope}"
    if hurts := list(shortfalls(system, schedule)):
        security += f", {'but' if holds else 'and'} with {' and '.join(hurts)}"
    return Finding(
        "normal" if holds and not hurts else "alarm",
        f"{security}. Expected cost {schedule.cost.total:,.0f}. "
        f"{step.capitalize()} {tightest_hour(system, schedule)} is the tightest.",
    )


def remedy_caveat(diagnosis: Diagnosis) -> str | None:
    """What the list of remedies leaves unsaid."""
    if not diagnosis.complete:
        found = "other or nearer ones may exist" if diagnosis.remedies else "none was confirmed"
        return f"The search for remedies was cut short: {found}."
    if not diagnosis.remedies:
        return "None of the settings tried gives a schedule. Look at the case's own tables."
    return None
