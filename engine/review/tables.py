"""A solved day as tables, for the page, the workbook and the report alike.

A heading ends in its unit. A drop past load shedding is ``inf``, as is a RoCoF without bound. A
value that does not apply is NaN.
"""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from engine.arrays import Floats, Ints
from engine.case import Settings
from engine.results.prices import INTACT
from engine.review.events import AT_LIMIT
from engine.review.fleet import Fleet
from engine.review.inertia import inertia_balance
from engine.review.line_loading import Loading
from engine.review.margins import broken
from engine.review.review import Review
from engine.review.wording import PAST_SHEDDING, hour_label, hour_spans, period
from engine.system import System

_DECIMALS = {"(Hz)": 3, "(Hz/s)": 3, "(GW·s)": 2, "(%)": 1}


def decimals(heading: str) -> int:
    """How many decimals a reader needs in this column."""
    return _DECIMALS.get(heading.rpartition(" ")[2], 0)


def endless(heading: str) -> str:
    """What ``inf`` stands for in this column."""
    return PAST_SHEDDING if heading.endswith("(Hz)") else "no bound"


def when(settings: Settings, hours: Ints) -> dict[str, Any]:
    """The columns that say which steps (from 1) are meant: their numbers, and any clock times."""
    clock = settings.clock
    times = {"Time": [clock.label(hour) for hour in hours.tolist()]} if clock else {}
    return {period(settings).capitalize(): hours, **times}


def priced(heading: str, settings: Settings) -> str:
    """A heading with the currency, if there is one."""
    return f"{heading} ({settings.currency})" if settings.currency else heading


def hours_table(review: Review, scenario: int | None = None) -> pd.DataFrame:
    """Each hour in one scenario; or mean powers, with the worst figures that are not waived."""
    system, schedule = review.system, review.schedule
    dispatch = schedule.dispatch
    table = {
        **when(system.settings, np.arange(1, system.hours + 1)),
        "Load (MW)": review.mean(system.load_mw, scenario),
        "Wind used (MW)": review.mean(dispatch.wind_mw.sum(axis=2), scenario),
        "Reserve (MW)": review.mean(schedule.frequency.reserve_mw, scenario),
        "Units on": schedule.commitment.sum().to_numpy(),
    }
    if system.has_one_frequency:
        table["Inertia (GW·s)"] = schedule.inertia_mws / 1000
        table["Virtual (GW·s)"] = inertia_balance(system, schedule).by_source["Virtual"] / 1000
    for margin in review.margins:
        values = margin.by_hour if scenario is None else margin.values[scenario]
        table[f"{margin.name} ({margin.unit})"] = margin.capped(values)
    if review.has_line_limits:
        table["Line loading (%)"] = 100 * review.loading(scenario).share.max(axis=1)
    table["Curtailed (MW)"] = review.mean(dispatch.curtailed_mw, scenario)
    table["Shed (MW)"] = review.mean(dispatch.shed_mw, scenario)
    return pd.DataFrame(table)


def hours_meaning(system: System) -> str:
    """What that table holds, over all scenarios."""
    return "Mean power" + ", and the worst figures that are not waived" * system.has_one_frequency


def hour_headings(system: System) -> list[int | str]:
    """Over a table with a column for each step."""
    hours = range(1, system.hours + 1)
    return [hour_label(hour, system.settings) if system.settings.clock else hour for hour in hours]


def security_cost(review: Review) -> Floats:
    """By hour, what is expected to be paid for response and for virtual inertia."""
    system, schedule = review.system, review.schedule
    weight, decisions = system.probability * review.kept, system.decisions(schedule.status)
    cost = np.zeros(system.hours)
    for device in (fleet.device for fleet in review.fleets):
        held_mw = system.holdings_mw(device, schedule.dispatch)
        cost += weight @ np.tensordot(held_mw, device.offers.cost, 2)
        for charge in (each for each in device.charges if each.part == "virtual_inertia"):
            cost += (decisions[charge.quantity] * charge.price).sum(axis=1)
    return cost


def events_table(review: Review, scenario: int | None = None) -> pd.DataFrame:
    """Each hour's binding event, and the response that is held: in one scenario, or the mean.

    It is empty with several synchronous areas.
    """
    if not review.system.has_one_frequency:
        return pd.DataFrame()
    system, binding = review.system, review.events.binding
    held = review.schedule.dispatch.holding_mw.items()
    return pd.DataFrame(
        {
            **when(system.settings, np.arange(1, system.hours + 1)),
            "Binding event": [each.name for each in binding],
            "Loss (MW)": [each.loss_mw for each in binding],
            "Against": [
                f"{each.limit.name} limit" if each.used >= AT_LIMIT else "No limit: it has room"
                for each in binding
            ],
            **{f"Held, {name} (MW)": review.mean(mw, scenario) for name, mw in held},
            priced("Cost of response and virtual inertia", system.settings): security_cost(review),
        }
    )


def holdings_table(review: Review) -> pd.DataFrame:
    """The mean of each offer that is ever taken, by hour."""
    system, rows = review.system, []
    for device in (fleet.device for fleet in review.fleets):
        held_mw = review.mean(system.holdings_mw(device, review.schedule.dispatch)).round(3) + 0.0
        rows += [
            [
                system.products.names[k],
                device.names[i] if device.ports else "(bought)",
                *held_mw[:, i, k],
            ]
            for i, k in np.argwhere(held_mw.any(axis=0))
        ]
    rows.sort(key=lambda row: system.products.names.index(row[0]))
    return pd.DataFrame(rows, columns=["product", "provider", *hour_headings(system)])


def units_table(review: Review, hour: int, scenario: int | None = None) -> pd.DataFrame:
    """Each scheduled device in one hour (from 1), with the hours in which it gives inertia."""
    t, settings, levels = hour - 1, review.system.settings, review.schedule.dispatch.level_mwh

    def rows(fleet: Fleet) -> pd.DataFrame:
        device = fleet.device
        giving = fleet.on.T if device.switch else fleet.inertia_mws.T > 0
        states = np.array(device.switch.states if device.switch else ("", ""))
        table = {
            "Name": device.names,
            "Kind": device.title,
            "Bus": review.case.buses.index[device.ports[0].bus] if len(review.case.buses) else "",
            "State": states[fleet.on[t].astype(int)].tolist(),
            "Output (MW)": review.mean(fleet.output_mw[:, t], scenario),
            "Capacity (MW)": device.capacity_mw,
            "Reserve (MW)": review.mean(fleet.reserve_mw[:, t], scenario),
            "Level (MWh)": review.mean(levels[:, t], scenario)
            if device is review.system.stores
            else np.nan,
            "Inertia (MW·s)": fleet.inertia_mws[t],
            "Gives inertia in": [hour_spans(row, settings) if row.any() else "" for row in giving],
        }
        return pd.DataFrame(table)

    table = pd.concat(map(rows, review.scheduled), ignore_index=True)
    absent = {"Bus": review.case.buses.empty, "Level (MWh)": not review.system.stores}
    return table.drop(columns=[heading for heading, gone in absent.items() if gone])


def lines_table(review: Review, hour: int | None, scenario: int | None = None) -> pd.DataFrame:
    """Each line in one hour or in its own fullest, the fullest line first."""
    grid, lines = review.system.grid, review.case.lines
    intact, after, each = (
        review.loading(scenario),
        review.outage_loading(scenario),
        np.arange(len(lines)),
    )
    fullness = np.maximum(intact.share, after.share if after else 0.0).round(5)
    t = np.lexsort((-intact.peak_mw.round(3), -fullness), axis=0)[0, each]
    t = t if hour is None else np.full(len(lines), hour - 1)

    def against(loading: Loading, headings: tuple[str, str, str]) -> dict[str, Floats]:
        limit_mw = np.where(np.isfinite(loading.limit_mw), loading.limit_mw, np.nan)[t, each]
        peak_mw = loading.peak_mw[t, each]
        share = peak_mw / np.where(limit_mw > 0, limit_mw, np.nan)
        return dict(zip(headings, (peak_mw, limit_mw, 100 * share), strict=True))

    table: dict[str, Any] = {
        "Line": lines.index.tolist(),
        "From": lines["from_bus"].tolist(),
        "To": lines["to_bus"].tolist(),
        **(when(review.system.settings, t + 1) if hour is None else {}),
        "Flow (MW)": review.mean(review.flows_mw[:, t, each], scenario),
        **against(intact, ("Peak flow (MW)", "Limit (MW)", "Peak loading (%)")),
    }
    if after:
        lost = after.outage[t, each].tolist()
        table["Worst outage"] = ["" if n == INTACT else grid.line_names[n] for n in lost]
        table |= against(after, ("After it (MW)", "Emergency (MW)", "Loading after it (%)"))
    over = (intact.overloaded | (after.overloaded if after else False))[t, each]
    full = fullness[t, each].round(3) >= 1
    table["State"] = np.select([over, full], ["Overloaded", "At limit"], "").tolist()
    order = np.lexsort((np.isinf(intact.limit_mw[t, each]), -fullness[t, each]))
    return pd.DataFrame(table).iloc[order]


def scenarios_table(review: Review, hour: int | None) -> pd.DataFrame:
    """Each scenario in one hour, or the largest value of each column over the day."""
    system, schedule = review.system, review.schedule
    span = slice(None) if hour is None else slice(hour - 1, hour)

    def largest(values: Floats) -> Floats:
        return values[:, span].max(axis=1)

    def if_dispatched(values: Floats) -> Floats:
        return np.where(review.kept, largest(values), np.nan)

    state, loss = {}, {}
    if system.has_one_frequency:
        state = {"State": _states(review, span)}
        loss = {"Loss (MW)": largest(schedule.frequency.disturbance_mw)}
    return pd.DataFrame(
        {
            "Scenario": system.scenario_names,
            **state,
            "Probability (%)": 100 * system.probability,
            "Wind (MW)": largest(system.wind_mw.sum(axis=2)),
            **loss,
            "Reserve (MW)": if_dispatched(schedule.frequency.reserve_mw),
            **{f"{m.name} ({m.unit})": largest(m.capped(m.values)) for m in review.margins},
            "Curtailed (MW)": if_dispatched(schedule.dispatch.curtailed_mw),
            "Shed (MW)": if_dispatched(schedule.dispatch.shed_mw),
        }
    )


def _states(review: Review, span: slice) -> list[str]:
    """How each scenario stands against the frequency limits in these hours."""
    waived = review.schedule.waived[:, span]
    outside = broken(review.system, review.schedule)[:, span]
    violated = np.any([margin.violated[:, span] for margin in review.margins], (0, 2))
    states = [violated, outside.any(axis=1), waived.any(axis=1)]
    words = ["Over a limit", "Waived, over a limit", "Waived"]
    return [*map(str, np.select(states, words, "Within limits"))]
