"""What the schedule is worth: its marginal prices, and the storage behind its virtual inertia."""

from __future__ import annotations

import math
from functools import partial
from typing import Any

from dash import Dash, Input, Output, State, dcc, html, no_update, set_props

from dashboard.components import charts
from dashboard.components.clock import paused
from dashboard.components.notices import notice
from dashboard.figures.prices import bus_prices, hourly_price
from dashboard.figures.theme import Figure
from dashboard.pages.desk.review import lazy
from dashboard.pages.desk.review.shown import review_of, view_of
from dashboard.services import Services
from engine.case import Settings
from engine.review.farm_storage import (
    Peak,
    StorageDraw,
    capped_note,
    storage_draws,
    storage_meaning,
)
from engine.review.wording import hour_name, money, period
from engine.runs import JobState, RunError
from engine.runs.files import explain
from engine.runs.prices import PricesJob, ask_for_prices
from engine.studies.marginal_values import (
    INERTIA_MEANING,
    LOSS_MEANING,
    MEANING,
    UNITS,
    MarginalValues,
)
from engine.system import System

_POLL_MS = 1000
_HOURLY = {
    "energy": ("Energy price", "The buses' prices, weighted by their load."),
    "reserve": ("Reserve price", "The cost of holding one more MW."),
    "inertia": ("Marginal value of inertia", INERTIA_MEANING),
    "loss": ("Value of a smaller loss", LOSS_MEANING),
}
_STORAGE_HEADS = (
    "Farm",
    "Hw credited (s)",
    "Storage (MW)",
    "Power drawn (MW)",
    "Its event",
    "Energy drawn (kWh)",
    "Its event",
)


def layout() -> list[Any]:
    """The prices, and below them the farms."""
    prices = [
        html.Header([html.H2("Marginal prices"), html.P(MEANING, className="help")]),
        html.Div(id="worth-status", role="status"),
        html.Div(id="worth-charts", className="worth-charts"),
        dcc.Interval(id="worth-poll", interval=_POLL_MS, disabled=True),
        dcc.Store(id="worth-drawn"),
    ]
    title = html.H2("Storage behind the virtual inertia")
    storage = [
        html.Header([title, html.P(id="storage-note", className="help")]),
        html.Div(id="storage-table"),
    ]
    parts = [
        html.Div(html.H2("What it is worth"), className="section-bar"),
        lazy.panel("worth", prices, "chart wide"),
        lazy.panel("storage", storage, "chart wide needs-frequency"),
    ]
    return [html.Div(parts, className="section worth needs-schedule")]


def register(app: Dash, services: Services) -> None:
    """Draw the prices once they are there, and the farms at once."""
    _register_prices(app, services)
    _register_storage(app, services)


def _register_prices(app: Dash, services: Services) -> None:
    queue, shown = services.runs.queue, Input("run-shown", "data")

    @app.callback(
        Output("worth-status", "children"),
        Output("worth-poll", "disabled"),
        Output("worth-charts", "children"),
        Output("worth-drawn", "data"),
        lazy.wanted(app, "worth", shown, Input("hour", "value")),
        Input("worth-poll", "n_intervals"),
        State("worth-drawn", "data"),
        running=paused("worth-poll"),
        prevent_initial_call=True,
    )
    def draw_prices(wanted: list[Any], _polls: int, drawn: str | None) -> tuple[Any, ...]:
        view = view_of(services, wanted[0])
        if not (view and view.schedule):
            return None, True, None, None
        if JobState(**wanted[0]["state"]).active:
            return html.P("The prices follow when the run has ended."), True, None, None
        try:
            prices = ask_for_prices(queue, view.run)
        except (RunError, OSError) as error:
            failure = f"The prices could not be worked out: {explain(error)}. Reload to try again."
            return notice("caution", failure), True, None, None
        if isinstance(prices, PricesJob):
            return html.P(_to_come(queue.place(prices))), False, None, None
        hour = charts.chosen_hour(view.system, view.schedule, wanted[1])
        parts = _charts(prices, hour, view.system)
        if drawn != view.run.id:
            return None, True, [_chart(*part) for part in parts], view.run.id
        for name, _, _, reading, figure in parts:
            set_props(f"worth-{name}-reading", {"children": reading})
            if name not in _HOURLY:  # the browser moves the others' outline
                set_props(f"worth-{name}", {"figure": figure})
        return None, True, no_update, no_update


def _register_storage(app: Dash, services: Services) -> None:
    @app.callback(
        Output("storage-table", "children"),
        Output("storage-note", "children"),
        lazy.wanted(app, "storage", Input("run-shown", "data")),
        prevent_initial_call=True,
    )
    def list_storage(wanted: list[Any]) -> tuple[Any, Any]:
        if not (review := review_of(services, wanted[0])):
            return None, None
        system = review.system
        if not system.farms:
            return None, "This case has no wind farms."
        capped = capped_note(system)
        head = html.Thead(html.Tr([html.Th(text, scope="col") for text in _STORAGE_HEADS]))
        rows = [
            _storage_row(draw, system.settings) for draw in storage_draws(system, review.schedule)
        ]
        table = html.Div(html.Table([head, html.Tbody(rows)]), className="scrolls", tabIndex=0)
        return [capped and notice("normal", capped), table], storage_meaning(system)


def _to_come(place: int | None) -> str:
    if not place:
        return "The prices are being worked out…"
    return (
        f"The prices are waiting their turn, at place {place} in the queue: every core is busy. "
        "They go ahead of the solves that wait."
    )


def _charts(
    prices: MarginalValues, hour: int, system: System
) -> list[tuple[str, str, str, str, Figure]]:
    """Each chart's name, title and meaning, its reading in the selected hour, and its figure."""
    settings = system.settings
    when, t = hour_name(hour, settings, capital=True), hour - 1
    step, cash = period(settings), partial(money, settings=settings, style=",.2f")
    parts = []
    shown = {"energy": prices.energy, "reserve": prices.reserve, **prices.of_security(system)}
    for name, price in shown.items():
        title, meaning = _HOURLY[name]
        reading = f"{when}: {cash(price.expected[t])} {UNITS[name]} expected"
        if price.most[t] - price.least[t] >= 0.005:
            reading += f", from {cash(price.least[t])} to {cash(price.most[t])}"
        if name == "reserve" and prices.products:
            each = {"primary": price, **prices.products}.items()
            listed = ", ".join(f"{product} {cash(its.expected[t])}" for product, its in each)
            figure = hourly_price(prices, name, hour, settings)
            parts.append(
                (name, "Response prices", meaning, f"{when}: {listed} {UNITS[name]}", figure)
            )
            continue
        single = name == "energy" and len(prices.buses) == 1
        text = "This case is a single node, so it has one price." if single else meaning
        parts.append((name, title, text, reading, hourly_price(prices, name, hour, settings)))
    if len(prices.buses) > 1:
        now = prices.by_bus.expected[t]
        low, high = (
            f"{cash(now[bus])} at bus {prices.buses[bus]}" for bus in (now.argmin(), now.argmax())
        )
        reading = f"{when}: from {low} to {high}"
        if now.max() - now.min() < 0.005:
            reading = f"{when}: {cash(now[0])} at every bus"
        full = "a line" if system.has_one_frequency else "a line or a link"
        meaning = f"Buses differ where {full} is full. Click another chart to pick the {step}."
        parts.insert(
            1,
            ("buses", "Energy price by bus", meaning, reading, bus_prices(prices, hour, settings)),
        )
    return parts


def _chart(name: str, title: str, meaning: str, reading: str, figure: Figure) -> html.Div:
    heading = [html.H3(title), html.Span(reading, id=f"worth-{name}-reading")]
    plot = html.Div(charts.graph(f"worth-{name}", figure), className="plot")
    return html.Div([html.Header(heading), html.P(meaning, className="help"), plot])


def _storage_row(draw: StorageDraw, settings: Settings) -> html.Tr:
    def cells(peak: Peak | None) -> list[str]:
        if not peak:
            return ["none", ""]
        size = f"{peak.value:,.1f}" if math.isfinite(peak.value) else "no bound"
        return [size, f"{hour_name(peak.hour, settings, capital=True)}, scenario {peak.scenario}"]

    credited = f"{draw.credited_s:.3g}"
    if draw.credited_s < draw.asked_s:
        credited += f", capped from {draw.asked_s:g}"
    rating = "not given" if draw.storage_mw is None else f"{draw.storage_mw:,.1f}"
    texts = [credited, rating, *cells(draw.power_mw), *cells(draw.energy_kwh)]
    return html.Tr([html.Th(draw.farm, scope="row"), *map(html.Td, texts)])
