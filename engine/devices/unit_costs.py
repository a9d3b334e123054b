"""What running and starting cost, from the units table and the two that may refine it."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from engine.arrays import Floats, Ints
from engine.case.durations import steps


class RunningCosts:
    """Per step: ``no_load`` + ``energy`` × output, plus a dearer price above each kink."""

    def __init__(self, units: pd.DataFrame, curves: pd.DataFrame, step_h: float) -> None:
        self.energy: Floats = units["energy_cost"].to_numpy(dtype=float) * step_h
        self.no_load: Floats = units["no_load_cost"].to_numpy(dtype=float) * step_h
        kinks: list[tuple[int, float, float]] = []
        for unit, (mw, cost_per_h) in _by_unit(units, curves, "output_mw", "cost_per_h"):
            cost = cost_per_h * step_h
            slope = np.diff(cost) / np.diff(mw) if len(mw) > 1 else np.zeros(1)
            self.energy[unit], self.no_load[unit] = slope[0], cost[0] - slope[0] * mw[0]
            rises = zip(mw[1:], np.diff(slope), strict=False)
            kinks += [(unit, at_mw, rise) for at_mw, rise in rises if rise > 0]
        table = np.array(kinks, dtype=float).reshape(-1, 3)
        self.kink_unit = table[:, 0].astype(np.intp)
        self.kink_mw, self.kink_rise = table[:, 1], table[:, 2]
        nth = np.arange(len(table)) - np.searchsorted(self.kink_unit, self.kink_unit)
        self._layers = np.zeros((2, nth.max(initial=-1) + 1, len(units)))
        """The MW and the rise of every unit's first kink, of every unit's second, and so on."""
        self._layers[0] = np.inf
        self._layers[:, nth, self.kink_unit] = self.kink_mw, self.kink_rise
        self.segment_extra: Floats = self._layers[1].cumsum(axis=0)[nth, self.kink_unit]
        """By kink: how much more than ``energy`` a MW costs from there to the next."""
        ends_mw = np.vstack([self._layers[0], np.full(len(units), np.inf)])
        self.segment_end_mw: Floats = ends_mw[nth + 1, self.kink_unit]

    @property
    def dearest(self) -> Floats:
        """Each unit's price for its last MW."""
        return self.energy + np.bincount(self.kink_unit, self.kink_rise, len(self.energy))

    def of_output(self, output_mw: Floats) -> Floats:
        """The cost of outputs, with units on the last axis, no-load apart."""
        cost = output_mw * self.energy
        for kink_mw, rise in zip(*self._layers, strict=True):
            cost += np.maximum(output_mw - kink_mw, 0.0) * rise
        return cost

    def wanted_mw(self, price: Floats, p_max_mw: Floats) -> Floats:
        """The output at which each unit's own price first reaches this one."""
        wanted_mw = np.where(price > self.energy, p_max_mw, 0.0)
        owns = self.energy + self._layers[1].cumsum(axis=0)
        for kink_mw, own in zip(self._layers[0], owns, strict=True):
            np.minimum(wanted_mw, kink_mw, out=wanted_mw, where=price <= own)
        return wanted_mw


class StartCosts:
    """A start costs ``cold``, less a saving if it is matched with a stop shortly before.

    A *match* is a unit and a time off, or else a unit and its stop before the day.
    """

    def __init__(
        self,
        units: pd.DataFrame,
        by_time_off: pd.DataFrame,
        step_h: float,
        min_down: Ints,
        hours: int,
    ) -> None:
        self.cold: Floats = units["startup_cost"].to_numpy(dtype=float, copy=True)
        initial_h, step = units["initial_h"].to_numpy(dtype=float), np.arange(hours)
        matches: list[tuple[int, int]] = []
        savings: list[Floats] = []
        for unit, (off_h, cost) in _by_unit(units, by_time_off, "off_h", "cost"):
            self.cold[unit] = cost[-1]
            by_lag = (step[:, None] < steps(off_h[1:], step_h)) @ np.diff(cost)
            for lag in np.flatnonzero((by_lag > 0) & (step >= min_down[unit])).tolist():
                matches.append((unit, lag))
                savings.append(by_lag[lag] * (step >= lag))
            if initial_h[unit] < 0:
                first = (step[:, None] < steps(off_h[1:] + initial_h[unit], step_h)) @ np.diff(cost)
                if first.any():
                    matches.append((unit, 0))
                    savings.append(first)
        self.unit, self.lag = np.array(matches, dtype=np.intp).reshape(-1, 2).T
        """By match: the unit, and its steps off, or 0 for the stop before the day."""
        self.saving: Floats = np.array(savings).reshape(-1, hours).T
        """Hours of the start by matches."""

    def earned(self, start: Floats, stop: Floats) -> Floats:
        """Hours by matches: 1 where a start follows the stop."""
        hour = np.arange(len(start))[:, None]
        stopped = np.maximum.accumulate(np.where(stop > 0, hour, -1))
        lag = np.where(stopped < 0, 0, hour - stopped)
        return (
            (start > 0)[:, self.unit] & (lag[:, self.unit] == self.lag) & (self.saving > 0)
        ) * 1.0


def _by_unit(
    units: pd.DataFrame, table: pd.DataFrame, *columns: str
) -> Iterator[tuple[int, Floats]]:
    """In the units' order, each that has rows in the table, and some columns of those rows."""
    if not len(table):
        return iter(())
    rows = table.reset_index()
    unit = units.index.get_indexer(pd.Index(rows["unit"]))
    values = rows[list(columns)].to_numpy(dtype=float)
    return ((each, values[unit == each].T) for each in np.unique(unit).tolist())
