"""A sweep's answer, and its points a row each."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from dash import dcc, html

from dashboard.components.banner import banner
from dashboard.pages.compare import parts
from dashboard.pages.compare.entries import ACTIVE, Entry
from engine.case import SETTINGS
from engine.review.finding import Finding
from engine.review.wording import counted, money, percent
from engine.runs.summary import main_settings
from engine.studies.compare.differences import cost_difference
from engine.studies.compare.digest import Digest
from engine.studies.sweep.points import SweepPoint, paid_parts
from engine.system.limits import LIMITS

Row = tuple[SweepPoint, Entry]

_FOOTNOTE = (
    "The frequency figures are the day's worst, waived scenarios apart. A change is from the "
    "schedule above it, and is not significant where the two gaps leave it open. Click a point to "
    "open its run."
)


def answer(rows: list[Row]) -> html.Div:
    """How far the sweep has come, and then the span of its costs."""
    if not rows:
        detail = "Each value is solved and kept as a run. The curve and table fill in as they end."
        return banner("idle", "Press Sweep to price security.", detail, shape="play-circle")
    points = [point for point, _ in rows]
    first, *others = (main_settings(point.settings) for point in points)
    kept = [words for words in first if all(words in other for other in others)]
    varied = f"{counted(len(points), 'point')} of “{SETTINGS[points[0].setting].label}”"
    detail = " · ".join([rows[0][1].run.case_name, *kept, varied])
    if waiting := sum(point.status in ACTIVE for point in points):
        headline = f"Sweeping: {len(points) - waiting} of {len(points)} done…"
        return banner("idle", headline, detail, shape="hourglass-split")
    solved = {point.name: point.outcome for point in points if point.outcome}
    sentences = ["Stopped."] * any(point.status == "stopped" for point in points)
    if not solved:
        headline = " ".join([*sentences, "No point has a schedule."])
        return banner("caution", headline, detail)
    sentences.append(_span(solved))
    if lacking := len(points) - len(solved):
        sentences.append(f"{counted(lacking, 'point')} without a schedule.")
        return banner("caution", " ".join(sentences), detail)
    return banner("normal", " ".join(sentences), detail, shape="graph-up")


def remarks(rows: list[Row]) -> Iterator[Finding]:
    """Why a point failed, and what its settings do that one might not expect."""
    for point, entry in rows:
        if entry.status in {"failed", "interrupted"}:
            cause = entry.run.state().error or "it left no result"
            yield Finding("alarm", f"{point.name} did not finish: {cause}.")
    for note in dict.fromkeys(note for _, entry in rows for note in entry.notes):
        yield Finding("normal", note)


def points_table(rows: list[Row]) -> html.Section:
    """Security and the cost split by point, as in the paper's Tables II and III."""
    outcomes = [point.outcome for point, _ in rows if point.outcome]
    paid, settings = paid_parts(outcomes), rows[0][0].settings
    heads = {
        "Point": "",
        "Expected cost": "lower bound, gap",
        "Change": settings.currency,
        "Limits hold": "probability",
        **{limit.name: f"≤ {limit.value(settings):g} {limit.unit}" for limit in LIMITS},
        **dict.fromkeys(paid.values(), settings.currency or "cost"),
    }
    head = [html.Th([name, html.Small(below)], scope="col") for name, below in heads.items()]
    body, before = [], None
    for point, entry in rows:
        name = [dcc.Link(point.name, href=f"/?run={entry.run.id}"), *parts.status_cell(entry)]
        cells = [parts.NOTHING] * (len(heads) - 1)
        if point.outcome:
            cells, before = _cells(point.outcome, before, paid), point.outcome
        row = [html.Td(cell) for cell in cells]
        if point.cause:
            row = [html.Td(point.cause, colSpan=len(cells), className="cause")]
        body.append(html.Tr([html.Th(name, scope="row"), *row]))
    table = html.Table([html.Thead(html.Tr(head)), html.Tbody(body)])
    return parts.table_panel("Points", table, _FOOTNOTE)


def _span(solved: dict[str, Digest]) -> str:
    ranked = sorted(solved, key=lambda name: solved[name].cost.total)
    least, most = (
        f"{money(solved[n].cost.total, solved[n].settings)} ({n})" for n in (ranked[0], ranked[-1])
    )
    if len(ranked) == 1:
        return f"The cost is {least}."
    proved = cost_difference(solved[ranked[0]], solved[ranked[-1]]).significant
    return f"Cost runs from {least} to {most}{'' if proved else ', which is within the gaps'}."


def _cells(found: Digest, before: Digest | None, paid: dict[str, str]) -> list[Any]:
    bound = f"{parts.number(found.lower_bound, ',.0f')}, {parts.number(found.gap, '.2%')}"
    security: list[Any] = [parts.NOTHING] * (1 + len(LIMITS))
    if secure := found.security:
        security = [percent(secure.probability), *map(parts.margin_cell, secure.margins)]
    return [
        [html.Strong(money(found.cost.total, found.settings)), html.Small(bound)],
        parts.difference_cell(cost_difference(before, found), found.settings)
        if before
        else parts.NOTHING,
        *security,
        *(f"{getattr(found.cost, part):z,.0f}" for part in paid),
    ]
