"""The reserve that a scenario needs, as a convex function of the first stage.

The nadir limit, inertia × reserve ≥ κ, is a product. But inertia is first-stage, so with one
variable an hour for its inverse, the *lightness*, the limit is linear: reserve ≥ κ × lightness.
"""

from __future__ import annotations

import numpy as np

from engine.arrays import Floats
from engine.system import System


class ReserveNeed:
    """The largest of three planes in lightness and waiver: base reserve, QSS and nadir.

    Each is ``level + by_lightness·lightness + by_waiver·waived``, with arrays of planes by
    scenarios by hours. Their maximum is exact wherever the waiver is 0 or 1.
    Lightness is ``full_mws`` over the hour's stored energy, so it is 1 or more.
    """

    def __init__(self, system: System) -> None:
        need, base, devices = system.enforced_need, system.base_reserve_mw, system.devices
        self.rocof_mws = np.maximum(need.inertia_mws, system.settings.inertia_floor_mws)
        """What the RoCoF limit asks for, and never less than the inertia floor."""
        self.floor_mws = system.risk.floor(self.rocof_mws)
        """By hour, the stored energy that no choice of waivers avoids."""
        # A switch that is ever free counts all day, so that every hour has about the same scale.
        ever = {
            s.decision: np.tile(d.may_be_on.any(0), (system.hours, 1)).astype(float)
            for s, d in system.switches.items()
        }
        self.full_mws: Floats = np.maximum(system.inertia_mws(ever), 1.0)
        self.nadir_mw: Floats = need.product / self.full_mws
        """The reserve that the nadir limit asks for at a lightness of 1."""

        # Below this inertia every scenario with a nadir need has broken RoCoF and is waived.
        needed_mws = np.where(self.nadir_mw > 0, self.rocof_mws, np.inf).min(axis=0)
        sources_mws = np.concatenate([device.inertia_mws for device in devices])
        smallest_mws = sources_mws[sources_mws > 0].min(initial=np.inf)
        self.lightest_mws: Floats = np.minimum(
            np.maximum(self.floor_mws, np.maximum(needed_mws, smallest_mws)), self.full_mws
        )
        self.max_lightness = self.lightness(self.floor_mws)

        steady = np.maximum.reduce([base, need.reserve_mw, self.nadir_mw])
        zero = np.zeros_like(base)
        self.level = np.stack([base, steady, zero])
        self.by_lightness = np.stack([zero, zero, self.nadir_mw])
        self.by_waiver = np.stack(
            [zero, base - steady, np.minimum(base - self.nadir_mw * self.max_lightness, 0.0)]
        )
        self.by_dropping = -base * system.risk.droppable[:, None]
        """What a waiver takes off besides: a scenario that is dropped holds no reserve at all."""

    def lightness(self, inertia_mws: Floats) -> Floats:
        """By hour. Below ``lightest_mws`` it follows the tangent there, and so stays finite."""
        touching = np.maximum(inertia_mws, self.lightest_mws)
        return np.maximum(self.full_mws / touching * (2 - inertia_mws / touching), 1.0)

    def planes_mw(self, lightness: Floats, waived: Floats) -> Floats:
        """The three planes' values."""
        return self.level + self.by_lightness * lightness + self.by_waiver * waived

    def need_mw(self, lightness: Floats, waived: Floats) -> Floats:
        """The need by scenario and hour."""
        return self.planes_mw(lightness, waived).max(axis=0)

    def active_plane(self, lightness: Floats, waived: Floats) -> tuple[Floats, Floats, Floats]:
        """The level and two slopes of the plane that sets each need."""
        top = self.planes_mw(lightness, waived).argmax(axis=0)
        return top.choose(self.level), top.choose(self.by_lightness), top.choose(self.by_waiver)
