"""Thermal units: committed a day ahead, and dispatched in each scenario (equations 11 to 14)."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from engine.arrays import Flags, Floats, Ints, Relation, Term, Terms, earlier, within_last
from engine.case import Case
from engine.case.durations import FOREVER, ramp_down_steps, steps
from engine.devices.device import Device
from engine.devices.parts import Algebra, Charge, Decisions, Input, Market, Piece, Port, Switch
from engine.devices.unit_costs import RunningCosts, StartCosts
from engine.devices.unit_range import OutputRange

Named = Mapping[str, Terms]
_RUNNING = 0.01
"""A relaxation that runs a unit by less has it off."""


class Group(NamedTuple):
    """Some units, and how many of them must and may run."""

    members: Ints
    least: int
    most: float


class Units(Device):
    """Ramps are per step, durations in steps, and costs per step or event."""

    table = "units"
    title = "Unit"
    label = "Thermal"
    series = ("output_mw", "reserve_mw")
    reserve_series = "reserve_mw"
    switch = Switch("on", "commitment", ("Off", "Running"), ("Start", "Stop"), "Unit running")
    inertia_source = "Thermal"

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        column, step_h = self.column, self.step_h
        self.bus = self.locate()
        self.p_min_mw = column("p_min_mw")
        self.p_max_mw = self.capacity_mw = column("p_max_mw")
        self.least_mw = self.hourly(case, "unit_hours", "p_min_mw", self.p_min_mw)
        """Hours by units, as is the next."""
        self.most_mw = self.hourly(case, "unit_hours", "p_max_mw", self.p_max_mw)
        peak_mw = self.peak_mw = np.maximum(self.most_mw.max(axis=0), self.p_max_mw)
        self.inertia_mws = column("inertia_s") * column("rating_mva", self.p_max_mw)
        self.can_trip = self.rows["can_trip"].to_numpy(dtype=bool) & (peak_mw > 0)
        self.offers = self.read_offers(case)
        self.reserve_max_mw = np.clip(self.most_mw - self.least_mw, 0, self.offers.total_mw)
        """Of all products together, by hour."""
        self.reserve_capacity = Piece(self.reserve_max_mw, "on")
        self.ramp_up_mw = np.minimum(column("ramp_up_mw_h") * step_h, peak_mw)
        self.ramp_down_mw = np.minimum(column("ramp_down_mw_h") * step_h, peak_mw)
        self.startup_mw = np.minimum(column("startup_mw"), peak_mw)
        self.shutdown_mw = np.minimum(column("shutdown_mw"), peak_mw)
        self.reserve_in_ramps = case.settings.reserve_in_ramps
        self.shutdown_reach_mw = self.shutdown_mw
        """With reserve in ramps, the most output and reserve together before a stop."""
        if self.reserve_in_ramps:
            self.startup_mw = np.minimum(self.startup_mw, self.p_min_mw + self.ramp_up_mw)
            self.shutdown_mw = np.minimum(self.shutdown_mw, self.p_min_mw + self.ramp_down_mw)
        self.min_up = np.maximum(steps(column("min_up_h"), step_h), 1)
        self.min_down = np.maximum(steps(column("min_down_h"), step_h), 1)

        initial_h = column("initial_h")
        self.initial_known = ~np.isnan(initial_h)
        self.initially_on = initial_h > 0
        self.initial_mw = np.where(initial_h < 0, 0.0, column("initial_mw"))
        """NaN where the first step has no ramp limit."""
        self.initial_mw[~self.initial_known] = np.nan
        minimum_h = np.where(self.initially_on, column("min_up_h"), column("min_down_h"))
        self.steps_held: Ints = np.maximum(
            steps(np.nan_to_num(minimum_h - np.abs(initial_h)), step_h),
            ramp_down_steps(self.initial_mw, self.shutdown_mw, self.ramp_down_mw),
        )
        """For which the initial state must last: to serve its minimum time, or to ramp down."""
        self.trips: Flags = np.zeros(self.may_be_on.shape, dtype=bool)
        """Where an outage stops a unit, whatever its minimum up time and its output."""
        for name, hour in case.trips:
            self.trips[hour - 1, self.names.index(name)] = True
        self._fix_status(case)
        self.groups = {
            str(name): Group(np.flatnonzero(self.rows["group"] == name), int(least), most)
            for name, least, most in case.table("groups").itertuples()
        }

        self.inputs = {name: Input(decision=name) for name in ("on", "start", "stop")}
        self._price(case)
        slowest_mw = np.min(
            [self.ramp_up_mw, self.ramp_down_mw, self.startup_mw, self.shutdown_mw], axis=0
        )
        self.remembers: Flags = (self.min_up > 1) | (self.min_down > 1) | (self.starting.cold > 0)
        """Whether one hour's status bears on another's, ramps apart."""
        self._switches = self.remembers | (slowest_mw < peak_mw) | (column("shutdown_cost") > 0)
        """For any other unit, starts and stops have no effect, and the model counts none."""

    def _price(self, case: Case) -> None:
        column, step_h = self.column, self.step_h
        self.running = RunningCosts(self.rows, case.cost_curves, step_h)
        price = self.hourly(case, "unit_hours", "energy_cost", np.full(len(self), np.nan)) * step_h
        self._surcharge = np.nan_to_num(price - self.running.energy)
        """By hour, what is added to the usual price of energy."""
        self.starting = StartCosts(self.rows, case.start_costs, step_h, self.min_down, self.hours)
        self.reserve_cost = self.offers.cost[:, 0]
        self.charges = [
            Charge("generation", "on", self.running.no_load),
            Charge("start_stop", "start", self.starting.cold),
            Charge("start_stop", "sooner", -self.starting.saving),
            Charge("start_stop", "stop", column("shutdown_cost")),
            Charge("generation", "output_mw", self.running.energy + self._surcharge),
            Charge("generation", "segment_mw", self.running.segment_extra),
            self.offers.charge,
        ]

    def _fix_status(self, case: Case) -> None:
        entries, forced = case.unit_status.reset_index(), np.full(self.may_be_on.shape, np.nan)
        unit = self.rows.index.get_indexer(pd.Index(entries["unit"]))
        forced[entries["hour"].to_numpy(dtype=int) - 1, unit] = entries["on"]
        hour = np.arange(self.hours)[:, None]
        self.steps_held = np.minimum(
            self.steps_held, np.where(self.trips, hour, FOREVER).min(axis=0)
        )
        held = hour < self.steps_held
        resting = within_last(self.trips * 1.0, self.min_down * self.trips.any(axis=0)) > 0
        self.may_be_on = ~((forced == 0) | (held & ~self.initially_on) | resting)
        self.may_be_on &= self.most_mw >= self.least_mw
        must_run = self.rows["must_run"].to_numpy(dtype=bool) & self.may_be_on
        self.must_be_on = must_run | (forced == 1) | (held & self.initially_on)

    def unbroken(self, lag: int) -> Flags | bool:
        """By hour, whether no trip lies between it and so many hours earlier, or later."""
        if not self.trips.any():
            return True
        spell = self.trips.cumsum(axis=0)
        return np.asarray(earlier(spell, lag) == spell)

    @cached_property
    def range(self) -> OutputRange:
        """What the ramps leave of each unit's range."""
        return OutputRange(self)

    @property
    def display_order(self) -> Ints:
        """The cheapest first."""
        return np.argsort(self.running.energy, kind="stable")

    # A day ahead

    def add_decisions(self, model: Algebra) -> dict[str, Terms]:
        """On, start and stop; and for each match of a start with a stop, whether it is made."""
        plan, shape = super().add_decisions(model), self.may_be_on.shape
        may_switch = (np.arange(self.hours)[:, None] > 0) | self.initial_known
        may_switch &= self._switches
        for name in ("start", "stop"):
            plan[name] = model.variables(name, shape, upper=may_switch, integer=True)
        saves = self.starting.saving > 0
        plan["sooner"] = model.variables("sooner", saves.shape, upper=saves)
        on, start, stop = plan["on"], plan["start"], plan["stop"]
        before = np.vstack([self.initially_on, on[:-1]])
        # Equations 11, 12 and 13.
        model.require("switching", (on - before == start - stop).where(may_switch))
        lags = range(min(self.min_up.max(), self.hours))
        lately = sum(earlier(start, j) * ((j < self.min_up) & self.unbroken(j)) for j in lags)
        model.require("minimum_up", (lately <= on).where(self._switches))
        resting = within_last(stop, self.min_down)
        model.require("minimum_down", (resting + on <= 1).where(self._switches))
        model.require("time_off", self._time_off(plan))
        model.require("groups", self._groups(on))
        return plan

    def _groups(self, on: Terms) -> Iterator[Relation]:
        for own, least, most in self.groups.values():
            if least:
                yield on[:, own].sum(axis=1) >= least
            if most < len(own):
                yield on[:, own].sum(axis=1) <= most

    def _time_off(self, plan: Named) -> Iterator[Relation]:
        """Each start and each stop is in at most one match."""
        unit, lag, sooner = self.starting.unit, self.starting.lag, plan["sooner"]
        matched, place = np.unique(unit, return_inverse=True)
        own = place[:, None] == np.arange(len(matched))
        yield sooner @ own <= plan["start"][:, matched]
        later = np.arange(self.hours)[:, None] + lag
        within = (lag > 0) & (later < self.hours)
        by_stop = sooner[later * within, np.arange(len(lag))] * within
        yield (by_stop @ own <= plan["stop"][:, matched]).where(within @ own)
        yield sooner[:, lag == 0].sum(axis=0) <= 1

    def decisions(self, on: Floats) -> dict[str, Floats]:
        """The starts, stops and savings that follow from the commitment."""
        change = np.diff(on, axis=0, prepend=[self.status_before(on)]) * self._switches
        start, stop = change.clip(0), (-change).clip(0)
        return {"on": on, "start": start, "stop": stop, "sooner": self.starting.earned(start, stop)}

    @property
    def deciders(self) -> dict[str, Ints]:
        """For each decision, the unit that each of its columns belongs to."""
        each = np.arange(len(self))
        return {"on": each, "start": each, "stop": each, "sooner": self.starting.unit}

    def status_before(self, on: Floats) -> Floats:
        """An unknown initial state is no change."""
        return np.where(self.initial_known, self.initially_on, on[0])

    # In each scenario

    @property
    def ports(self) -> list[Port]:
        """Its output."""
        least_mw, most_mw = self.range.lowest_mw, self.range.highest_mw
        return [Port("output_mw", self.bus, least_mw * self.must_be_on, most_mw * self.may_be_on)]

    def add_dispatch(self, model: Algebra, given: Named, weight: Term) -> dict[str, Terms]:
        """Output and reserve; and for each kink of a cost curve, the output up to the next."""
        shape, kinks = given["on"].shape, len(self.running.kink_mw)
        made = {
            "output_mw": model.variables("output", shape),
            "reserve_mw": model.variables("reserve", shape),
            "segment_mw": model.variables("segment", (self.hours, kinks)),
        }
        output, reserve = made["output_mw"], made["reserve_mw"]
        model.require("output_range", self._output_range(given, output, reserve))
        model.require("thermal_reserve", self._headroom(given["on"], output, reserve))
        model.link(self.table, self._ramps(given, output, reserve))
        model.require("cost_curves", self._cost_curves(given, output, made["segment_mw"]))
        return made | self.offers.add(model, reserve, given["on"])

    def _output_range(self, given: Named, output: Terms, reserve: Terms) -> Iterator[Relation]:
        """Equation 14, with the caps that hold around starts and stops."""
        limits = self.range
        yield output >= limits.lowest_mw * given["on"]
        for window in limits.windows:
            yield (output <= limits.ceiling(given, window)).where(window.needed)
            if self.reserve_in_ramps:
                most = limits.ceiling(given, window._replace(stop_mw=window.stop_reach_mw))
                yield (output + reserve <= most).where(window.needed)

    def _headroom(self, on: Terms, output: Terms, reserve: Terms) -> Iterator[Relation]:
        """Equation 14."""
        yield reserve <= self.reserve_max_mw * on
        if not self.reserve_in_ramps:
            yield (output + reserve <= self.most_mw * on).where(self.reserve_max_mw > 0)

    def _ramps(self, given: Named, output: Terms, reserve: Terms) -> Iterator[Relation]:
        change = output - earlier(output, 1)
        moves = change + reserve * self.reserve_in_ramps, -change
        for move, (pieces, needed) in zip(moves, self._ramp_limits, strict=True):
            most = sum(piece.values * piece.factor(given) for piece in pieces)
            yield (move <= most).where(needed)

    @cached_property
    def _ramp_limits(self) -> list[tuple[list[Piece], Flags]]:
        """The most rise and the most fall, and where each needs a row.

        That is equation 14, in the tight form of Damcı-Kurt et al. 2016. The output range already
        holds the first step's ramp, and all of a ramp so wide that only starts and stops meet it.
        """
        up, down, later = self.ramp_up_mw, self.ramp_down_mw, np.arange(self.hours)[:, None] > 0
        low, was_low = self.least_mw, earlier(self.least_mw, 1)
        rise = [
            Piece(up + was_low, "on"),
            Piece(-was_low, "on", 1),
            Piece(self.startup_mw - was_low - up, "start"),
        ]
        fall = [
            Piece(down + low, "on", 1),
            Piece(-low, "on"),
            Piece(self.shutdown_mw - low - down, "stop"),
        ]
        return [
            (rise, later & (up < self.most_mw - was_low)),
            (fall, later & (down < earlier(self.most_mw, 1) - low) & ~self.trips),
        ]

    def carried_values(self, duals: Floats, decisions: Decisions) -> Floats:
        """What a MW more of ramp would save: positive upwards, and negative downwards.

        Around a start or a stop the caps on output say the same, and there it counts as nothing.
        """
        (_, rising), (_, falling) = self._ramp_limits
        values = np.zeros((len(duals), *rising.shape))
        values[:, rising] = np.maximum(-duals[:, : rising.sum()], 0.0)
        values[:, falling] -= np.maximum(-duals[:, rising.sum() :], 0.0)
        return values * (np.minimum(decisions["on"], earlier(decisions["on"], 1)) > _RUNNING)

    def _cost_curves(self, given: Named, output: Terms, segment: Terms) -> Iterator[Relation]:
        """A curve is convex, so the cheapest dispatch fills its segments in order.

        Each is capped around starts and stops, as the output is.
        """
        limits, unit, kink_mw = self.range, self.running.kink_unit, self.running.kink_mw
        curved, first, place = np.unique(unit, return_index=True, return_inverse=True)
        below = output[:, curved] - segment @ (place[:, None] == np.arange(len(curved)))
        for window in limits.windows if len(unit) else ():
            most = limits.ceiling(given, window, curved, (0.0, kink_mw[first]))
            yield (below <= most).where(window.needed[curved])
            most = limits.ceiling(given, window, unit, (kink_mw, self.running.segment_end_mw))
            yield (segment <= most).where(window.needed[unit])

    # Bounds

    def least_cost(self, market: Market) -> Iterator[Piece]:
        """With ramps set aside, or paid for at their values, the best output is at a corner."""
        limits, running = self.range, self.running
        price, response = market.price["output_mw"] - self._surcharge, market.response[self.table]
        if (value := market.carried.get(self.table)) is not None:
            value = value * np.where(value > 0, *(needed for _, needed in self._ramp_limits))
            for worth, (pieces, _) in zip((value, -value), self._ramp_limits, strict=True):
                yield from (replace(each, values=-worth.clip(0) * each.values) for each in pieces)
            price = price + np.diff(value, axis=1, append=0.0)
            response = response - self.reserve_in_ramps * value.clip(0)[..., None]
        ladder = self.offers.ladder(response)
        # Near the top, each MW of output displaces a MW of some offer, the cheapest to lose first.
        alone_mw = running.wanted_mw(price, self.peak_mw)
        rungs = zip(
            np.moveaxis(ladder.margin, -1, 0), np.moveaxis(ladder.tops_mw, -1, 0), strict=True
        )
        knees = [(running.wanted_mw(price + margin, self.peak_mw), mw) for margin, mw in rungs]

        def within(cap_mw: ArrayLike, reach_mw: ArrayLike) -> Floats:
            reach_mw, output_mw = np.minimum(limits.reach_mw, reach_mw), alone_mw
            for displacing_mw, top_mw in reversed(knees):
                output_mw = np.maximum(np.minimum(output_mw, reach_mw - top_mw), displacing_mw)
            output_mw = np.minimum(output_mw, np.minimum(limits.highest_mw, cap_mw))
            output_mw = np.maximum(output_mw, limits.lowest_mw)
            held = ladder.cost(reach_mw - output_mw)
            return running.of_output(output_mw) - price * output_mw + held

        on = within(np.inf, np.inf)
        yield Piece(on, "on")
        for decision, lag, cap_mw, reach_mw in limits.near_switching():
            yield Piece((within(cap_mw, reach_mw) - on) * self.unbroken(lag), decision, lag)

    def reach(self) -> Iterator[Piece]:
        """What runs, less what a start or a stop nearby keeps out of reach."""
        yield Piece(self.range.reach_mw, "on")
        for decision, lag, _, reach_mw in self.range.near_switching():
            lost_mw = np.minimum(reach_mw - self.range.reach_mw, 0.0)
            yield Piece(lost_mw * self.unbroken(lag), decision, lag)

    @property
    def most_reserve_mw(self) -> Floats:
        """A unit that is still ramping down from its initial output has less to spare."""
        spare_mw = np.clip(self.most_mw - self.range.lowest_mw, 0, self.reserve_max_mw)
        return spare_mw * self.may_be_on

    @property
    def least_loss_mw(self) -> Floats:
        """Its least output."""
        return self.range.lowest_mw
