"""The independent check of a run: a mark for the verdict, and the full list."""

from __future__ import annotations

from weakref import WeakKeyDictionary

from dash import html

from dashboard.components.notices import ICONS, icon, notice
from dashboard.services import RunView
from engine.runs import JobState
from engine.runs.verification import store_verification
from engine.verification import Check, Verification

ANCHOR = "verification"
PENDING = "The schedule is checked when the solve ends."

_LOOKS = {
    "Passed": ("passed", "check-circle"),
    "Failed": ("alarm", ICONS["alarm"]),
    "Not checked": ("muted", "dash-circle"),
}
_KNOWN: WeakKeyDictionary[RunView, Verification] = WeakKeyDictionary()


def outcome_of(view: RunView, state: JobState) -> Verification | None:
    """The check of the run's schedule, once the run has ended with one."""
    if state.active or not view.schedule:
        return None
    if known := _KNOWN.get(view):
        return known
    outcome = store_verification(view.run) or Verification(error="the result is no longer stored")
    if not outcome.error:
        _KNOWN[view] = outcome
    return outcome


def mark(outcome: Verification | None) -> html.A | html.Span:
    """A few words beside the verdict, which lead to the list."""
    if not outcome:
        return html.Span("Not checked yet", className="check-mark muted", title=PENDING)
    look, shape = _LOOKS["Passed" if outcome.passed else "Failed"]
    words = "Independently checked" if outcome.passed else "See the checks"
    return html.A([icon(shape), words], href=f"#{ANCHOR}", className=f"check-mark {look}")


def check_list(outcome: Verification | None) -> list[html.P | html.Div | html.Ul]:
    """The outcome, and each check with what it covers or found. Failures come first."""
    if not outcome:
        return [html.P(PENDING, className="muted")]
    ordered = sorted(outcome.checks, key=lambda check: (not check.count, bool(check.skipped)))
    checks = html.Ul([_item(check) for check in ordered], className="checks")
    return [checks] if outcome.passed else [notice("alarm", outcome.headline), checks]


def _item(check: Check) -> html.Li:
    look, shape = _LOOKS[check.state]
    state = html.Span(check.state, className=f"tag {look}")
    details = [html.P(text, className="" if check.count else "help") for text in check.details]
    return html.Li(
        [icon(shape), html.Div([html.Strong(check.name), " ", state, *details])], className=look
    )
