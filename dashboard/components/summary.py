"""The top of a result: the verdict, what made it, and what needs attention."""

from __future__ import annotations

from dash import html

from dashboard.components.banner import banner
from dashboard.components.checks import mark, outcome_of
from dashboard.components.notices import ICONS, finding_list, icon
from dashboard.services import RunView
from engine.results.result import Result
from engine.review.finding import Finding
from engine.review.findings import findings
from engine.review.independent_check import overruled
from engine.review.verdict import Verdict, verdict
from engine.review.wording import conditions, date_text
from engine.runs import JobState

_MARKS = ICONS | {"normal": "check2"}
_ENDINGS = {"optimal": "solved in", "time_limit": "time limit after", "stopped": "stopped after"}
_ADVICE = {
    "infeasible": "Try a smaller disturbance, a lower confidence, more virtual inertia or wider "
    "limits, or put a price on whatever is forbidden.",
    "time_limit": "Raise the time limit under Solver, or use fewer scenarios.",
}


def invitation() -> html.Div:
    """What stands in the verdict's place before the first solve."""
    return banner(
        "idle",
        "Press Solve to schedule the day.",
        "You get the cheapest commitment of units and virtual inertia that keeps the frequency "
        "within its limits after a sudden loss of power.",
        shape="play-circle",
    )


def verdict_banner(view: RunView, state: JobState) -> html.Div:
    """The answer in one line, over the case and settings that gave it."""
    made_by, result = _inputs(view), view.result
    if not result:
        if state.phase == "queued":
            return banner("idle", "Waiting to start…", made_by, shape="hourglass-split")
        if state.active:
            return banner("idle", "Looking for a first schedule…", made_by, shape="hourglass-split")
        ending = "failed" if state.phase == "failed" else "did not finish"
        return banner("alarm", f"The solve {ending}: {state.error}", made_by)
    outcome = outcome_of(view, state)
    answer = overruled(verdict(view.system, result), outcome)
    so_far = state.phase != "finished" and (not outcome or outcome.passed)
    detail = html.P(f"{made_by} · {_effort(result, state)}", className="muted")
    return banner(
        answer.level,
        "Best so far: " * so_far + answer.headline,
        [fact_list(answer), detail],
        mark=mark(outcome) if result.schedule else None,
    )


def fact_list(answer: Verdict) -> html.Ul | None:
    """What the verdict rests on. Each fact that is abnormal has a shape as well as a colour."""
    items = [
        html.Li([icon(_MARKS[fact.level]), fact.text], className=fact.level)
        for fact in answer.facts
    ]
    return html.Ul(items, className="facts") if items else None


def attention(view: RunView, state: JobState) -> html.Ul | None:
    """Everything that the verdict leaves unsaid."""
    result = view.result
    if not result:
        return None
    items = findings(view.system, result)
    if state.error:
        items.insert(0, Finding("alarm", f"The solve did not finish: {state.error}."))
    elif not (result.schedule or result.diagnosis) and result.status in _ADVICE:
        items.append(Finding("normal", _ADVICE[result.status]))
    elif result.schedule and not state.active and result.status != "optimal":
        text = "The solve ended early, so a cheaper schedule may exist."
        items.append(Finding("caution", text))
    if outcome := outcome_of(view, state):
        items[:0] = [Finding("alarm", f"{c.name}: {c.violations[0]}.") for c in outcome.failed]
    return finding_list(items)


def _inputs(view: RunView) -> str:
    system = view.system
    made_with = conditions(system.settings, len(system.scenario_names))
    return " · ".join(filter(None, (date_text(system.settings), view.run.case_name, made_with)))


def _effort(result: Result, state: JobState) -> str:
    ending = _ENDINGS.get(result.status, "proved in") if state.phase == "finished" else "found in"
    gap = "" if result.gap is None else f", gap {result.gap:.2%}"
    return f"{result.method} method, {ending} {result.seconds:.1f} s{gap}"
