"""A result in plain text: the page's verdict and findings, the cost and the frequency figures."""

from collections.abc import Iterator
from dataclasses import asdict

import numpy as np

from engine.case import Case
from engine.results.cost import COST_PARTS
from engine.results.diagnosis import Diagnosis
from engine.results.result import Result, Schedule
from engine.review.events import event_figures
from engine.review.findings import findings
from engine.review.margins import margins
from engine.review.tables import priced
from engine.review.verdict import remedy_caveat, verdict
from engine.review.wording import LEVELS, OUTCOMES, date_text, hour_name, hour_spans
from engine.system import System
from inertia_desk.commands.summaries.layout import figure


def summary(case: Case, result: Result) -> str:
    """Return the lines that `solve` prints."""
    system = System(case)
    day, answer = (
        ", ".join(filter(None, (case.name, date_text(case.settings)))),
        verdict(system, result),
    )
    heading = f"{day}: {OUTCOMES[result.status]} ({result.method}, {result.seconds:.1f} s)"
    blocks = [[heading, answer.headline, *(f"  {fact.text}" for fact in answer.facts)]]
    if schedule := result.schedule:
        blocks += [[*_cost(result, schedule)], [*_frequency(system, schedule)]]
    if diagnosis := result.diagnosis:
        causes = ["Why", *(f"  {cause.text}" for cause in diagnosis.causes)]
        blocks += [causes, [*_remedies(diagnosis)]]
    blocks.append([f"{LEVELS[item.level]}: {item.text}" for item in findings(system, result)])
    return "\n\n".join("\n".join(block) for block in blocks if block)


def _remedies(diagnosis: Diagnosis) -> Iterator[str]:
    if diagnosis.remedies:
        yield "What would work (any one is enough; a solve found a schedule with each)"
    for remedy in diagnosis.remedies:
        flags = " ".join(f"--set {name}={value}" for name, value in remedy.settings.items())
        yield f"  {flags:<38}  {remedy.text}"
    if caveat := remedy_caveat(diagnosis):
        yield caveat


def _cost(result: Result, schedule: Schedule) -> Iterator[str]:
    bound = f"lower bound {figure(result.lower_bound, ',.2f')}, gap {figure(result.gap, '.2%')}"
    yield f"{priced('Expected cost', result.settings):<20}{schedule.cost.total:>16,.2f}  ({bound})"
    for part, value in asdict(schedule.cost).items():
        yield f"  {COST_PARTS[part].lower():<18}{value:>z16,.2f}"


def _frequency(system: System, schedule: Schedule) -> Iterator[str]:
    if not system.has_one_frequency:
        return
    enforced = system.settings.frequency_security
    yield f"Worst figures ({'waived scenarios apart' if enforced else 'frequency security is off'})"
    found = margins(system, schedule)
    width = max(14, *(len(margin.text(margin.worst)) + 1 for margin in found))
    for margin in found:
        worst, when = margin.text(margin.worst), hour_name(margin.hour, system.settings)
        yield f"  {margin.name:<12}{worst:<{width}} limit {margin.limit:<7g}{when}"
    if system.events.trips:
        yield "Binding events"
        binding = event_figures(system, schedule).binding
        for name in dict.fromkeys(each.name for each in binding):
            loss_mw = np.array([each.loss_mw if each.name == name else -1 for each in binding])
            when = hour_spans(loss_mw >= 0, system.settings)
            yield f"  {name}, up to {loss_mw.max():,.0f} MW: {when}"
