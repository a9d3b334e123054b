"""A schedule with its case, and what the views of it share."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from engine.arrays import Flags, Floats
from engine.case import Case
from engine.results.provenance import Provenance
from engine.results.result import Result, Schedule
from engine.review.events import EventFigures, event_figures
from engine.review.fleet import Fleet, fleets
from engine.review.line_loading import Loading
from engine.review.margins import Margin, margins
from engine.review.spread import dispatched
from engine.review.wording import date_text
from engine.system import System


@dataclass(frozen=True, eq=False)
class Review:
    """A solved day. Where a method takes a `scenario`, that is its position, or None for all."""

    case: Case
    system: System
    result: Result
    provenance: Provenance = field(default_factory=Provenance)

    @property
    def schedule(self) -> Schedule:
        """The schedule under review."""
        if not self.result.schedule:
            raise ValueError(f"the result holds no schedule (its status is {self.result.status})")
        return self.result.schedule

    @property
    def identity(self) -> dict[str, str]:
        """What tells this schedule from any other, as far as it is known."""
        approval = self.provenance.approval
        parts = {
            "Operating date": date_text(self.system.settings),
            "Run": self.provenance.run_id,
            "Approval": str(approval)
            if approval
            else "not approved" * bool(self.provenance.run_id),
        }
        return {label: text for label, text in parts.items() if text}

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
        from engine.review.bus_positions import bus_positions  # noqa: PLC0415 - slow, and for maps

        return bus_positions(self.case, self.system.grid)

    def mean(self, values: Floats, scenario: int | None = None) -> Floats:
        """One scenario's values, or their mean over the scenarios that have a dispatch."""
        if scenario is not None:
            return values[scenario]
        return np.average(values[self.kept], axis=0, weights=self.system.probability[self.kept])

    @cached_property
    def margins(self) -> list[Margin]:
        """The frequency figures to list: none with several synchronous areas."""
        return margins(self.system, self.schedule) if self.system.has_one_frequency else []

    @property
    def events(self) -> EventFigures:
        """The stated loss and each trip."""
        return event_figures(self.system, self.schedule)

    def loading(self, scenario: int | None = None) -> Loading:
        """The lines in one scenario, or each at its worst."""
        if scenario is None:
            return self._loading
        return Loading.intact(self.system.grid, self.flows_mw[[scenario]])

    def outage_loading(self, scenario: int | None = None) -> Loading | None:
        """The same after outages, if any are secured."""
        if not len(self.system.grid.outages):
            return None
        if scenario is None:
            return self._outage_loading
        return Loading.after_outages(self.system.grid, self.flows_mw[[scenario]])

    @property
    def has_line_limits(self) -> bool:
        """Whether any line can be full."""
        grid = self.system.grid
        return bool(np.isfinite(grid.limit_mw[:, : grid.own_lines]).any())

    @cached_property
    def _loading(self) -> Loading:
        return Loading.intact(self.system.grid, self.flows_mw[self.kept])

    @cached_property
    def _outage_loading(self) -> Loading:
        return Loading.after_outages(self.system.grid, self.flows_mw[self.kept])
