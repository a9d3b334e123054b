"""Messages. Each level has a shape as well as a colour."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from dash import html

from engine.review.finding import Finding, Level

ICONS = {
    "normal": "info-circle",
    "caution": "exclamation-triangle-fill",
    "alarm": "exclamation-octagon-fill",
}


def icon(name: str) -> html.I:
    """One of Bootstrap's icons, as decoration beside words."""
    hidden: dict[str, Any] = {"aria-hidden": "true"}
    return html.I(className=f"bi bi-{name}", **hidden)


def notice(level: Level, headline: str, details: Iterable[object] = ()) -> html.Div:
    """A banner, with a list below its headline if there are details."""
    items = [html.Li(str(detail)) for detail in details]
    body = [html.Strong(headline), html.Ul(items, tabIndex=0)] if items else headline
    return html.Div([icon(ICONS[level]), html.Div(body)], className=f"notice {level}")


def finding_list(findings: list[Finding]) -> html.Ul | None:
    """The findings, a line each."""
    items = [
        html.Li([icon(ICONS[finding.level]), html.Span(finding.text)], className=finding.level)
        for finding in findings
    ]
    return html.Ul(items, className="panel findings") if items else None
