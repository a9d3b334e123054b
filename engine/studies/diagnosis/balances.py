"""What each hour needs, against the most that it could have. No schedule does better."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from engine.arrays import Flags, Floats
from engine.devices.device import Device
from engine.system import System
from engine.system.limits import LIMITS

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
    settings, load, devices = system.settings, system.load_mw, system.devices
    whole = bool(system.risk.droppable.any())
    reserve = sum((device.most_reserve_mw.sum(axis=-1) for device in devices), 0 * load)
    held = "{most} can be held"

    if math.isinf(settings.shed_cost):
        least, supply = system.supply_range_mw
        sentence = "the load is {need} and shedding is forbidden; {most} can be supplied"
        yield Balance("supply", sentence, "MW", load, supply, whole)

        sentence = "{need} must be produced and surplus is forbidden; the load takes {most}"
        yield Balance("surplus", sentence, "MW", least, load, whole)

        # Where the load itself is short, that is the cause and the reserve is beside the point.
        headroom = np.where(supply >= load, sum(map(_most_reach_mw, devices)) - load, np.inf)
        if (headroom < reserve).any():
            reserve, held = np.minimum(reserve, headroom), f"{held} with no load shed"

    sentence = f"the base reserve is {{need}}; {held}"
    yield Balance("base_reserve", sentence, "MW", system.base_reserve_mw, reserve, whole)
    if not settings.frequency_security:
        return

    inertia = sum((device.may_be_on @ device.inertia_mws for device in devices), 0 * load)
    whole_need = np.ones(load.shape)
    # For each kind of need: its words and unit, what there is to meet it, and what divides it.
    kinds = {
        "inertia_mws": ("; {most} can run", "MW·s", inertia, whole_need),
        "reserve_mw": (f" of reserve; {held}", "MW", reserve, whole_need),
        "product": (f" of reserve even with all the inertia; {held}", "MW", reserve, inertia),
    }
    for kind, (words, unit, most, divisor) in kinds.items():
        for limit in (limit for limit in LIMITS if limit.asks_for == kind):
            need = np.divide(system.needs[limit], divisor, out=0 * load, where=divisor > 0)
            sentence = f"the {limit.subject} limit needs {{need}}{words}"
            yield Balance(limit.key, sentence, unit, need, most, waivable=True)


def _most_reach_mw(device: Device) -> Floats:
    """Output and reserve together, with every decision at its best."""
    best = [
        np.maximum(piece.values, 0.0) * device.may_be_on if piece.decision else piece.values
        for piece in device.reach()
    ]
    return sum((values.sum(axis=-1) for values in best), np.zeros(device.hours))
