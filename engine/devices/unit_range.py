"""What ramps imply for a running unit's output, whatever the other hours' dispatch.

These bounds cut off no schedule. They tighten the relaxation, and they let an hour's cost be
bounded on its own.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from engine.arrays import Flags, Floats, Ints, Terms, earlier

if TYPE_CHECKING:
    from engine.devices.units import Units


class Window(NamedTuple):
    """Caps that may stand in one row, as steps by units, with ``inf`` where there is none."""

    start_mw: Floats
    """On output, j steps after a unit's first step on."""
    stop_mw: Floats
    """On output, j steps before its last step on."""
    stop_reach_mw: Floats
    """With reserve in ramps: on output and reserve together, in its last step on."""
    needed: Flags
    """The units that have such a row."""


class OutputRange:
    """Bounds on the output of a unit that is on."""

    def __init__(self, units: Units) -> None:
        self._units = units
        hour = np.arange(units.hours)[:, None]
        # Until a stop and a restart fit in, a running unit has ramped from its initial output.
        unbroken = units.initially_on & (hour < units.steps_held + units.min_down)
        initial_mw = np.where(unbroken, units.initial_mw, np.nan)
        self.lowest_mw: Floats = np.fmax(
            units.least_mw, initial_mw - (hour + 1) * units.ramp_down_mw
        )
        """Hours by units."""
        self.highest_mw: Floats = np.fmin(units.most_mw, initial_mw + (hour + 1) * units.ramp_up_mw)
        self.after_start_mw: Floats = units.startup_mw + hour * units.ramp_up_mw
        """The most that a unit gives j steps after its first step on: j by units."""
        self.before_stop_mw: Floats = units.shutdown_mw + hour * units.ramp_down_mw
        """The most that it gives j steps before its last step on."""
        self.windows = list(self._windows())
        self._start_caps_mw, self._stop_caps_mw, *_ = self.windows[0]

        # The most output and reserve together, in the same three situations.
        reserve_mw = units.reserve_max_mw.max(axis=0)
        beyond_mw = 0.0 if units.reserve_in_ramps else reserve_mw
        self._beyond_mw = {"start": beyond_mw, "stop": reserve_mw}
        self.reach_mw: Floats = np.minimum(self.highest_mw + beyond_mw, units.most_mw)
        self._start_reach_mw: Floats = self._start_caps_mw + beyond_mw
        self._stop_reach_mw: Floats = self._stop_caps_mw + reserve_mw
        if units.reserve_in_ramps:
            last = self._stop_reach_mw[:1]
            last[:] = np.where(np.isfinite(last), np.minimum(last, units.shutdown_reach_mw), last)

    def near_switching(self) -> Iterator[tuple[str, int, Floats, Floats]]:
        """Each start and stop that caps an hour: its lag, its cap on output and its cap on reach.

        At most one of them happens to a unit in any hour when it is on.
        """
        for j, caps in enumerate(zip(self._start_caps_mw, self._start_reach_mw, strict=True)):
            yield "start", j, *caps
        for j, caps in enumerate(zip(self._stop_caps_mw, self._stop_reach_mw, strict=True)):
            yield "stop", -1 - j, *caps

    def next_caps(self, plan: Mapping[str, Terms]) -> Iterator[tuple[Floats, Terms]]:
        """The first cap of each kind that ``near_switching`` leaves out, by hour and unit.

        Each is the reach that it takes away, and a term that is positive only where it holds.
        """
        units = self._units
        for decision, opposite, caps_mw, counted_mw in (
            ("start", "stop", self.after_start_mw, self._start_caps_mw),
            ("stop", "start", self.before_stop_mw, self._stop_caps_mw),
        ):
            steps = np.isfinite(counted_mw).sum(axis=0)
            lost_mw, ahead = np.zeros(self.reach_mw.shape), decision == "stop"
            # A whole minimum up time from the switch, the unit may be off in this hour.
            holds = earlier(plan[opposite], -ahead) * -1.0 * (steps >= units.min_up)
            for j in np.unique(steps[steps < units.hours]).tolist():
                lag, own = -1 - j if ahead else j, steps == j
                cut_mw = (self.reach_mw - caps_mw[j] - self._beyond_mw[decision]).clip(0)
                lost_mw += cut_mw * units.unbroken(lag) * own
                holds = holds + earlier(plan[decision], lag) * own
            yield lost_mw, holds

    def ceiling(
        self,
        given: Mapping[str, Terms],
        window: Window,
        unit: Ints | slice = slice(None),
        band_mw: tuple[Floats | float, Floats | float] = (0.0, np.inf),
    ) -> Terms:
        """By hour, the most that these units give within a band of output, under the decisions."""
        highest_mw = self.highest_mw[:, unit].clip(*band_mw)
        most = (highest_mw - band_mw[0]) * given["on"][:, unit]
        caps = [("start", j, mw) for j, mw in enumerate(window.start_mw)]
        caps += [("stop", -1 - j, mw) for j, mw in enumerate(window.stop_mw)]
        for decision, lag, cap_mw in caps:
            out_of_reach_mw = (highest_mw - cap_mw[unit].clip(*band_mw)).clip(0)
            holds = np.broadcast_to(self._units.unbroken(lag), self.highest_mw.shape)[:, unit]
            most -= out_of_reach_mw * holds * earlier(given[decision][:, unit], lag)
        return most

    def _windows(self) -> Iterator[Window]:
        """One choice for each unit, and for some a second.

        Within a minimum up time a unit starts or stops at most once, so that many caps can be
        added together. Between them the choices hold the first cap of either kind.
        """
        p_max, span = self._units.peak_mw, self._units.min_up
        starts = np.minimum((self.after_start_mw < p_max).sum(axis=0), span)
        stops = np.minimum((self.before_stop_mw < p_max).sum(axis=0), span)
        fewer_stops = np.minimum(stops, np.maximum(span - starts, (span + 1) // 2))
        yield self._window(np.minimum(starts, span - fewer_stops), fewer_stops, span > 0)
        if (crowded := starts + stops > span).any():
            yield self._window(starts * crowded, (span - starts) * crowded, crowded)

    def _window(self, starts: Ints, stops: Ints, needed: Flags) -> Window:
        def first(counts: Ints, caps_mw: Floats) -> Floats:
            step = np.arange(len(caps_mw))[:, None]
            return np.where(step < counts, caps_mw, np.inf)[: counts.max()]

        reach_mw = first(stops, self._units.shutdown_reach_mw[None])
        return Window(
            first(starts, self.after_start_mw), first(stops, self.before_stop_mw), reach_mw, needed
        )
