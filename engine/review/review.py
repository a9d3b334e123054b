"""A schedule with its case, and what the views of it share."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Flags, Floats
from engine.case import Case
from engine.results.result import Result, Schedule
from engine.review.bus_positions import bus_positions
from engine.review.fleet import Fleet, fleets
from engine.review.line_loading import line_loading, overloaded
from engine.review.spread import dispatched
from engine.system import System


@dataclass(frozen=True, eq=False)
class Review:
    """A solved day. Where a method takes a `scenario`, that is its position, or None for all."""

    case: Case
    system: System
    result: Result

    @property
    def schedule(self) -> Schedule:
        """The schedule under review."""
        if not self.result.schedule:
            raise ValueError(f"the result holds no schedule (its status is {self.result.status})")
        return self.result.schedule

    @cached_property
    def kept(self) -> Flags:
        """The scenarios that have a dispatch."""
        return dispatched(self.system, self.schedule)

    @cached_property
    def fleets(self) -> list[Fleet]:
        """What each kind of device does."""
        return fleets(self.system, self.schedule)

    @property
    def scheduled(self) -> list[Fleet]:
        """Those whose members the tables and exports list."""
        return [fleet for fleet in self.fleets if fleet.device.scheduled]

    @cached_property
    def flows_mw(self) -> Floats:
        """By scenario, hour and line."""
        return self.system.flows_mw(self.schedule.dispatch)

    @cached_property
    def positions(self) -> Floats:
        """Where to draw each bus."""
        return bus_positions(self.case, self.system.grid)

    def mean(self, values: Floats, scenario: int | None = None) -> Floats:
        """One scenario's values, or their mean over the scenarios that have a dispatch."""
        if scenario is not None:
            return values[scenario]
        return np.average(values[self.kept], axis=0, weights=self.system.probability[self.kept])

    def peak_flow_mw(self, scenario: int | None = None) -> Floats:
        """By hour and line: one scenario's flow in either direction, or the largest of any."""
        return self._peak_flow_mw if scenario is None else np.abs(self.flows_mw[scenario])

    def loading(self, scenario: int | None = None) -> Floats:
        """The peak flow as a share of each line's limit; zero where there is none."""
        return line_loading(self.system.grid, self.peak_flow_mw(scenario))

    def overloaded(self, scenario: int | None = None) -> Flags:
        """Where the peak flow is beyond the limit."""
        return overloaded(self.system.grid, self.peak_flow_mw(scenario))

    @property
    def has_line_limits(self) -> bool:
        """Whether any line can be full."""
        return bool(np.isfinite(self.system.grid.limit_mw).any())

    @cached_property
    def _peak_flow_mw(self) -> Floats:
        return np.abs(self.flows_mw[self.kept]).max(axis=0)
