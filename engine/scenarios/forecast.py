"""The point forecast that scenarios are drawn around."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.case import Case, CaseError, Fault, read_series
from engine.case.faults import abridged, file_error, likely, listed
from engine.case.hour_ranges import hours_text
from engine.case.schema import ROUNDING_MW, TOTAL
from engine.scenarios import tables


@dataclass(frozen=True, eq=False)
class Forecast:
    """Wind in MW by hour, as a total or by farm, with the notes on reading it."""

    mw: pd.DataFrame
    notes: tuple[str, ...] = ()


def own_forecast(case: Case) -> Forecast:
    """The mean of the case's wind."""
    mean = np.tensordot(tables.probabilities(case), tables.wind_of(case), axes=1)
    return Forecast(pd.DataFrame(mean, case.hours.index, case.wind.columns))


def read_forecast(case: Case, name: str, data: bytes) -> Forecast:
    """Read a table of the case's hours; raise CaseError with every fault."""
    tables.check_has_farms(case)
    farms, step_minutes = list(case.wind_farms.index), case.settings.step_minutes
    mw, notes = read_series(
        name, data, table="wind", names=farms, step_minutes=step_minutes, clock=case.settings.clock
    )
    if "scenario" in mw.index.names:
        if (count := mw.index.get_level_values("scenario").nunique()) > 1:
            raise file_error(name, f"holds {count:,} scenarios, and a point forecast is one")
        mw = mw.droplevel("scenario")
    if mw.shape[1] == 1 and mw.columns[0] not in [*farms, TOTAL]:
        notes = (*notes, f"{name}: the one column, '{mw.columns[0]}', is taken as the total.")
        mw = mw.set_axis([TOTAL], axis=1)
    columns = [TOTAL] if list(mw.columns) == [TOTAL] else farms
    faults = [*farm_faults(name, list(mw.columns), columns), *_hour_faults(name, mw, case)]
    if faults := faults or list(_capacity_faults(name, mw, case)):
        raise CaseError(faults)
    return Forecast(mw.loc[case.hours.index, columns], tuple(notes))


def farm_faults(name: str, given: Sequence[str], farms: Sequence[str]) -> Iterator[Fault]:
    """Say where a file's farms are not the case's."""
    unknown = [farm for farm in given if farm not in farms]
    causes = (f"'{farm}' is not one of the case's farms{likely(farm, farms)}" for farm in unknown)
    yield from abridged((Fault(name, None, None, cause) for cause in causes), len(unknown))
    if missing := [farm for farm in farms if farm not in given]:
        yield Fault(name, None, None, f"has nothing for {listed(missing)}; give all, or a total")


def _hour_faults(name: str, mw: pd.DataFrame, case: Case) -> Iterator[Fault]:
    day = case.hours.index
    wrong = {
        "has no row for {}": day.difference(mw.index),
        f"has {{}}, past the case's last, {len(day)}": mw.index.difference(day),
        "has {} twice": mw.index[mw.index.duplicated()].unique(),
    }
    for cause, hours in wrong.items():
        if len(hours):
            yield Fault(name, None, "hour", cause.format(hours_text(sorted(hours))))


def _capacity_faults(name: str, mw: pd.DataFrame, case: Case) -> Iterator[Fault]:
    for column, most in zip(mw.columns, tables.capacity_of(case, list(mw.columns)), strict=True):
        if hours := sorted(mw.index[mw[column] > most + ROUNDING_MW + 1e-9]):
            cause = f"is above the capacity of {most:g} MW in {hours_text(hours)}"
            yield Fault(name, None, column, cause)
