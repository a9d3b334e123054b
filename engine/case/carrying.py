"""A case's hourly tables, carried onto the steps of another day."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pandas as pd

from engine.case import assumptions
from engine.case.case import Case
from engine.case.faults import file_error, listed
from engine.case.reading.timing.labels import DAY
from engine.case.schema import TABLES
from engine.case.times import Clock, minutes_of, wall_clock

HOURLY = {
    "renewable_output": "the other plants' output",
    "renewable_minimum": "their least output",
    "unit_hours": "the units' hourly limits and prices",
    "link_hours": "the links' hourly limits and prices",
    "line_hours": "the lines' hourly limits",
}
"""What people call the tables that change by the hour, beside the load and the wind."""


def clock_of(case: Case) -> Clock:
    """Its own, or else one that starts at midnight."""
    midnight = Clock(wall_clock(0, dated=False), False, None, case.settings.step_minutes)
    return case.settings.clock or midnight


def steps_of_day(clock: Clock, name: str) -> int:
    """How many there are from its midnight to the next. Raises CaseError, for what has `name`."""
    step = clock.step_minutes
    minutes = DAY - sum(by for at, by in clock.changes if clock.wall(at).date() == clock.date)
    if minutes % step:
        cause = f"its steps of {step:g} min do not make up a day of {minutes / 60:g} hours"
        raise file_error(name, cause)
    return int(minutes // step)


def carried_onto(
    case: Case, clock: Clock, steps: int, fresh: Collection[str]
) -> tuple[dict[str, pd.DataFrame], dict[str, str]]:
    """The hourly tables on these steps, and by subject what they take from another date.

    The `fresh` tables are about to be replaced, so nothing is said of them.
    """
    same = _same_times(case, clock, steps)
    ahead, own = 0, clock_of(case)
    if any(same) and clock.offset_min is not None and own.offset_min is not None:
        ahead = clock.offset_min - own.offset_min  # one day on two clocks
    nearest = _nearest_times(
        case, replace(clock, first=clock.first - timedelta(minutes=ahead)), steps
    )
    if in_order := not case.settings.clock and steps == len(case.hours):  # it has no times to go by
        nearest = list(case.hours.index)
    tables = carried(case, [step or like for step, like in zip(same, nearest, strict=True)])
    if own.dated and clock.dated and len(case.unit_status):  # an outage has its date
        tables["unit_status"] = carried(case, same)["unit_status"]
    how = "step for step" if in_order and clock.label(1) != "00:00" else "by the time of day"
    return tables, _reused(case, fresh, same, how)


def carried(case: Case, sources: Sequence[int | None]) -> dict[str, pd.DataFrame]:
    """Every table that has hours, with each new step's rows taken from its step in `sources`."""
    pairs = [(source, step) for step, source in enumerate(sources, 1) if source]
    steps = pd.DataFrame(pairs, columns=["hour", "\0new"], dtype=int)
    tables = {}
    for name, table in TABLES.items():
        if "hour" in table.keys and (frame := case.table(name)).size:
            rows = frame.reset_index().merge(steps, on="hour")
            rows["hour"] = rows.pop("\0new")
            tables[name] = rows.set_index(frame.index.names)
    return tables


def expected_load(case: Case) -> pd.DataFrame:
    """By hour, over the scenarios if it has any."""
    if "scenario" not in (load := case.load).index.names:
        return load
    weights = case.scenarios["probability"] / case.scenarios["probability"].sum()
    return load.mul(weights, axis=0, level="scenario").groupby("hour").sum()


def spread(total_mw: pd.Series[float], like: pd.DataFrame) -> pd.DataFrame:
    """A total in the columns of another table, by their shares of its energy."""
    energy = like.sum().to_numpy(dtype=float) + 1e-12
    mw = np.outer(total_mw, energy / energy.sum())
    return pd.DataFrame(mw, total_mw.index, like.columns).round(4)


def _same_times(case: Case, clock: Clock, steps: int) -> list[int | None]:
    """For each step, the case's step of that very date and time, if it has one."""
    own = clock_of(case)
    if not (own.dated and clock.dated):
        return [None] * steps
    if own.offset_min is not None and clock.offset_min is not None:
        apart = minutes_of(clock.first) - clock.offset_min - minutes_of(own.first) + own.offset_min
    elif (own.first, own.changes) == (clock.first, clock.changes):
        apart = 0
    else:
        at = {own.wall(step): step for step in case.hours.index}
        return [at.get(clock.wall(step + 1)) for step in range(steps)]
    found = (int(apart // own.step_minutes) + step + 1 for step in range(steps))
    return [step if 1 <= step <= len(case.hours) else None for step in found]


def _nearest_times(case: Case, clock: Clock, steps: int) -> list[int]:
    """For each step, the case's first that is nearest in the time of day."""
    own = np.array([minutes_of(clock_of(case).wall(step)) for step in case.hours.index])
    wanted = np.array([minutes_of(clock.wall(step + 1)) for step in range(steps)])
    apart = np.abs((wanted[:, None] - own + DAY / 2) % DAY - DAY / 2)
    return [int(at) + 1 for at in apart.argmin(axis=1)]


def _reused(
    system: Case, fresh: Collection[str], same: list[int | None], how: str
) -> dict[str, str]:
    """What the new day takes from another date."""
    own = clock_of(system)
    if all(same):
        return {}
    origin = f"that of {own.date_text}" if own.dated else "the system's own"
    again = f"{origin}, used again {how}"
    said = {}
    if "load" not in fresh:
        said[assumptions.LOAD] = f"No load forecast was given, so the load is {again}."
    if "wind" not in fresh and len(system.wind_farms):
        said[assumptions.WIND] = f"No wind forecast was given, so the wind is {again}."
    hourly = [what for table, what in HOURLY.items() if system.table(table).size]
    if system.hours.drop(columns="wind_forecast_mw").notna().any(axis=None):
        hourly.append("the settings of single hours")
    fixed = system.unit_status.reset_index()
    if len(fixed) and not own.dated:
        hourly.append(f"the fixed hours of {listed(list(fixed['unit'].unique()))}")
    texts = [f"Taken from the system {how}: {listed(hourly)}."] * bool(hourly)
    if (hourly or said) and (hours := len(system.hours) * own.step_minutes / 60) < 23:
        texts.append(f"The system has only {hours:g} h, so its nearest stands in for any other.")
    if own.dated and len(lapsed := fixed["unit"][~fixed["hour"].isin(same)].unique()):
        texts.append(f"The hours fixed on {own.date_text} have lapsed for {listed(list(lapsed))}.")
    return said | {assumptions.HOURLY: " ".join(texts)}
