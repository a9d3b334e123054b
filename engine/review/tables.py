"""A solved day as tables, for the page, the workbook and the report alike.

A heading ends in its unit. A drop without bound is ``inf``, and a value that does not apply is NaN.
"""

from __future__ import annotations

import numpy as np
import pandas as pd

from engine.arrays import Floats
from engine.review.fleet import Fleet
from engine.review.inertia import inertia_balance
from engine.review.margins import broken, margins
from engine.review.review import Review
from engine.review.wording import hour_spans, period

_DECIMALS = {"(Hz)": 3, "(Hz/s)": 3, "(GW·s)": 2, "(%)": 1}


def decimals(heading: str) -> int:
    """How many decimals a reader needs in this column."""
    return _DECIMALS.get(heading.rpartition(" ")[2], 0)


def hours_table(review: Review, scenario: int | None = None) -> pd.DataFrame:
    """Each hour in one scenario; or mean powers, with the worst figures that are not waived."""
    system, schedule = review.system, review.schedule
    dispatch, balance = schedule.dispatch, inertia_balance(system, schedule)
    table = {
        period(system.settings).capitalize(): np.arange(1, system.hours + 1),
        "Load (MW)": review.mean(system.load_mw, scenario),
        "Wind used (MW)": review.mean(dispatch.wind_mw.sum(axis=2), scenario),
        "Reserve (MW)": review.mean(schedule.frequency.reserve_mw, scenario),
        "Units on": schedule.commitment.sum().to_numpy(),
        "Inertia (GW·s)": schedule.inertia_mws / 1000,
        "Virtual (GW·s)": balance.by_source["Virtual"] / 1000,
    }
    for margin in margins(system, schedule):
        values = margin.by_hour if scenario is None else margin.values[scenario]
        table[f"{margin.name} ({margin.unit})"] = values
    if review.has_line_limits:
        table["Fullest line (%)"] = 100 * review.loading(scenario).max(axis=1)
    table["Curtailed (MW)"] = review.mean(dispatch.curtailed_mw, scenario)
    table["Shed (MW)"] = review.mean(dispatch.shed_mw, scenario)
    return pd.DataFrame(table)


def units_table(review: Review, hour: int, scenario: int | None = None) -> pd.DataFrame:
    """Each scheduled device in one hour (from 1), with the hours in which it gives inertia."""
    t, settings = hour - 1, review.system.settings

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
            "Inertia (MW·s)": fleet.inertia_mws[t],
            "Gives inertia in": [hour_spans(row, settings) if row.any() else "" for row in giving],
        }
        return pd.DataFrame(table)

    table = pd.concat(map(rows, review.scheduled), ignore_index=True)
    return table.drop(columns=["Bus"] if review.case.buses.empty else [])


def lines_table(review: Review, hour: int | None, scenario: int | None = None) -> pd.DataFrame:
    """Each line in one hour or in its own fullest, the fullest line first."""
    grid, lines = review.system.grid, review.case.lines
    peak, each = review.peak_flow_mw(scenario), np.arange(len(lines))
    t = peak.round(3).argmax(axis=0) if hour is None else np.full(len(lines), hour - 1)
    limited = np.isfinite(grid.limit_mw)
    loading = review.loading(scenario)[t, each]
    state = np.where(loading.round(3) >= 1, "At limit", "")
    table = {
        "Line": grid.line_names,
        "From": lines["from_bus"].tolist(),
        "To": lines["to_bus"].tolist(),
        period(review.system.settings).capitalize(): t + 1,
        "Flow (MW)": review.mean(review.flows_mw[:, t, each], scenario),
        "Peak flow (MW)": peak[t, each],
        "Limit (MW)": np.where(limited, grid.limit_mw, np.nan),
        "Peak loading (%)": np.where(limited, 100 * loading, np.nan),
        "State": np.where(review.overloaded(scenario)[t, each], "Overloaded", state).tolist(),
    }
    return pd.DataFrame(table).sort_values("Peak loading (%)", ascending=False, kind="stable")


def scenarios_table(review: Review, hour: int | None) -> pd.DataFrame:
    """Each scenario in one hour, or the largest value of each column over the day."""
    system, schedule = review.system, review.schedule
    span = slice(None) if hour is None else slice(hour - 1, hour)
    waived = schedule.waived[:, span]
    outside = broken(system, schedule)[:, span]
    states = [(outside & ~waived).any(axis=1), outside.any(axis=1), waived.any(axis=1)]

    def largest(values: Floats) -> Floats:
        return values[:, span].max(axis=1)

    def if_dispatched(values: Floats) -> Floats:
        return np.where(review.kept, largest(values), np.nan)

    words = ["Over a limit", "Waived, over a limit", "Waived"]
    return pd.DataFrame(
        {
            "Scenario": system.scenario_names,
            "State": np.select(states, words, "Within limits").tolist(),
            "Probability (%)": 100 * system.probability,
            "Wind (MW)": largest(system.wind_mw.sum(axis=2)),
            "Loss (MW)": largest(schedule.frequency.disturbance_mw),
            "Reserve (MW)": if_dispatched(schedule.frequency.reserve_mw),
            **{f"{m.name} ({m.unit})": largest(m.values) for m in margins(system, schedule)},
            "Curtailed (MW)": if_dispatched(schedule.dispatch.curtailed_mw),
            "Shed (MW)": if_dispatched(schedule.dispatch.shed_mw),
        }
    )
