"""Thermal units: when they may switch, how their output may move, and what both cost."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from engine.verification.breaches import Breaches, beyond
from engine.verification.claim import Priced
from engine.verification.day import Array, labels
from engine.verification.device import Costs, DeviceCheck, Injections, Rules
from engine.verification.topics import (
    FIXED_CHOICES,
    GROUPS,
    MINIMUM_TIMES,
    OUTPUT_LIMITS,
    RAMPS,
    RESERVES,
)

_TOLERANCE_H = 1e-8


class Switching:
    """A commitment's starts and stops, by step and unit."""

    def __init__(self, commitment: Array, initial_h: Array, step_h: float) -> None:
        on, unknown = commitment > 0.5, np.isnan(initial_h)
        self.was_on = np.vstack([np.where(unknown, on[0], initial_h > 0), on[:-1]])
        self.starts, self.stops = on & ~self.was_on, ~on & self.was_on
        self.held_h: Array = np.empty(on.shape)
        """How long the unit had been in its state as the step began; endless if that is unknown."""
        held_h = np.where(unknown, np.inf, np.abs(initial_h))
        for t in range(len(on)):
            self.held_h[t] = held_h
            held_h = np.where(on[t] == self.was_on[t], held_h, 0) + step_h


class UnitCheck(DeviceCheck):
    """A unit gives output, reserve and inertia while it is on."""

    series = ("output_mw", "reserve_mw")
    decision = "commitment"

    def rules(self) -> Rules:
        """Those of its commitment, then those of its dispatch."""
        yield FIXED_CHOICES, self._fixed_choices()
        yield MINIMUM_TIMES, self._minimum_times()
        yield OUTPUT_LIMITS, self._output_limits()
        yield RAMPS, self._ramps()
        yield RESERVES, self.reserve_within(self.on)
        if len(groups := self.day.case.table("groups")):
            member = self.rows["group"].to_numpy()[:, None] == groups.index.to_numpy()
            short = groups["min_running"].to_numpy(float) - self.on @ member
            over = self.on @ member - groups["max_running"].to_numpy(float)
            axes = (self.day.each_step, labels("group", groups.index))
            counts = {"{} too few of its units run": short, "{} too many of its units run": over}
            yield GROUPS, [beyond(by, 0, axes, text) for text, by in counts.items()]

    def injections(self) -> Injections:
        """Its output."""
        yield "bus", self.dispatch["output_mw"]

    def reserve_mw(self) -> Array:
        """Of all products."""
        return self.dispatch["reserve_mw"]

    def stored_mws(self) -> Array:
        """The inertia constant, on the rating or else the greatest output."""
        rating = self.rows["rating_mva"].fillna(self.rows["p_max_mw"]).to_numpy(float)
        return self.on * self.column("inertia_s") * rating

    def lost_mw(self) -> Array:
        """Its output."""
        return self.dispatch["output_mw"] * self.column("can_trip")

    def costs(self) -> Costs:
        """Starts and stops, running and reserve."""
        yield "start_stop", (self._switching_cost(), 0.0)
        yield from (("generation", term) for term in self._generation())
        yield from self.reserve_costs()

    @cached_property
    def _switching(self) -> Switching:
        return Switching(self.on, self.column("initial_h"), self.day.step_h)

    @cached_property
    def _forced(self) -> Array:
        """1 or 0 where unit_status has an entry."""
        forced, status = np.full(self.on.shape, np.nan), self.day.case.unit_status.reset_index()
        if len(status):
            named = self.rows.index.get_indexer(pd.Index(status["unit"]))
            forced[status["hour"] - 1, named] = status["on"]
        return forced

    @cached_property
    def _out(self) -> NDArray[np.bool_]:
        """The outages, which override must_run, the minimum up time and the shut-down limit."""
        least, most = (self._by_hour(end, self.column(end)) for end in ("p_min_mw", "p_max_mw"))
        return np.asarray((self._forced == 0) | (most < least))

    def _fixed_choices(self) -> Iterator[Breaches]:
        """Must-run units, but for their outages and the rest after them; and forced hours."""
        on, forced, axes = self.on, self._forced, (self.day.each_step, self.members)
        switching = self._switching
        resting = ~switching.was_on & (switching.held_h < self.column("min_down_h") - _TOLERANCE_H)
        idle = (1 - on) * ~(self._out | resting)
        yield beyond(self.column("must_run") * idle, 0, axes, "is off, but must run")
        yield beyond((forced == 1) & (on != 1), 0, axes, "is off, but unit_status forces it on")
        yield beyond((forced == 0) & (on != 0), 0, axes, "runs, but unit_status takes it out")

    def _minimum_times(self) -> Iterator[Breaches]:
        """No unit switches before it has served its time, counting the time before the day."""
        switching, axes = self._switching, (self.day.each_step, self.members)
        for switches, column, text in (
            (switching.stops & ~self._out, "min_up_h", "stops {} h short of its minimum up time"),
            (switching.starts, "min_down_h", "starts {} h short of its minimum down time"),
        ):
            short_h = np.where(switches, self.column(column) - switching.held_h, 0)
            yield beyond(short_h, _TOLERANCE_H, axes, text)

    def _output_limits(self) -> Iterator[Breaches]:
        """Each unit stays in its range, with room for its reserve."""
        output = self.dispatch["output_mw"]
        least, most = (self._by_hour(end, self.column(end)) for end in ("p_min_mw", "p_max_mw"))
        rules = {
            "output is {} MW below its least": least * self.on - output,
            "output and reserve are {} MW above its most": (
                output + self.reserve_mw() - most * self.on
            ),
        }
        return self.hold(rules)

    def _by_hour(self, column: str, usual: Array) -> Array:
        return self.day.by_hour("unit_hours", column, self.rows.index, usual)

    def _ramps(self) -> Iterator[Breaches]:
        """Output moves no faster than the unit can, from its initial output where that is known."""
        switching, output, column = self._switching, self.dispatch["output_mw"], self.column
        initial_h = column("initial_h")
        initial = np.where(initial_h < 0, 0, np.where(initial_h > 0, column("initial_mw"), np.nan))
        first = np.broadcast_to(initial, output[:, :1].shape)
        before = np.concatenate([first, output[:, :-1]], axis=1)
        up, down = (column(name) * self.day.step_h for name in ("ramp_up_mw_h", "ramp_down_mw_h"))
        start, stop = column("startup_mw"), column("shutdown_mw")
        reach, reach_before, stop_fall = output, before, stop
        if self.day.settings.reserve_in_ramps:
            reach = output + self.reserve_mw()
            reach_before = np.concatenate([first, reach[:, :-1]], axis=1)
            start = np.minimum(start, column("p_min_mw") + up)
            stop_fall = np.minimum(stop, column("p_min_mw") + down)
        running = switching.was_on & ~switching.stops
        rules = {
            "rises {} MW more than its ramp allows": np.where(running, reach - before - up, 0),
            "falls {} MW more than its ramp allows": np.where(running, before - output - down, 0),
            "starts {} MW above its start-up limit": (reach - start) * switching.starts,
            "stops from {} MW above its shut-down limit": (
                np.maximum(before - stop_fall, reach_before - stop) * (switching.stops & ~self._out)
            ),
        }
        return self.hold({text: np.nan_to_num(excess) for text, excess in rules.items()})

    def _switching_cost(self) -> float:
        switching = self._switching
        price = np.tile(self.column("startup_cost"), (self.day.steps, 1))
        for unit, rows in self.day.case.start_costs.reset_index().groupby("unit"):
            g = self.rows.index.get_loc(unit)
            off_h = switching.held_h[:, g] + _TOLERANCE_H
            reached = np.searchsorted(rows["off_h"], off_h, side="right")
            price[:, g] = rows["cost"].to_numpy(float)[np.maximum(reached - 1, 0)]
        stops = switching.stops * self.column("shutdown_cost")
        return float((switching.starts * price + stops).sum())

    def _generation(self) -> Iterator[Priced]:
        """A curve is its first piece, as a no-load cost and a price, and a surcharge at a bend."""
        output = self.dispatch["output_mw"]
        no_load, price = self.column("no_load_cost").copy(), self.column("energy_cost").copy()
        for unit, rows in self.day.case.cost_curves.reset_index().groupby("unit"):
            g = self.rows.index.get_loc(unit)
            mw, per_h = rows["output_mw"].to_numpy(float), rows["cost_per_h"].to_numpy(float)
            slopes = np.diff(per_h) / np.diff(mw) if len(mw) > 1 else np.zeros(1)
            no_load[g], price[g] = per_h[0] - slopes[0] * mw[0], slopes[0]
            past_bends = np.maximum(output[:, :, g, None] - mw[1:-1], 0)
            yield self.claim.expected(past_bends, np.diff(slopes))
        yield self.while_on(no_load)
        yield self.claim.expected(output, self._by_hour("energy_cost", price))
