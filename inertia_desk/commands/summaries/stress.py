"""A stress test as plain text."""

from engine.review.wording import LEVELS
from engine.studies.stress import wording as words
from engine.studies.stress.assessment import StressReport
from inertia_desk.commands.summaries.layout import table


def summary(outcome: StressReport) -> str:
    """The verdict first, then the tuning, the cost, the limits, the hours and the notes."""
    found, blocks = outcome.assessment, [words.verdict(outcome).text]
    if outcome.steps:
        steps = [words.step_cells(*step) for step in enumerate(outcome.steps)]
        blocks.append(f"{table([words.STEP_HEADINGS, *steps])}\n{words.tuning_summary(outcome)}")
    cost = "unknown"
    if found.cost:
        cost = f"{found.cost.value:,.0f} ({found.cost.low:,.0f} to {found.cost.high:,.0f})"
    blocks.append(f"Expected cost {cost}, against {found.in_sample_cost:,.0f} in sample.")
    scope = f"in its worst {outcome.period}" if found.hour else "all day"
    limits = [(name, words.with_interval(share)) for name, share in found.by_limit.items()]
    blocks.append(table([("Limit", f"Holds {scope}"), *limits]))
    headings = (outcome.period.capitalize(), "Secure", *(f"{name} over" for name in found.by_limit))
    hours = [
        (
            str(t + 1),
            words.with_interval(share),
            *(str(n[t]) for n in found.broken_by_hour.values()),
        )
        for t, share in enumerate(found.by_hour)
    ]
    blocks.append(table([headings, *hours]))
    blocks.append("\n".join(f"{LEVELS[f.level]}: {f.text}" for f in words.findings(outcome)))
    return "\n\n".join(blocks)
