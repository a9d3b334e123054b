"""The errors that past days' forecasts of the total wind had, laid on this day's forecast."""

from __future__ import annotations

import numpy as np
import pandas as pd

from engine.arrays import Floats
from engine.case import Case
from engine.scenarios import tables

_DAY = pd.Timedelta(days=1)
_BISECTIONS = 40


def past_errors_mw(case: Case) -> Floats:
    """Actual less forecast, by whole past day and step. The case's own date is left out."""
    history, steps = case.table("wind_history").dropna(), len(case.hours)
    if len(history) < 2:
        return np.zeros((0, steps))
    # Errors follow the time of day, so an offset from UTC is set aside.
    times = pd.to_datetime(history.index.str[:16], format="ISO8601", errors="coerce")
    error = pd.Series((history.actual_mw - history.forecast_mw).to_numpy(), times)
    error = error[error.index.notna()].groupby(level=0).mean()
    if len(error) < 2:
        return np.zeros((0, steps))
    rows = pd.DatetimeIndex(error.index)
    spacing, step = (
        rows.to_series().diff().median(),
        pd.Timedelta(minutes=case.settings.step_minutes),
    )
    clock = case.settings.clock
    opening = (
        pd.Timedelta(hours=clock.first.hour, minutes=clock.first.minute) if clock else 0 * _DAY
    )
    apart = max(round(steps * step / _DAY), 1) * _DAY
    days = pd.date_range(rows[0].normalize(), rows[-1], freq=apart)
    days = days[days != pd.Timestamp(clock.date)] if clock and clock.date else days
    # A step takes the mean of the rows within it, or the row that it lies in.
    parts = max(round(step / spacing), 1)
    within = pd.to_timedelta(np.arange(steps * parts) * (step / parts) + opening)
    wanted = pd.DatetimeIndex((days.to_numpy()[:, None] + within.to_numpy()).ravel())
    found = error.reindex(wanted, method="ffill", tolerance=0.99 * spacing).to_numpy()
    by_day = found.reshape(len(days), steps, parts).mean(axis=2)
    return by_day[~np.isnan(by_day).any(axis=1)]


def forecast_mw(case: Case, errors_mw: Floats) -> Floats:
    """The total that ``hours`` gives; else the one that these errors take to the case's mean."""
    capacity_mw = float(case.wind_farms["capacity_mw"].sum())
    mean_mw = tables.probabilities(case) @ tables.wind_of(case).sum(axis=2)
    low, high = np.zeros(len(mean_mw)), np.full(len(mean_mw), capacity_mw)
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        under = (middle + errors_mw).clip(0, capacity_mw).mean(axis=0) < mean_mw
        low, high = np.where(under, middle, low), np.where(under, high, middle)
    given_mw = case.hours["wind_forecast_mw"].to_numpy(dtype=float)
    return np.where(np.isnan(given_mw), high, given_mw)


def with_past_errors(case: Case) -> Floats:
    """The total wind, by past day and step, if this day's forecast erred as that day's did."""
    errors_mw = past_errors_mw(case)
    if not len(errors_mw) or case.wind_farms.empty:
        return errors_mw[:0]
    return (forecast_mw(case, errors_mw) + errors_mw).clip(0, case.wind_farms["capacity_mw"].sum())
