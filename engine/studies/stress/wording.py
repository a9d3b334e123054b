"""A stress test in words, for the page and the command line alike."""

from __future__ import annotations

import math

from engine.review.finding import Finding, Level
from engine.review.wording import amount, counted, percent
from engine.studies.stress.assessment import LEVEL, Estimate, Step, StressReport

STANDINGS = {"holds": "Holds", "open": "Left open", "short": "Falls short"}
STEP_HEADINGS = ("Step", "λ", "Scenarios", "Cost", "Secure on the tuning set", "Against target")
_SLACK = {
    "shed": "shedding load",
    "surplus": "spilling a surplus",
    "overload": "overloading lines",
    "outage_overload": "risking an overload after an outage",
}


def interval(share: Estimate) -> str:
    """The ends of a share's interval, rounded outwards."""
    return f"{math.floor(share.low * 1000) / 10:g}% to {math.ceil(share.high * 1000) / 10:g}%"


def with_interval(share: Estimate) -> str:
    """For example "93.1% (91.3% to 94.6%)"."""
    return f"{percent(share.value)} ({interval(share)})"


def scope(outcome: StressReport) -> str:
    """What the share is taken over."""
    hour = outcome.assessment.hour
    return f"in the worst {outcome.period} ({hour})" if hour else "all day"


def verdict(outcome: StressReport) -> Finding:
    """Whether λ holds, in one line."""
    found = outcome.assessment
    target = f"λ = {percent(found.target)}"
    facts = (
        f"{percent(found.secure.value)} of {found.count:,} fresh scenarios are secure "
        f"{scope(outcome)} ({percent(LEVEL)} interval: {interval(found.secure)})."
    )
    if found.standing == "short":
        return Finding("alarm", f"Falls short of {target}: {facts}")
    if found.standing == "open":
        return Finding("caution", f"Too close to call against {target}: {facts}")
    if found.unaided_standing != "holds":
        means = " or ".join(_SLACK[kind] for kind, used in found.slack.items() if used["secure"])
        return Finding("caution", f"{target} is confirmed only by {means}: {facts}")
    return Finding("normal", f"{target} holds: {facts}")


def findings(outcome: StressReport) -> list[Finding]:
    """What the share alone would hide, and then how to read it."""
    found, listed = outcome.assessment, []
    if found.undispatched:
        text = (
            f"No dispatch exists in {counted(found.undispatched, 'scenario')}. These count as "
            f"insecure in every {outcome.period}, and the expected cost leaves them out."
        )
        listed.append(Finding("alarm", text))
    for kind, used in found.slack.items():
        level: Level = "alarm" if found.unaided_standing == "short" else "caution"
        text = (
            f"Served only by {_SLACK[kind]}, up to {amount(used['most_mw'])} MW: "
            f"{counted(int(used['scenarios']), 'scenario')}, {used['secure']:,} of them counted "
            "as secure."
        )
        listed.append(Finding(level, text))
    if any(used["secure"] for used in found.slack.values()):
        text = f"Secure with no shedding, surplus or overload: {with_interval(found.unaided)}."
        listed.append(Finding("normal", text))
    if found.standing == "open":
        text = (
            "The interval has λ inside it. More fresh scenarios would narrow it."
            if found.target < 1
            else "No finite test can confirm λ = 100%. The interval's lower end is what it shows."
        )
        listed.append(Finding("normal", text))
    return listed + [Finding("normal", note) for note in outcome.notes]


def tuning_summary(outcome: StressReport) -> str:
    """Why the tuning ended, and which schedule the verdict is about."""
    first, chosen = outcome.steps[0], outcome.steps[outcome.chosen]
    if not outcome.chosen:
        return f"{outcome.ending} The verdict is about the original schedule."
    change = (chosen.cost or 0) - (first.cost or 0)
    return (
        f"{outcome.ending} The verdict is about step {outcome.chosen}, whose in-sample cost is "
        f"{abs(change):,.0f} {'more' if change >= 0 else 'less'} than the original's."
    )


def step_cells(number: int, step: Step) -> tuple[str, ...]:
    """A row under `STEP_HEADINGS`."""
    return (
        str(number) if number else "Original",
        f"{step.confidence:g}",
        f"{step.scenarios:,}",
        "–" if step.cost is None else f"{step.cost:,.0f}",
        with_interval(step.secure) if step.secure else "–",
        STANDINGS[step.standing] if step.standing else "No schedule",
    )
