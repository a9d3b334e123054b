"""Units and farms as arrays. The model gets its steps from here, and never sees hours."""

from __future__ import annotations

import numpy as np
import pandas as pd

from engine.arrays import Floats
from engine.case import Case, Settings
from engine.case.durations import steps
from engine.system.costs import RunningCosts, StartCosts

_ROUNDING = 1e-12


class Units:
    """The thermal units. Ramps are per step, durations in steps, and costs per step or event."""

    def __init__(self, case: Case, step_h: float) -> None:
        table = case.units

        def column(name: str) -> Floats:
            return table[name].to_numpy(dtype=float)

        self.names: list[str] = list(table.index)
        self.p_min_mw = column("p_min_mw")
        self.p_max_mw = column("p_max_mw")
        self.inertia_mws = column("inertia_s") * self.p_max_mw
        self.reserve_max_mw = np.minimum(column("reserve_max_mw"), self.p_max_mw - self.p_min_mw)
        self.ramp_up_mw = np.minimum(column("ramp_up_mw_h") * step_h, self.p_max_mw)
        self.ramp_down_mw = np.minimum(column("ramp_down_mw_h") * step_h, self.p_max_mw)
        self.startup_mw = np.minimum(column("startup_mw"), self.p_max_mw)
        self.shutdown_mw = np.minimum(column("shutdown_mw"), self.p_max_mw)
        self.reserve_in_ramps = case.settings.reserve_in_ramps
        self.shutdown_reach_mw = self.shutdown_mw
        """With reserve in ramps, the most output and reserve together before a stop."""
        if self.reserve_in_ramps:
            self.startup_mw = np.minimum(self.startup_mw, self.p_min_mw + self.ramp_up_mw)
            self.shutdown_mw = np.minimum(self.shutdown_mw, self.p_min_mw + self.ramp_down_mw)
        self.running = RunningCosts(table, case.cost_curves, step_h)
        self.starting = StartCosts(table, case.start_costs, step_h)
        self.reserve_cost = column("reserve_cost") * step_h
        self.shutdown_cost = column("shutdown_cost")
        self.must_run = table["must_run"].to_numpy(dtype=bool)
        self.min_up = np.maximum(steps(column("min_up_h"), step_h), 1)
        self.min_down = np.maximum(steps(column("min_down_h"), step_h), 1)

        initial_h = column("initial_h")
        self.initial_known = ~np.isnan(initial_h)
        self.initially_on = initial_h > 0
        self.initial_mw = np.where(initial_h < 0, 0.0, column("initial_mw"))
        """NaN where the first step has no ramp limit."""
        self.initial_mw[~self.initial_known] = np.nan
        minimum_h = np.where(self.initially_on, column("min_up_h"), column("min_down_h"))
        self.initial_hold = steps(np.nan_to_num(minimum_h - np.abs(initial_h)), step_h)
        """Steps for which the initial state must last, to serve its minimum time."""

    def __len__(self) -> int:
        return len(self.names)


class Farms:
    """The wind-storage farms, with costs per step."""

    def __init__(self, table: pd.DataFrame, step_h: float, settings: Settings) -> None:
        def column(name: str) -> Floats:
            return table[name].to_numpy(dtype=float)

        self.names: list[str] = list(table.index)
        self.capacity_mw = column("capacity_mw")
        self.storage_mw = column("storage_mw")
        """NaN where none is given."""
        self.asked_s = column("inertia_s")
        """Hw as the table or the setting gives it."""
        if settings.wind_inertia_s is not None:
            self.asked_s = np.full(len(table), float(settings.wind_inertia_s))
        mw_per_s = 2 * self.capacity_mw * settings.rocof_limit_hz_s / settings.nominal_hz
        most_s = self.storage_mw / mw_per_s
        self.capped = most_s < self.asked_s * (1 - _ROUNDING)
        self.credited_s = np.where(self.capped, most_s, self.asked_s)
        """Hw as far as the storage can deliver it at the RoCoF limit."""
        self.inertia_mws = self.credited_s * self.capacity_mw
        self.reserve_max_mw = column("reserve_max_mw")
        self.reserve_cost = column("reserve_cost") * step_h
        self.inertia_cost = column("inertia_cost") * step_h

    def __len__(self) -> int:
        return len(self.names)
