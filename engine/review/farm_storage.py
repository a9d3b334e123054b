"""What each farm's virtual inertia asks of its storage.

A farm with stored energy E gives 2·(E / f0)·df/dt. That is largest in the first instant, and by
the nadir it has added up to 2·(E / f0) times the drop.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from engine.arrays import Flags, Floats
from engine.results.result import Schedule
from engine.review.margins import margins
from engine.review.wording import listed
from engine.system import System

_KWH_PER_MWS = 1000 / 3600


@dataclass(frozen=True)
class Peak:
    """The most that is drawn, and the event that draws it."""

    value: float
    hour: int
    """From 1."""
    scenario: str


@dataclass(frozen=True)
class StorageDraw:
    """One farm. It has no peaks if it provides inertia in no secured event."""

    farm: str
    asked_s: float
    credited_s: float
    storage_mw: float | None
    power_mw: Peak | None
    energy_kwh: Peak | None
    """Up to the nadir; ``inf`` for a drop without bound."""


def storage_draws(system: System, schedule: Schedule) -> list[StorageDraw]:
    """Each farm's worst events, among those not waived in the hours when it provides inertia."""
    if not system.has_one_frequency:
        return []
    farms, (rocof, nadir, _) = system.farms, margins(system, schedule)
    providing = schedule.virtual_inertia.to_numpy(dtype=bool)

    def peak(factor: float, values: Floats, events: Flags) -> Peak | None:
        if not (factor and events.any()):
            return None
        s, t = np.unravel_index(np.where(events, values, -np.inf).argmax(), values.shape)
        return Peak(float(factor * values[s, t]), int(t) + 1, system.scenario_names[s])

    draws = []
    for k, name in enumerate(farms.names):
        events = (~schedule.waived | (rocof.secured > 0)) & providing[k]
        twice_h = 2 * farms.inertia_mws[k] / system.settings.nominal_hz
        draws.append(
            StorageDraw(
                name,
                float(farms.asked_s[k]),
                float(farms.credited_s[k]),
                None if np.isnan(farms.storage_mw[k]) else float(farms.storage_mw[k]),
                peak(twice_h, rocof.secured, events),
                peak(twice_h * _KWH_PER_MWS, nadir.secured, events),
            )
        )
    return draws


def storage_meaning(system: System) -> str:
    """Which events the draws come from, and what they leave out."""
    events = "secured (not waived) event"
    if not system.settings.frequency_security:
        events = "event (none is secured, as the limits are off)"
    return (
        f"The worst {events} while the farm provides inertia: the power in the first instant, "
        "and the energy up to the nadir. Reserve that the farm holds is apart from both."
    )


def capped_note(system: System) -> str | None:
    """A sentence on the farms that are credited with less Hw than was asked, if there are any."""
    farms = system.farms
    capped = [
        f"{farms.names[k]} ({farms.credited_s[k]:.3g} s of {farms.asked_s[k]:g} s)"
        for k in np.flatnonzero(farms.capped)
    ]
    if not (capped and system.settings.virtual_inertia):
        return None
    return f"Storage power caps the Hw credited to {listed(capped, 3)}."
