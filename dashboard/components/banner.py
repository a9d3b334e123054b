"""The banner at the top of every page, which gives its answer in one line."""

from __future__ import annotations

from typing import Any

from dash import dcc, html

from dashboard.components.notices import ICONS, icon

SHAPES = ICONS | {"normal": "shield-check"}


def banner(
    level: str, headline: str, detail: Any, *, shape: str | None = None, mark: Any = None
) -> html.Div:
    """A headline over its detail, which is a line of text or else a list of paragraphs.

    The level is a finding's, or "idle". A shape replaces the level's own, and a mark ends the row.
    """
    below = [html.P(detail, className="muted")] if isinstance(detail, str) else detail
    parts = [icon(shape or SHAPES[level]), html.Div([html.H2(headline), *below]), mark]
    return html.Div(parts, className=f"panel verdict {level}")


def solve_first(
    headline: str,
    shape: str,
    before: str = "Solve a case on ",
    after: str = ", then come back here.",
) -> html.Div:
    """The banner of a page that has no run to work on, with a link to where runs are made."""
    way = html.P(
        [before, dcc.Link("Day ahead", href="/", id={"onward": "/"}), after], className="muted"
    )
    return banner("idle", headline, [way], shape=shape)
