"""What running and starting cost, from the units table and the two that may refine it."""

from __future__ import annotations

import numpy as np
import pandas as pd

from engine.arrays import Floats
from engine.case.durations import steps


class RunningCosts:
    """Per step: ``no_load`` + ``energy`` × output, plus a dearer price above each kink."""

    def __init__(self, units: pd.DataFrame, curves: pd.DataFrame, step_h: float) -> None:
        self.energy: Floats = units["energy_cost"].to_numpy(dtype=float) * step_h
        self.no_load: Floats = units["no_load_cost"].to_numpy(dtype=float) * step_h
        kinks: list[tuple[int, float, float]] = []
        for name, curve in curves.reset_index().groupby("unit"):
            unit = list(units.index).index(name)
            mw, cost = curve["output_mw"].to_numpy(), curve["cost_per_h"].to_numpy() * step_h
            slope = np.diff(cost) / np.diff(mw) if len(mw) > 1 else np.zeros(1)
            self.energy[unit], self.no_load[unit] = slope[0], cost[0] - slope[0] * mw[0]
            rises = zip(mw[1:], np.diff(slope), strict=False)
            kinks += [(unit, at_mw, rise) for at_mw, rise in rises if rise > 0]
        table = np.array(kinks, dtype=float).reshape(-1, 3)
        self.kink_unit = table[:, 0].astype(np.intp)
        self.kink_mw, self.kink_rise = table[:, 1], table[:, 2]

    @property
    def dearest(self) -> Floats:
        """Each unit's price for its last MW."""
        return self.energy + np.bincount(self.kink_unit, self.kink_rise, len(self.energy))

    def of_output(self, output_mw: Floats) -> Floats:
        """The cost of outputs, with units on the last axis, no-load apart."""
        cost = output_mw * self.energy
        above_mw = np.maximum(output_mw[..., self.kink_unit] - self.kink_mw, 0.0)
        if len(self.kink_unit):
            cost += above_mw @ (self.kink_rise[:, None] * np.eye(len(self.energy))[self.kink_unit])
        return cost

    def wanted_mw(self, price: Floats, p_max_mw: Floats) -> Floats:
        """The output at which each unit's own price first reaches this one."""
        wanted_mw = np.where(price > self.energy, p_max_mw, 0.0)
        own = self.energy.copy()
        for unit, kink_mw, rise in zip(self.kink_unit, self.kink_mw, self.kink_rise, strict=True):
            own[unit] += rise
            ceiling_mw = np.where(price[..., unit] > own[unit], np.inf, kink_mw)
            wanted_mw[..., unit] = np.minimum(wanted_mw[..., unit], ceiling_mw)
        return wanted_mw


class StartCosts:
    """A start costs ``cold``, less a saving for each time off that it comes within."""

    def __init__(self, units: pd.DataFrame, by_time_off: pd.DataFrame, step_h: float) -> None:
        self.cold: Floats = units["startup_cost"].to_numpy(dtype=float, copy=True)
        self.savings: list[tuple[int, int, int, float]] = []
        """The unit; a start is sooner if off fewer steps than this; the same since its initial
        stop, in steps of the day; and the saving."""
        for name, rows in by_time_off.reset_index().groupby("unit"):
            unit = list(units.index).index(name)
            cost, off_h = rows["cost"].to_numpy(), rows["off_h"].to_numpy()[1:]
            self.cold[unit] = cost[-1]
            initial_h = units["initial_h"].iloc[unit]
            first = steps(off_h + initial_h if initial_h < 0 else 0 * off_h, step_h)
            found = zip(steps(off_h, step_h), first, np.diff(cost), strict=True)
            self.savings += [(unit, int(a), int(b), float(c)) for a, b, c in found if c > 0]

    def earned(self, start: Floats, stop: Floats) -> Floats:
        """Hours by savings: 1 where a start earns the saving."""
        earned = np.zeros((len(start), len(self.savings)))
        for k, (unit, within, at_first, _) in enumerate(self.savings):
            for t in np.flatnonzero(start[:, unit]):
                earned[t, k] = t < at_first or stop[max(t - within + 1, 0) : t, unit].any()
        return earned
