"""Whether a schedule, as it is dispatched, withstands the trip of what it runs."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from engine.results.result import Schedule
from engine.review.events import event_figures
from engine.review.margins import Margin, margins
from engine.system import System

_NOTHING_MW = 1e-3


@dataclass(frozen=True)
class TripCover:
    """The largest trip that breaks a limit, or if none does, the largest of all."""

    name: str
    loss_mw: float
    is_largest: bool
    broken: list[Margin]
    """The limits that it breaks."""


def trip_cover(system: System, schedule: Schedule) -> TripCover | None:
    """Secured or not, every unit and import that can trip is tried. None if none ever runs."""
    events, trips = event_figures(system, schedule), system.with_trips().events.trips
    met = events.exposure[:, :, 1:]
    met = replace(
        met,
        loss_mw=np.where(events.excused[..., 1:] | (met.loss_mw < _NOTHING_MW), 0.0, met.loss_mw),
    )
    if not met.loss_mw.any():
        return None
    largest_mw, never = met.loss_mw.max(axis=(0, 1)), np.zeros(system.load_mw.shape, dtype=bool)
    order = np.argsort(-largest_mw.round(3), kind="stable").tolist()

    def cover(n: int) -> TripCover:
        figures = system.figures(met[:, :, n]).items()
        each_limit = (Margin.of(limit, system.settings, values, never) for limit, values in figures)
        device, member = trips[n]
        broken = [margin for margin in each_limit if not margin.holds]
        return TripCover(device.names[member], float(largest_mw[n]), n == order[0], broken)

    if system.settings.secure_trips and all(each.trips_hold for each in margins(system, schedule)):
        return cover(order[0])
    covers = (cover(n) for n in order if largest_mw[n])
    return next((each for each in covers if each.broken), None) or cover(order[0])
