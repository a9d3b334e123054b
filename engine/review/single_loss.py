"""One loss on a system given by five numbers, and the inertia and reserve that would secure it."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from engine.arrays import Floats
from engine.case import Settings
from engine.physics.frequency import Response, kappa
from engine.review.margins import Margin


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
        settings, response = self.settings, self.response
        figures = (
            ("RoCoF", "Hz/s", settings.rocof_limit_hz_s, response.rocof_hz_s()),
            ("Nadir drop", "Hz", settings.nadir_limit_hz, response.nadir_hz()),
            ("QSS drop", "Hz", settings.qss_limit_hz, response.qss_hz()),
        )
        never = np.zeros((1, 1), dtype=bool)
        return [
            Margin(name, unit, limit, np.reshape(value, (1, 1)), never)
            for name, unit, limit, value in figures
        ]

    @property
    def rocof_need_mws(self) -> float:
        """The least stored energy that keeps the RoCoF limit."""
        return self.loss_mw * self.settings.nominal_hz / (2 * self.settings.rocof_limit_hz_s)

    @property
    def qss_need_mw(self) -> float:
        """The least reserve that keeps the QSS limit."""
        return max(self.loss_mw - self.damping_mw_hz * self.settings.qss_limit_hz, 0.0)

    def nadir_need_mw(self, inertia_mws: Floats) -> Floats:
        """The least reserve that keeps the nadir limit at each stored energy, where QSS holds."""
        product = kappa(
            self.loss_mw,
            self.damping_mw_hz,
            nadir_limit_hz=self.settings.nadir_limit_hz,
            deadband_hz=self.settings.deadband_hz,
            delivery_s=self.delivery_s,
        )
        return self.settings.nominal_hz * product / inertia_mws
