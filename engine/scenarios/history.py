"""Past forecasts beside what then blew, read from a user's table and fitted to a case."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.arrays import Floats
from engine.case import Case, CaseError, Fault, read_cells
from engine.case.faults import abridged, file_error, listed
from engine.case.schema import TOTAL
from engine.scenarios import forecast_errors, tables
from engine.scenarios.forecast import farm_faults

FEWEST_ROWS = 24
_METERING = 0.05
"""A meter may read this share of capacity below zero or above capacity."""
_KINDS = ("forecast", "actual")
_UNIT = re.compile(r"\s*[(\[]MW[)\]]$|[ _]MW$", re.IGNORECASE)
_KIND_LAST = re.compile(r"(?P<farm>.*?)[ _:.-]*(?P<kind>forecast|actual)", re.IGNORECASE)
_KIND_FIRST = re.compile(r"(?P<kind>forecast|actual)[ _:.-]+(?P<farm>.+)", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class History:
    """MW by the file's row, in time order, as a total or by farm. A blank is NaN."""

    name: str
    forecast: pd.DataFrame
    actual: pd.DataFrame
    elapsed_h: Floats | None
    """Each row's time from the first, where the file tells it."""
    notes: tuple[str, ...] = ()

    def fit(
        self, case: Case, shares: Floats, columns: list[str]
    ) -> tuple[forecast_errors.Errors, list[str]]:
        """The errors around a forecast in shares of capacity, and an account of the fit."""
        past, actual = self._shares(case, columns)
        whole = ~np.isnan(past + actual).any(axis=1)
        notes, times_h = list(self.notes), self.elapsed_h
        if times_h is None:
            minutes = case.settings.step_minutes
            times_h = np.arange(len(past)) * minutes / 60
            notes.append(f"{self.name}: the rows are taken as in order, {minutes:g} min apart.")
        if not whole.all():
            notes.append(f"{self.name}: rows with a blank are left out ({(~whole).sum():,}).")
        past, actual, gaps_h = past[whole], actual[whole], np.diff(times_h[whole]).round(6)
        if len(past) < FEWEST_ROWS:
            cause = f"a fit needs {FEWEST_ROWS} complete rows, and it has {len(past)}"
            raise file_error(self.name, cause)
        row_h = float(pd.Series(gaps_h).mode()[0])
        model = forecast_errors.from_history(
            shares, past, actual, np.flatnonzero(gaps_h == row_h) + 1, row_h
        )
        error = actual - past
        found = (
            f"Fitted to {len(past):,} rows: bias {error.mean():+.1%} and spread "
            f"{error.std(axis=0).mean():.1%} of capacity, hour correlation "
            f"{model.hour_correlation:.2f}"
        )
        if past.shape[1] > 1:
            pairs = model.between[np.triu_indices(past.shape[1], 1)]
            found += f", farm correlation {pairs.mean():.2f} on average"
        elif len(columns) > 1:
            notes.append("The history is one total, so all farms err together.")
        return model, [f"{found}.", *notes]

    def _shares(self, case: Case, columns: list[str]) -> list[Floats]:
        """The forecast and the actual, as a total if either they or `columns` are one."""
        own = list(self.forecast.columns)
        if own != [TOTAL] and (faults := [*farm_faults(self.name, own, [*case.wind_farms.index])]):
            raise CaseError(faults)
        both = [self.forecast, self.actual]
        if faults := [*self._out_of_range(tables.capacity_of(case, own))]:
            raise CaseError(faults)
        if [TOTAL] in (own, columns):
            columns = [TOTAL]
            both = [mw.sum(axis=1, skipna=False).to_frame(TOTAL) for mw in both]
        return [mw[columns].to_numpy() / tables.capacity_of(case, columns) for mw in both]

    def _out_of_range(self, capacity: Floats) -> Iterator[Fault]:
        for kind, table in zip(_KINDS, (self.forecast, self.actual), strict=True):
            for farm, most in zip(table.columns, capacity, strict=True):
                wrong = table[farm][(table[farm] / most - 0.5).abs() > 0.5 + _METERING]
                if len(wrong):
                    more = f", as do {len(wrong) - 1:,} more" if len(wrong) > 1 else ""
                    cause = f"{wrong.iloc[0]:g} MW lies outside 0 to the capacity of {most:g} MW"
                    yield Fault(self.name, int(wrong.index[0]), f"{farm} {kind}", cause + more)


def stored_history(case: Case) -> History | None:
    """The case's own errors, if it has enough from other dates than its own."""
    rows = case.table("wind_history").dropna()
    times = pd.to_datetime(rows.index, format="ISO8601", utc=True)
    if (clock := case.settings.clock) and clock.dated:
        own = {f"{clock.wall(step):%Y-%m-%d}" for step in case.hours.index}
        other = ~rows.index.str[:10].isin(own)
        rows, times = rows[other], times[other]
    if len(rows) < FEWEST_ROWS:
        return None
    order = times.argsort()
    elapsed_h = np.asarray((times[order] - times.min()) / pd.Timedelta(hours=1), dtype=np.float64)
    # The farms may have changed since, so what lies beyond them is no fault here.
    mw = rows.iloc[order].reset_index(drop=True).clip(0, case.wind_farms["capacity_mw"].sum())
    forecast, actual = (mw[f"{kind}_mw"].to_frame(TOTAL) for kind in _KINDS)
    return History("The stored errors", forecast, actual, elapsed_h)


def read_history(name: str, data: bytes) -> History:
    """Read columns `forecast` and `actual`, or such a pair for each farm; raise CaseError."""
    cells, notes = read_cells(name, data)
    cells, elapsed_h = _in_time_order(cells)
    found: dict[str, dict[str, pd.Series[float]]] = {kind: {} for kind in _KINDS}
    faults, unused = [], []
    for heading, column in cells.items():
        bare = _UNIT.sub("", str(heading))
        if not (match := _KIND_LAST.fullmatch(bare) or _KIND_FIRST.fullmatch(bare)):
            unused.append(f"'{heading}'")
            continue
        kind, farm = match["kind"].lower(), match["farm"]
        farm = TOTAL if farm.lower() in {"", TOTAL} else farm
        if farm in found[kind]:
            faults.append(Fault(name, None, str(heading), f"is a second {kind} of '{farm}'"))
        found[kind][farm] = pd.to_numeric(column, errors="coerce").astype(float)
        text = column[found[kind][farm].isna() & column.notna() & (column != "")]
        wrong = (
            Fault(name, row, str(heading), f"'{cell}' is not a number")
            for row, cell in zip(text.index, text, strict=True)
        )
        faults += abridged(wrong, len(text))
    for kind, other in (_KINDS, _KINDS[::-1]):
        if alone := [farm for farm in found[kind] if farm not in found[other]]:
            faults.append(Fault(name, None, None, f"has no {other} column for {listed(alone)}"))
    if not any(found.values()):
        cause = "needs columns 'forecast' and 'actual', or 'FARM forecast' and 'FARM actual'"
        faults.append(Fault(name, None, None, f"{cause}; it has {listed(unused)}"))
    if faults:
        raise CaseError(faults)
    if unused:
        notes = (*notes, f"{name}: no use is made of {listed(unused)}.")
    forecast, actual = (pd.DataFrame(found[kind]) for kind in _KINDS)
    return History(name, forecast, actual[forecast.columns], elapsed_h, tuple(notes))


def _in_time_order(cells: pd.DataFrame) -> tuple[pd.DataFrame, Floats | None]:
    """Sort by, and drop, the column of times."""
    if "time" in cells:
        times = pd.to_datetime(
            cells["time"].astype(str), format="ISO8601", errors="coerce", utc=True
        )
        hours = (times - times.min()).dt.total_seconds() / 3600
        # Local times repeat once a year. More than that, and these are dates alone.
        if hours.notna().all() and hours.duplicated().mean() < 0.1:
            hours = hours.sort_values(kind="stable")
            return cells.loc[hours.index].drop(columns="time"), np.asarray(hours, dtype=np.float64)
    return cells, None
