"""One trip on a system given by a few numbers, and the inertia and reserve that would secure it."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from engine.arrays import Floats
from engine.case import Settings
from engine.physics.frequency import Response
from engine.physics.products import ProductResponse, Timing
from engine.review.margins import Margin
from engine.system.limits import LIMITS, QSS, ROCOF

FAST_TRIGGER_HZ, FAST_DELIVERY_S = 0.2, 1.0
_BISECTIONS = 24


@dataclass(frozen=True)
class SingleLoss:
    """A loss and what meets it. The limits and the dead band are those of `settings`."""

    inertia_mws: float
    """Before the trip."""
    reserve_mw: float
    loss_mw: float
    damping_mw_hz: float
    delivery_s: float
    fast_mw: float = 0.0
    """Of a second product, which waits for its trigger."""
    own_inertia_s: float = 0.0
    """The inertia constant of the unit that trips, which is taken to run at its rating."""
    settings: Settings = field(default_factory=Settings)

    @property
    def response(self) -> Response | ProductResponse:
        """The frequency after the loss."""
        return self._response(self.inertia_mws, self.reserve_mw)

    def margins(self) -> list[Margin]:
        """RoCoF, nadir and QSS against their limits."""
        never, response = np.zeros((1, 1), dtype=bool), self.response
        figures = {limit: getattr(response, limit.figure)().reshape(1, 1) for limit in LIMITS}
        return [Margin.of(limit, self.settings, value, never) for limit, value in figures.items()]

    @property
    def least_inertia_mws(self) -> float:
        """What the RoCoF limit asks for, before the trip."""
        return self._own_mws + float(ROCOF.need(*self._loss_and_damping, self.settings))

    @property
    def least_reserve_mw(self) -> float:
        """What the QSS limit asks for, beside the fast product."""
        return max(float(QSS.need(*self._loss_and_damping, self.settings)) - self.fast_mw, 0.0)

    def nadir_reserve_mw(self, inertia_mws: Floats, most_mw: float) -> Floats:
        """For each inertia, the least reserve that keeps the nadir; at most ``most_mw``."""
        low, high = np.zeros(len(inertia_mws)), np.full(len(inertia_mws), most_mw)
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            holds = self._response(inertia_mws, middle).nadir_hz() <= self.settings.nadir_limit_hz
            low, high = np.where(holds, low, middle), np.where(holds, middle, high)
        return high

    @property
    def _own_mws(self) -> float:
        return self.own_inertia_s * self.loss_mw

    @property
    def _loss_and_damping(self) -> tuple[Floats, Floats]:
        return np.array(self.loss_mw, float), np.array(self.damping_mw_hz, float)

    def _response(
        self, inertia_mws: ArrayLike, reserve_mw: ArrayLike
    ) -> Response | ProductResponse:
        products = [(self.settings.deadband_hz, 0.0, self.delivery_s)]
        products += [(FAST_TRIGGER_HZ, 0.0, FAST_DELIVERY_S)] * bool(self.fast_mw)
        holding_mw = np.stack(np.broadcast_arrays(reserve_mw, self.fast_mw), axis=-1)
        left = np.maximum(np.subtract(inertia_mws, self._own_mws), 0.0) / self.settings.nominal_hz
        return Timing(*np.array(products).T).response(
            self.loss_mw, left, holding_mw, self.damping_mw_hz
        )
