"""What a stress test shows: its progress, or its verdict with the figures behind it."""

from __future__ import annotations

from typing import Any

from dash import dcc, html

from dashboard.components.banner import banner, solve_first
from dashboard.components.notices import ICONS, finding_list
from dashboard.figures import theme
from dashboard.figures.stress import breaks_by_hour, secure_by_hour
from engine.case import Settings
from engine.review.wording import money, percent
from engine.runs.stress import StressStatus
from engine.studies.stress import wording as words
from engine.studies.stress.assessment import Assessment, Step, StressReport

_TAGS = {"holds": "tag", "open": "tag caution", "short": "tag alarm"}


def invitation(has_run: bool) -> html.Div:
    """What stands in the verdict's place before any test."""
    if not has_run:
        return solve_first("There is no schedule to test yet.", "shuffle")
    why = (
        "A schedule is fitted to its own scenarios, and is less secure in others. "
        "Press Test to dispatch it in fresh ones, and count how many are secure."
    )
    return banner("idle", "Is the schedule as secure as λ says?", why, shape="shuffle")


def headline(status: StressStatus, label: str) -> html.Div:
    """The progress, the verdict or the reason that there is none."""
    if status.state.active:
        spinner = html.Span(className="spinner-border spinner-border-sm")
        stage = html.Span(status.stage, className="stage")
        return html.Div([spinner, stage], className="panel live")
    if not status.outcome:
        level = "idle" if status.state.phase == "stopped" else "alarm"
        shape = ICONS.get(level, "stop-circle")
        why = (status.state.error or "").removesuffix(".")
        return banner(level, f"No verdict: {why}.", label, shape=shape)
    answer = words.verdict(status.outcome)
    if status.outcome.chosen:
        label = f"The tuned schedule (step {status.outcome.chosen}), starting from {label}"
    return banner(answer.level, answer.text, label)


def details(status: StressStatus, settings: Settings) -> list[Any]:
    """All that lies below the headline."""
    if not (outcome := status.outcome):
        return [_steps(status.steps, [])] if status.steps else []
    found, parts = outcome.assessment, []
    if outcome.steps:
        summary: list[Any] = [html.P(words.tuning_summary(outcome))]
        if status.tuned_run_id:
            link, style = f"/?run={status.tuned_run_id}", "btn btn-primary"
            summary.append(dcc.Link("Open the tuned schedule", href=link, className=style))
        parts.append(_steps(outcome.steps, summary))
    charts = {
        f"Secure by {outcome.period}": secure_by_hour(found, settings),
        "Which limit is exceeded": breaks_by_hour(found, settings),
    }
    return [
        *parts,
        html.Div(
            [_share(outcome), _limits(outcome), _cost(found, settings)], className="stress-tiles"
        ),
        finding_list(words.findings(outcome)),
        html.Div([_chart(*chart) for chart in charts.items()], className="charts"),
    ]


def _tile(title: str, tag: html.Span | None, *body: Any) -> html.Div:
    return html.Div([html.Header([html.H2(title), tag]), *body], className="panel tile")


def _figure(value: str, unit: str) -> html.P:
    return html.P([html.Span(value, className="value"), html.Span(unit, className="unit")])


def _share(outcome: StressReport) -> html.Div:
    found = outcome.assessment
    tag = html.Span(words.STANDINGS[found.standing], className=_TAGS[found.standing])
    if found.standing == "holds" and found.unaided_standing != "holds":
        tag = html.Span("Holds, with a caveat", className="tag caution")
    return _tile(
        f"Secure {words.scope(outcome)}",
        tag,
        _figure(percent(found.secure.value), f"against λ = {percent(found.target)}"),
        html.P(f"Exact binomial interval: {words.interval(found.secure)}", className="help"),
    )


def _limits(outcome: StressReport) -> html.Div:
    found = outcome.assessment
    rows = [
        html.Div([html.Dt(name), html.Dd(words.with_interval(share))])
        for name, share in found.by_limit.items()
    ]
    scope = f"in its worst {outcome.period}" if found.hour else "all day"
    return _tile(f"Within each limit {scope}", None, html.Dl(rows))


def _cost(found: Assessment, settings: Settings) -> html.Div:
    in_sample = f"against {money(found.in_sample_cost, settings)} in sample"
    if not (cost := found.cost):
        return _tile("Expected cost", None, _figure("Unknown", in_sample))
    partial = html.Span("Dispatched only", className="tag alarm") if found.undispatched else None
    return _tile(
        "Expected cost",
        partial,
        _figure(money(cost.value, settings), in_sample),
        html.P(
            f"Interval: {money(cost.low, settings)} to {money(cost.high, settings)}",
            className="help",
        ),
    )


def _steps(steps: list[Step], summary: list[Any]) -> html.Section:
    head = html.Thead(html.Tr([html.Th(heading, scope="col") for heading in words.STEP_HEADINGS]))
    rows = [html.Tr([*map(html.Td, words.step_cells(*step))]) for step in enumerate(steps)]
    table = html.Table([head, html.Tbody(rows)], className="table table-sm")
    footer = html.Footer(summary) if summary else None
    return html.Section([html.H2("Tuning"), table, footer], className="panel stress-steps")


def _chart(title: str, figure: theme.Figure) -> html.Section:
    plot = html.Div(
        dcc.Graph(figure=figure, config=theme.CONFIG, responsive=True), className="plot"
    )
    return html.Section([html.Header(html.H2(title)), plot], className="panel chart")
