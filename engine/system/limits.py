"""The three frequency limits: what each is called, and what it requires (equations 5 to 8)."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from engine.arrays import Floats
from engine.case import Settings
from engine.physics.frequency import kappa

_NO_INERTIA_MWS = 1e-9


@dataclass(frozen=True)
class Limit:
    """A limit on one figure of the frequency after a loss."""

    key: str
    """Its name in a diagnosis."""
    subject: str
    """As in "the RoCoF limit"."""
    name: str
    """The figure's, for a reader."""
    unit: str
    figure: str
    """The figure's name in a result, and in `Response`."""
    setting: str
    asks_for: Literal["inertia_mws", "reserve_mw", "product"]
    """The field of `Need` that holds it."""
    need: Callable[[Floats, Floats, Settings], Floats]
    """From the loss in MW and the damping in MW/Hz."""

    def value(self, settings: Settings) -> float:
        """Where the limit is set."""
        return float(getattr(settings, self.setting))


def _rocof(loss_mw: Floats, _: Floats, settings: Settings) -> Floats:
    return loss_mw * settings.nominal_hz / (2 * settings.rocof_limit_hz_s)


def _nadir(loss_mw: Floats, damping: Floats, settings: Settings) -> Floats:
    return settings.nominal_hz * kappa(
        loss_mw,
        damping,
        nadir_limit_hz=settings.nadir_limit_hz,
        deadband_hz=settings.deadband_hz,
        delivery_s=settings.delivery_s,
    )


def _qss(loss_mw: Floats, damping: Floats, settings: Settings) -> Floats:
    return np.maximum(loss_mw - damping * settings.qss_limit_hz, 0.0)


ROCOF, NADIR, QSS = LIMITS = (
    Limit(
        "rocof", "RoCoF", "RoCoF", "Hz/s", "rocof_hz_s", "rocof_limit_hz_s", "inertia_mws", _rocof
    ),
    Limit("nadir", "nadir", "Nadir drop", "Hz", "nadir_hz", "nadir_limit_hz", "product", _nadir),
    Limit("qss", "QSS", "QSS drop", "Hz", "qss_hz", "qss_limit_hz", "reserve_mw", _qss),
)


@dataclass(frozen=True, eq=False)
class Need:
    """What the limits require together."""

    inertia_mws: Floats
    """Stored energy, whatever the reserve."""
    reserve_mw: Floats
    """Reserve, whatever the stored energy."""
    product: Floats
    """Stored energy times reserve."""

    @classmethod
    def of(cls, needs: Mapping[Limit, Floats]) -> Need:
        """The largest need of each kind."""
        kinds: dict[str, Floats] = {}
        for limit, need in needs.items():
            kinds[limit.asks_for] = np.maximum(kinds.get(limit.asks_for, 0.0), need)
        return cls(**kinds)

    def where(self, applies: ArrayLike) -> Need:
        """The same where it applies, and nothing elsewhere."""
        return Need(*(need * np.asarray(applies) for need in vars(self).values()))

    def for_product_mw(self, inertia_mws: ArrayLike) -> Floats:
        """The reserve that makes up the product with this stored energy."""
        return self.product / np.maximum(inertia_mws, _NO_INERTIA_MWS)

    def reserve_with_mw(self, inertia_mws: ArrayLike) -> Floats:
        """The reserve that meets every limit with this stored energy."""
        return np.maximum(self.reserve_mw, self.for_product_mw(inertia_mws))
