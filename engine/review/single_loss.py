"""One loss on a system given by five numbers, and the inertia and reserve that would secure it."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from engine.case import Settings
from engine.physics.frequency import Response
from engine.review.margins import Margin
from engine.system.limits import LIMITS, Need


@dataclass(frozen=True)
class Event:
    """A loss and what meets it. The limits and the dead band are those of `settings`."""

    inertia_mws: float
    reserve_mw: float
    loss_mw: float
    damping_mw_hz: float
    delivery_s: float
    settings: Settings = field(default_factory=Settings)

    @property
    def response(self) -> Response:
        """The frequency after the loss."""
        return Response(
            self.loss_mw,
            self.inertia_mws / self.settings.nominal_hz,
            self.reserve_mw,
            self.damping_mw_hz,
            self.settings.deadband_hz,
            self.delivery_s,
        )

    def margins(self) -> list[Margin]:
        """RoCoF, nadir and QSS against their limits."""
        never, response = np.zeros((1, 1), dtype=bool), self.response
        figures = {limit: getattr(response, limit.figure)().reshape(1, 1) for limit in LIMITS}
        return [Margin.of(limit, self.settings, value, never) for limit, value in figures.items()]

    @property
    def need(self) -> Need:
        """The inertia and reserve that would keep the limits."""
        settings = replace(self.settings, delivery_s=self.delivery_s)
        loss_mw, damping = np.array(self.loss_mw, float), np.array(self.damping_mw_hz, float)
        return Need.of({limit: limit.need(loss_mw, damping, settings) for limit in LIMITS})
