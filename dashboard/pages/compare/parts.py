"""The table cells, chart panels and hour picker that Compare and Sweep share."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from dash import Dash, Input, Output, ctx, html

from dashboard.components import charts
from dashboard.components.banner import SHAPES
from dashboard.components.notices import ICONS, icon
from dashboard.figures.overlays import shared_times
from dashboard.pages.compare.entries import ACTIVE, Entry
from engine.case import Settings
from engine.review.margins import Margin
from engine.review.wording import money
from engine.studies.compare.differences import CostDifference
from engine.studies.compare.digest import Digest, most_stressed_hour

NOTHING = "–"
_TIGHTEST = "Tightest hour"


def number(value: float | None, style: str) -> str:
    """A figure that may not be known."""
    return NOTHING if value is None else format(value, style)


def flagged(level: str, words: str) -> html.Span:
    """Something abnormal, with a shape beside the colour."""
    return html.Span([icon(ICONS[level]), words], className=f"flag {level}")


def status_cell(entry: Entry) -> list[Any]:
    """Where a run stands, and its verdict."""
    if entry.status in {"optimal", *ACTIVE}:
        words = html.Span(entry.words, className="flag muted")
    else:
        early = entry.status in {"stopped", "time_limit"}
        words = flagged("caution" if early else "alarm", entry.words)
    if not (entry.outcome and (answer := entry.verdict)):
        return [words]
    claim = html.Span(
        [icon(SHAPES[answer.level]), answer.claim],
        className=f"flag {answer.level}",
        title=answer.text,
    )
    return [words, claim]


def margin_cell(margin: Margin) -> list[Any]:
    """The worst value of a frequency figure, marked if it is over its limit."""
    value = margin.text(margin.worst).removesuffix(f" {margin.unit}").capitalize()
    return [value] if margin.holds else [value, flagged("alarm", "Over limit")]


def difference_cell(difference: CostDifference, settings: Settings) -> list[Any]:
    """A change in cost, marked if the gaps leave it open."""
    amount = "+" * (round(difference.amount) > 0) + money(difference.amount, settings)
    share = number(difference.share, "+z.2%")
    cell = [amount.replace("-", "−"), html.Small(share.replace("-", "−"))]
    return cell if difference.significant else [*cell, flagged("caution", "Not significant")]


def table_panel(title: str, table: html.Table, footnote: str) -> html.Section:
    """A table that scrolls sideways if it must."""
    label: dict[str, Any] = {"aria-label": title}
    scroller = html.Div(table, className="scroller", tabIndex=0, role="group", **label)
    return html.Section(
        [html.H2(title), scroller, html.P(footnote, className="help")], className="panel sheet"
    )


def trajectory_panel(page: str) -> html.Section:
    """The frequency chart, with the picker of the hour that the whole page shows."""
    picker = charts.picker(f"{page}-hour", "Hour to show", _TIGHTEST)
    return charts.panel(f"{page}-frequency", "Frequency after the loss", picker)


def charts_class(outcomes: Collection[Digest]) -> str:
    """Hides the inertia and frequency charts where no schedule has one frequency."""
    return "several-areas" if outcomes and not any(each.security for each in outcomes) else ""


def hour_choices(outcomes: list[Digest]) -> charts.Choices:
    """The hours that any of the schedules offers."""
    if not outcomes:
        return [{"label": _TIGHTEST, "value": charts.AUTOMATIC}]
    hours = max(each.hours for each in outcomes)
    return charts.every_hour(shared_times(outcomes), hours, most_stressed_hour(outcomes))


def chosen_hour(outcomes: list[Digest], choice: str | None) -> int:
    """The hour (from 1) that a choice stands for."""
    if choice and choice.isdecimal() and 1 <= int(choice) <= max(each.hours for each in outcomes):
        return int(choice)
    return most_stressed_hour(outcomes)


def pick_hour_on_click(app: Dash, page: str, clickable: list[str]) -> None:
    """A click in any of these charts chooses the hour, until the runs change."""

    @app.callback(
        Output(f"{page}-hour", "value"),
        Input(f"{page}-runs", "data"),
        *(Input(f"{page}-{chart}", "clickData") for chart in clickable),
        prevent_initial_call=True,
    )
    def pick_hour(*_changed: object) -> str:
        if ctx.triggered_id == f"{page}-runs":
            return charts.AUTOMATIC
        return str(round(ctx.triggered[0]["value"]["points"][0]["x"]))


def keep_in_address(app: Dash, store: str) -> None:
    """Show a store's content as the address's query, so that a reload or a link finds it."""
    app.clientside_callback(
        """query => {
          const search = new URLSearchParams(query).toString().replaceAll("%2C", ",");
          window.history.replaceState({}, "", search ? `?${search}` : window.location.pathname);
          window.dispatchEvent(new CustomEvent("_dashprivate_pushstate"));
        }""",
        Input(store, "data"),
        prevent_initial_call=True,
    )
