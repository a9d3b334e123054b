"""The report for the shift handover: one HTML file that needs no network, and prints on A4."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable
from datetime import datetime
from html import escape
from importlib.resources import files

import numpy as np
import pandas as pd

from dashboard.figures import theme
from dashboard.figures.commitment import commitment_heatmap
from dashboard.figures.dispatch import dispatch_stack
from dashboard.figures.fan import load_and_wind
from dashboard.figures.inertia import inertia_stack, inertia_title
from dashboard.figures.network import network_diagram
from dashboard.figures.response import response_held
from dashboard.figures.stores import store_levels
from dashboard.figures.strip import margin_strip
from dashboard.figures.trajectories import frequency_trajectories
from engine.case import SETTINGS
from engine.results.cost import COST_PARTS
from engine.review.areas import withheld
from engine.review.finding import Finding
from engine.review.findings import findings
from engine.review.fleet import shown_status
from engine.review.independent_check import checked, overruled
from engine.review.margins import opening_hour
from engine.review.review import Review
from engine.review.tables import (
    decimals,
    endless,
    events_table,
    hour_headings,
    hours_meaning,
    hours_table,
    lines_table,
    priced,
    scenarios_table,
)
from engine.review.verdict import verdict
from engine.review.wording import (
    LEVELS,
    OUTCOMES,
    conditions,
    counted,
    date_text,
    hour_label,
    hour_name,
    period,
)
from engine.verification import Verification

_WIDTH_PX = 700
_MOST_ROWS = 10
_MOST_COLUMNS = 13
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:"
_DRAW = """
for (const holder of document.querySelectorAll("[data-figure]")) {
  const { data, layout } = JSON.parse(holder.dataset.figure);
  Plotly.newPlot(holder, data, layout, { displayModeBar: false, showSendToCloud: false });
}
"""


def handover_report(review: Review) -> bytes:
    """The answer and the actions first, then the charts and tables behind them."""
    day = date_text(review.system.settings)
    title = escape(f"Day-ahead schedule{f' for {day}' * bool(day)}: {review.case.name}")
    style = (files("dashboard") / "report.css").read_text(encoding="utf-8")
    plotly = (files("plotly") / "package_data" / "plotly.min.js").read_text(encoding="utf-8")
    outcome = checked(review.case, review.result)
    body = "\n".join(
        [*_answer(review, outcome), *_charts(review), *_tables(review), _checks(outcome)]
    )
    return (
        f'<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        f"<title>{title}</title><style>{style}</style></head>\n"
        f"<body><main><h1>{title}</h1>\n{body}</main>\n"
        f"<script>{plotly}</script><script>{_DRAW}</script></body></html>\n"
    ).encode()


def _answer(review: Review, outcome: Verification) -> Iterable[str]:
    system, result, schedule = review.system, review.result, review.schedule
    answer, step = overruled(verdict(system, result), outcome), period(system.settings)
    gap = "" if result.gap is None else f", gap {result.gap:.2%}"
    known = (f"<b>{label}:</b> {escape(text)}" for label, text in review.identity.items())
    facts = "".join(f'<li class="{fact.level}">{escape(fact.text)}</li>' for fact in answer.facts)
    yield (
        f"<p>{' · '.join(known)}</p>"
        f'<p class="muted">{escape(conditions(system.settings, len(system.scenario_names)))}<br>'
        f"{escape(result.method)} method, {OUTCOMES[result.status]}{gap} · "
        f"written by Inertia Desk on {datetime.now().astimezone():%Y-%m-%d at %H:%M %Z}</p>"
        f'<div class="verdict {answer.level}"><p>{escape(answer.headline)}</p>'
        f"<ul>{facts}</ul></div>"
    )
    if outcome.passed:
        yield f'<p class="muted">{escape(outcome.headline)} They are listed at the end.</p>'
    violations = [Finding("alarm", text) for text in outcome.violations()]
    items = "".join(
        f'<li><b class="{item.level}">{LEVELS[item.level]}:</b> {escape(item.text)}</li>'
        for item in [*violations, *findings(system, result)]
    )
    yield _section("Needs attention", f"<ul>{items}</ul>" if items else "<p>Nothing.</p>")
    costs = [(label, getattr(schedule.cost, part)) for part, label in COST_PARTS.items()]
    costs = [*(row for row in costs if round(row[1])), ("Total", schedule.cost.total)]
    yield '<div class="pair">'
    yield _frequency(review)
    yield _section(
        "Expected cost",
        _table(pd.DataFrame(costs, columns=["Part", priced("Cost", system.settings)])),
    )
    yield "</div>"
    strip = margin_strip(review, opening_hour(system, schedule))
    if strip["data"]:
        height = 32 + 20 * len(strip["data"][0]["y"])
        yield _chart(f"Margins: % of each limit that is spare, by {step}", strip, height)
    yield _section("Switching", _switching(review), whole=False)
    yield _section(
        "Each unit's starts, stops and mean output (MW)", "".join(_outputs(review)), whole=False
    )
    yield '<p class="signatures"><span>Handed over by</span><span>Taken over by</span>'
    yield "<span>Time</span></p>"


def _frequency(review: Review) -> str:
    """The worst of each figure against its limit, or why there is none."""
    system = review.system
    if why := withheld(system):
        return _section("Frequency", f"<p>{escape(why)} Keep one area alone to secure it.</p>")
    limits = pd.DataFrame(
        [
            (
                m.name,
                m.text(m.worst),
                f"{m.limit:g} {m.unit}",
                hour_label(m.hour, system.settings),
                m.holds,
            )
            for m in review.margins
        ],
        columns=["Figure", "Worst", "Limit", period(system.settings).capitalize(), "State"],
    )
    limits["State"] = limits["State"].map({True: "Holds", False: "OVER LIMIT"})
    return _section("Frequency, waived scenarios apart", _table(limits))


def _switching(review: Review) -> str:
    """What changes at the start of each hour. A unit's unknown initial state is no change."""
    columns, cells = [period(review.system.settings).capitalize()], []
    status = shown_status(review.system, review.schedule)
    for switch, device in review.system.switches.items():
        if not len(device):
            continue
        on, names = status[switch.entry].to_numpy(float).T, np.array(device.names)
        change = np.diff(on, axis=0, prepend=[device.status_before(on)])
        columns += switch.changes
        cells += [[", ".join(names[hour == sign]) for hour in change] for sign in (1, -1)]
    hours = hour_headings(review.system)
    rows = [[str(hour), *changes] for hour, *changes in zip(hours, *cells, strict=True)]
    rows = [row for row in rows if any(row[1:])]
    return _table(pd.DataFrame(rows, columns=columns)) if rows else "<p>None all day.</p>"


def _outputs(review: Review) -> Iterable[str]:
    """The units that ever run or stop: when they switch, and then their output."""
    system, schedule, units = review.system, review.schedule, review.system.units
    on = schedule.commitment.to_numpy(float).T
    change = np.diff(on, axis=0, prepend=[units.status_before(on)])
    hours, output_mw = (
        np.array(hour_headings(system), dtype=str),
        review.mean(schedule.dispatch.output_mw),
    )
    used = [i for i in units.display_order.tolist() if on[:, i].any() or change[:, i].any()]
    listing = {
        "Unit": [units.names[i] for i in used],
        "Starts": [", ".join(hours[change[:, i] > 0]) or "–" for i in used],
        "Stops": [", ".join(hours[change[:, i] < 0]) or "–" for i in used],
        "Largest output (MW)": schedule.dispatch.output_mw[review.kept].max(axis=(0, 1))[used],
        "Mean energy (MWh)": output_mw.sum(axis=0)[used] * system.step_h,
    }
    yield _table(pd.DataFrame(listing))
    shown_mw = np.where(on > 0, output_mw, np.nan)[:, used]
    for part in np.array_split(np.arange(system.hours), math.ceil(system.hours / _MOST_COLUMNS)):
        table = pd.DataFrame(shown_mw[part].T, pd.Index(listing["Unit"], name="Unit"), hours[part])
        yield f'<div class="by-hour">{_table(table.reset_index())}</div>'
    if idle := len(units) - len(used):
        yield f'<p class="muted">Off all day: {counted(idle, "other unit")}.</p>'


def _charts(review: Review) -> Iterable[str]:
    system, schedule = review.system, review.schedule
    hour = opening_hour(system, schedule)
    which = "the tightest" if system.has_one_frequency else "at peak load"
    when = f"{hour_name(hour, system.settings)}, {which}"
    height = min(100 + 12 * sum(map(len, system.switches.values())), 960)
    yield _chart("Commitment", commitment_heatmap(system, schedule, hour), height)
    yield _chart(inertia_title(system), inertia_stack(system, schedule, hour), 270)
    if system.has_one_frequency:
        trajectories = frequency_trajectories(system, schedule, hour)
        binding = review.events.binding[hour - 1]
        after = f"if {binding.name}" if binding.event else "after the loss"
        yield _chart(f"Frequency {after} in {when}", trajectories, 380)
    if len(system.products) > 1:
        yield _chart("Mean response held", response_held(review, hour), 260)
    if system.stores:
        yield _chart("The stores' levels", store_levels(review, hour), 260)
    yield _chart("Load and available wind", load_and_wind(system, hour), 260)
    yield _chart("Mean dispatch and reserve", dispatch_stack(review, hour), 320)
    if system.grid.own_lines:
        yield _chart(f"Worst line loading in {when}", network_diagram(review, hour), 400)


def _tables(review: Review) -> Iterable[str]:
    heading = f"Through the day: {hours_meaning(review.system).lower()}"
    yield _section(heading, _table(hours_table(review)))
    if review.system.has_one_frequency:
        yield _section("Binding events, and the mean response held", _table(events_table(review)))
        scenarios = scenarios_table(review, None)
        scenarios = scenarios[scenarios["State"] != "Within limits"]
        if len(scenarios):
            heading = "Scenarios waived or over a limit: the day's largest values"
            yield _section(heading, _table(scenarios))
    if review.has_line_limits:
        lines = lines_table(review, None)
        shown = max(_MOST_ROWS, int((lines["State"] == "Overloaded").sum()))
        yield _section("The fullest lines", _table(lines.head(shown)))
    settings = "".join(
        f"<div><dt>{escape(setting.label)}</dt><dd>{escape(_setting(name, value))}</dd></div>"
        for name, value in review.system.settings.to_dict().items()
        if (setting := SETTINGS[name]).name not in {"name", "format_version"}
    )
    yield _section("Settings", f"<dl>{settings}</dl>")


def _checks(outcome: Verification) -> str:
    rows = [(check.name, check.state, "; ".join(check.details)) for check in outcome.checks]
    table = _table(pd.DataFrame(rows, columns=["Check", "Outcome", "Detail"]))
    return _section("Independent check", table if rows else f"<p>{escape(outcome.headline)}</p>")


def _setting(name: str, value: object) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, int | float):
        return f"{value:,.10g} {SETTINGS[name].unit}"
    return str(value or SETTINGS[name].unset or "none")


def _section(title: str, content: str, *, whole: bool = True) -> str:
    return f'<section class="{"whole" * whole}"><h2>{escape(title)}</h2>{content}</section>'


def _chart(title: str, figure: theme.Figure, height: int) -> str:
    figure["layout"] |= {"width": _WIDTH_PX, "height": height}
    data = escape(json.dumps(figure, separators=(",", ":"), allow_nan=False))
    holder = f'<div role="img" aria-label="{escape(title)}" data-figure="{data}"></div>'
    return _section(title, f"{holder}<noscript>Allow scripts to see this chart.</noscript>")


def _table(table: pd.DataFrame) -> str:
    kinds = [' class="number"' * pd.api.types.is_numeric_dtype(kind) for kind in table.dtypes]
    columns = list(zip(table.columns, kinds, strict=True))
    head = "".join(f"<th{kind}>{escape(name)}</th>" for name, kind in columns)
    rows = (
        "".join(f"<td{kind}>{_cell(row[name], name)}</td>" for name, kind in columns)
        for row in table.to_dict("records")
    )
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


def _cell(value: str | float, heading: str) -> str:
    if isinstance(value, str):
        return escape(value)
    if math.isfinite(value):
        return f"{value:z,.{decimals(heading)}f}"
    return "" if math.isnan(value) else endless(heading)
