"""Thermal units: committed a day ahead, and dispatched in each scenario (equations 11 to 14)."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from engine.arrays import Floats, Ints, Relation, Term, Terms
from engine.case import Case
from engine.case.durations import ramp_down_steps, steps
from engine.devices.device import Device
from engine.devices.parts import Algebra, Charge, Input, Market, Piece, Port, Switch
from engine.devices.unit_costs import RunningCosts, StartCosts
from engine.devices.unit_range import OutputRange

Named = Mapping[str, Terms]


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
        self._fix_status(case)
        least = case.table("groups")["min_running"].items()
        self.groups = {str(g): (np.flatnonzero(self.rows["group"] == g), int(n)) for g, n in least}
        """By name: its units, and how many of them must run."""

        self.inputs = {name: Input(decision=name) for name in ("on", "start", "stop")}
        self.running = RunningCosts(self.rows, case.cost_curves, step_h)
        price = self.hourly(case, "unit_hours", "energy_cost", np.full(len(self), np.nan)) * step_h
        self._surcharge = np.nan_to_num(price - self.running.energy)
        """By hour, what is added to the usual price of energy."""
        self.starting = StartCosts(self.rows, case.start_costs, step_h)
        self.reserve_cost = self.offers.cost[:, 0]
        self.charges = [
            Charge("generation", "on", self.running.no_load),
            Charge("start_stop", "start", self.starting.cold),
            Charge("start_stop", "sooner", -np.array([row[3] for row in self.starting.savings])),
            Charge("start_stop", "stop", column("shutdown_cost")),
            Charge("generation", "output_mw", self.running.energy + self._surcharge),
            Charge("generation", "above_kink_mw", self.running.kink_rise),
            self.offers.charge,
        ]

    def _fix_status(self, case: Case) -> None:
        entries, forced = case.unit_status.reset_index(), np.full(self.may_be_on.shape, np.nan)
        unit = [self.names.index(name) for name in entries["unit"]]
        forced[entries["hour"].to_numpy(dtype=int) - 1, unit] = entries["on"]
        held = np.arange(self.hours)[:, None] < self.steps_held
        must_run = self.rows["must_run"].to_numpy(dtype=bool)
        self.must_be_on = must_run | (forced == 1) | (held & self.initially_on)
        self.may_be_on = ~((forced == 0) | (held & ~self.initially_on))
        self.may_be_on &= self.most_mw >= self.least_mw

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
        """On, start and stop; and for each start-up saving, whether a start earns it."""
        plan, shape = super().add_decisions(model), self.may_be_on.shape
        may_switch = (np.arange(self.hours)[:, None] > 0) | self.initial_known
        for name in ("start", "stop"):
            plan[name] = model.variables(name, shape, upper=may_switch, integer=True)
        plan["sooner"] = model.variables("sooner", (self.hours, len(self.starting.savings)))
        model.require("switching", self._switching(plan))
        model.require("minimum_up", self._minimum_up(plan))
        model.require("minimum_down", self._minimum_down(plan))
        model.require("time_off", self._time_off(plan))
        running = ((on[own], n) for own, n in self.groups.values() if n for on in plan["on"])
        model.require("groups", (sum(on) >= n for on, n in running))
        return plan

    def _switching(self, plan: Named) -> Iterator[Relation]:
        """Equation 11."""
        for (t, i), on in np.ndenumerate(plan["on"]):
            if t > 0 or self.initial_known[i]:
                before = plan["on"][t - 1, i] if t > 0 else int(self.initially_on[i])
                yield on - before == plan["start"][t, i] - plan["stop"][t, i]

    def _minimum_up(self, plan: Named) -> Iterator[Relation]:
        """Equation 12."""
        for (t, i), on in np.ndenumerate(plan["on"]):
            yield sum(plan["start"][max(t + 1 - self.min_up[i], 0) : t + 1, i]) <= on

    def _minimum_down(self, plan: Named) -> Iterator[Relation]:
        """Equation 13."""
        for (t, i), on in np.ndenumerate(plan["on"]):
            yield sum(plan["stop"][max(t + 1 - self.min_down[i], 0) : t + 1, i]) + on <= 1

    def _time_off(self, plan: Named) -> Iterator[Relation]:
        """A start earns a saving only if the unit stopped recently enough."""
        for (t, k), sooner in np.ndenumerate(plan["sooner"]):
            unit, within, at_first, _ = self.starting.savings[k]
            yield sooner <= plan["start"][t, unit]
            if t >= at_first:
                last = max(t - self.min_down[unit] + 1, 0)
                yield sooner <= sum(plan["stop"][max(t - within + 1, 0) : last, unit])

    def decisions(self, on: Floats) -> dict[str, Floats]:
        """The starts, stops and savings that follow from the commitment."""
        change = np.diff(on, axis=0, prepend=[self.status_before(on)])
        start, stop = change.clip(0), (-change).clip(0)
        return {"on": on, "start": start, "stop": stop, "sooner": self.starting.earned(start, stop)}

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
        """Output and reserve; and for each kink of a cost curve, the output above it."""
        shape, kinks = given["on"].shape, len(self.running.kink_mw)
        made = {
            "output_mw": model.variables("output", shape),
            "reserve_mw": model.variables("reserve", shape),
            "above_kink_mw": model.variables("above_kink", (self.hours, kinks)),
        }
        output, reserve = made["output_mw"], made["reserve_mw"]
        model.require("output_range", self._output_range(given, output, reserve))
        model.require("thermal_reserve", self._headroom(given["on"], output, reserve))
        model.require("ramps", self._ramps(given, output, reserve))
        model.require("cost_curves", self._cost_curves(given["on"], output, made["above_kink_mw"]))
        return made | self.offers.add(model, reserve, given["on"])

    def _output_range(self, given: Named, output: Terms, reserve: Terms) -> Iterator[Relation]:
        """Equation 14, with the caps that hold around starts and stops."""
        limits, on, start, stop = self.range, given["on"], given["start"], given["stop"]

        def ceiling(t: int, i: int, starts: int, before_stop_mw: Floats) -> Term:
            highest = limits.highest_mw[t, i]
            most = float(highest) * on[t, i]
            for j, cap in enumerate(limits.after_start_mw[: min(starts, t + 1), i]):
                most -= float(max(highest - cap, 0.0)) * start[t - j, i]
            for j, cap in enumerate(before_stop_mw[: self.hours - t - 1]):
                most -= float(max(highest - cap, 0.0)) * stop[t + 1 + j, i]
            return most

        for i in range(len(self)):
            windows = list(limits.windows(i))
            for t, made in enumerate(output[:, i]):
                yield made >= float(limits.lowest_mw[t, i]) * on[t, i]
                for starts, stops in windows:
                    yield made <= ceiling(t, i, starts, limits.before_stop_mw[:stops, i])
                    if self.reserve_in_ramps:
                        reach_mw = self.shutdown_reach_mw[i : i + min(stops, 1)]
                        yield made + reserve[t, i] <= ceiling(t, i, starts, reach_mw)

    def _headroom(self, status: Terms, output: Terms, reserve: Terms) -> Iterator[Relation]:
        """Equation 14."""
        p_max, most = self.most_mw.tolist(), self.reserve_max_mw.tolist()
        for (t, i), on in np.ndenumerate(status):
            yield reserve[t, i] <= most[t][i] * on
            if most[t][i] and not self.reserve_in_ramps:
                yield output[t, i] + reserve[t, i] <= p_max[t][i] * on

    def _ramps(self, given: Named, output: Terms, reserve: Terms) -> Iterator[Relation]:
        """Equation 14, in the tight form of Damcı-Kurt et al. 2016.

        The output range already holds the first step's ramp, and all of a ramp so wide that only
        starts and stops can meet it.
        """
        on, start, stop = given["on"], given["start"], given["stop"]
        for i, (least, most) in enumerate(
            zip(self.least_mw.T.tolist(), self.most_mw.T, strict=True)
        ):
            up, down = float(self.ramp_up_mw[i]), float(self.ramp_down_mw[i])
            at_start, at_stop = float(self.startup_mw[i]), float(self.shutdown_mw[i])
            for t in range(1, self.hours):
                now, before = on[t, i], on[t - 1, i]
                if up < most[t] - (low := least[t - 1]):
                    rise = (up + low) * now - low * before + (at_start - low - up) * start[t, i]
                    held = reserve[t, i] if self.reserve_in_ramps else 0.0
                    yield output[t, i] + held - output[t - 1, i] <= rise
                if down < most[t - 1] - (low := least[t]):
                    fall = (down + low) * before - low * now + (at_stop - low - down) * stop[t, i]
                    yield output[t - 1, i] - output[t, i] <= fall

    def _cost_curves(self, on: Terms, output: Terms, above_kink: Terms) -> Iterator[Relation]:
        """A curve is convex, so the cheapest dispatch sets each of these at its lower bound."""
        unit, kink_mw = self.running.kink_unit, self.running.kink_mw.tolist()
        for (t, k), above in np.ndenumerate(above_kink):
            yield above >= output[t, unit[k]] - kink_mw[k] * on[t, unit[k]]

    # Bounds

    def least_cost(self, market: Market) -> Iterator[Piece]:
        """With ramps set aside, a unit's best output is one of a few corners."""
        limits, running = self.range, self.running
        price = market.price["output_mw"] - self._surcharge
        ladder = self.offers.ladder(market.response[self.table])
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
            yield Piece(within(cap_mw, reach_mw) - on, decision, lag)

    def reach(self) -> Iterator[Piece]:
        """What runs, less what a start or a stop nearby keeps out of reach."""
        yield Piece(self.range.reach_mw, "on")
        for decision, lag, _, reach_mw in self.range.near_switching():
            yield Piece(np.minimum(reach_mw - self.range.reach_mw, 0.0), decision, lag)

    @property
    def most_reserve_mw(self) -> Floats:
        """A unit that is still ramping down from its initial output has less to spare."""
        spare_mw = np.clip(self.most_mw - self.range.lowest_mw, 0, self.reserve_max_mw)
        return spare_mw * self.may_be_on

    @property
    def least_loss_mw(self) -> Floats:
        """Its least output."""
        return self.range.lowest_mw
