"""The rules of the day-ahead decisions."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from engine.verification.breaches import Breaches, beyond
from engine.verification.claim import Claim
from engine.verification.day import Array, Day

_TOLERANCE_H = 1e-8


class Switching:
    """A commitment's starts and stops, by step and unit."""

    def __init__(self, day: Day, claim: Claim) -> None:
        initial_h, on = day.unit("initial_h"), claim.on > 0.5
        unknown = np.isnan(initial_h)
        self.was_on = np.vstack([np.where(unknown, on[0], initial_h > 0), on[:-1]])
        self.starts, self.stops = on & ~self.was_on, ~on & self.was_on
        self.held_h: Array = np.empty(on.shape)
        """How long the unit had been in its state as the step began; endless if that is unknown."""
        held_h = np.where(unknown, np.inf, np.abs(initial_h))
        for t in range(day.steps):
            self.held_h[t] = held_h
            held_h = np.where(on[t] == self.was_on[t], held_h, 0) + day.step_h


def fixed_choices(day: Day, claim: Claim) -> Iterator[Breaches]:
    """On or off, must-run units, forced hours and farms that may not provide inertia."""
    units, farms = (day.each_step, day.each_unit), (day.each_step, day.each_farm)
    for values, axes in ((claim.on, units), (claim.providing, farms)):
        distance = np.minimum(np.abs(values), np.abs(values - 1))
        yield beyond(distance, 0, axes, "its state is {} away from both 0 and 1")
    yield beyond(day.unit("must_run") * (1 - claim.on), 0, units, "is off, but must run")
    forced = np.full(claim.on.shape, np.nan)
    status = day.case.unit_status.reset_index()
    if len(status):
        named = day.units.index.get_indexer(pd.Index(status["unit"]))
        forced[status["hour"] - 1, named] = status["on"]
    yield beyond((forced == 1) & (claim.on != 1), 0, units, "is off, but unit_status forces it on")
    yield beyond((forced == 0) & (claim.on != 0), 0, units, "runs, but unit_status takes it out")
    if not day.settings.virtual_inertia:
        yield beyond(claim.providing, 0, farms, "provides virtual inertia, which is switched off")


def minimum_times(day: Day, claim: Claim) -> Iterator[Breaches]:
    """No unit switches before it has served its time, counting the time before the day."""
    switching, axes = Switching(day, claim), (day.each_step, day.each_unit)
    for switches, column, text in (
        (switching.stops, "min_up_h", "stops {} h short of its minimum up time"),
        (switching.starts, "min_down_h", "starts {} h short of its minimum down time"),
    ):
        short_h = np.where(switches, day.unit(column) - switching.held_h, 0)
        yield beyond(short_h, _TOLERANCE_H, axes, text)
