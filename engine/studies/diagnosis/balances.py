"""What each hour needs, against the most that it could have. No schedule does better."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from engine.arrays import Flags, Floats
from engine.model.commitment import fixed_status
from engine.model.dispatch import wind_reserve_cap_mw
from engine.model.output_range import OutputRange
from engine.system import System

_ROUNDING = 1e-7


@dataclass(frozen=True, eq=False)
class Balance:
    """One need and the most that can meet it, by scenario and hour."""

    limit: str
    sentence: str
    """With places for ``need`` and ``most``."""
    unit: str
    need: Floats
    most: Floats
    waivable: bool

    @property
    def shortfall(self) -> Floats:
        """Zero where the need can be met."""
        excess = self.need - self.most
        return np.where(excess > _ROUNDING * np.maximum(self.need, 1), excess, 0.0)

    @property
    def short(self) -> Flags:
        """Where it cannot."""
        return self.shortfall > 0


def balances(system: System) -> Iterator[Balance]:
    """Supply and base reserve, and then the three frequency limits."""
    settings, units, load = system.settings, system.units, system.load_mw
    must_run, must_rest = fixed_status(system)
    may_run, output = ~must_rest, OutputRange(units, system.hours)
    whole = settings.waiver == "scenario"
    wind = system.wind_mw.sum(axis=2)
    wind_reserve = wind_reserve_cap_mw(system).sum(axis=2) * settings.virtual_inertia
    spare = np.clip(units.p_max_mw - output.lowest_mw, 0, units.reserve_max_mw)
    reserve = (spare * may_run).sum(axis=1) + wind_reserve
    held = "{most} can be held"

    if math.isinf(settings.shed_cost):
        free = wind + system.renewable_mw.sum(axis=1)
        supply = (output.highest_mw * may_run).sum(axis=1) + free
        sentence = "the load is {need} and shedding is forbidden; {most} can be supplied"
        yield Balance("supply", sentence, "MW", load, supply, whole)

        least = (output.lowest_mw * must_run).sum(axis=1) + system.renewable_least_mw.sum(axis=1)
        least = least + (wind - wind_reserve) * math.isinf(settings.curtailment_cost)
        sentence = "{need} must be produced and surplus is forbidden; the load takes {most}"
        yield Balance("surplus", sentence, "MW", least, load, whole)

        # Where the load itself is short, that is the cause and the reserve is beside the point.
        headroom = np.where(supply >= load, may_run @ units.p_max_mw + free - load, np.inf)
        if (headroom < reserve).any():
            reserve, held = np.minimum(reserve, headroom), f"{held} with no load shed"

    sentence = f"the base reserve is {{need}}; {held}"
    yield Balance("base_reserve", sentence, "MW", system.base_reserve_mw, reserve, whole)
    if not settings.frequency_security:
        return

    virtual = np.full((len(system.farms), system.hours), settings.virtual_inertia)
    inertia = np.broadcast_to(system.inertia_mws(may_run.T, virtual), load.shape)
    sentence = "the RoCoF limit needs {need}; {most} can run"
    yield Balance("rocof", sentence, "MW·s", system.rocof_need_mws, inertia, waivable=True)
    sentence = f"the QSS limit needs {{need}} of reserve; {held}"
    yield Balance("qss", sentence, "MW", system.qss_need_mw, reserve, waivable=True)
    need = np.divide(system.nadir_need, inertia, out=np.zeros(load.shape), where=inertia > 0)
    sentence = f"the nadir limit needs {{need}} of reserve even with all the inertia; {held}"
    yield Balance("nadir", sentence, "MW", need, reserve, waivable=True)
