"""The second stage: one scenario's output, reserve and balance."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from pyomo.core import Block

from engine.arrays import Floats
from engine.model.algebra import Relation, Term, Terms, dot, require, total, variables
from engine.model.output_range import OutputRange
from engine.system import System, Units


@dataclass(frozen=True)
class Inputs:
    """All that a dispatch takes as given, by hour first.

    Each entry may be a number, a variable or an expression. Every row is linear and homogeneous
    in them, so one statement serves a scenario of the extensive form, the Benders subproblem and
    a weighted mean of scenarios.
    """

    on: Terms
    start: Terms
    stop: Terms
    wind_mw: Terms
    wind_reserve_cap_mw: Terms
    """The reserve that each farm can hold: none unless it provides virtual inertia."""
    zone_load_mw: Terms
    reserve_need_mw: Terms
    weight: Term = 1.0
    """Multiplies the constants: 1 for a scenario, 0 for one that is dropped."""


@dataclass(frozen=True)
class DispatchModel:
    """The variables of one dispatch, by hour first, and the rows whose duals are prices."""

    inputs: Inputs
    output: Terms
    above_kink: Terms
    """By kink of a cost curve: the output above it."""
    reserve: Terms
    wind: Terms
    wind_reserve: Terms
    renewable: Terms
    """By site: the plants of one bus are dispatched together."""
    shed: Terms
    surplus: Terms
    balance_rows: list[Any]
    reserve_rows: list[Any]


class Sites:
    """The buses that have renewable plants, with their MW by hour."""

    def __init__(self, system: System) -> None:
        self.bus, self.of_plant = np.unique(system.grid.plant_bus, return_inverse=True)
        member = self.of_plant[:, None] == np.arange(len(self.bus))
        self.least_mw: Floats = system.renewable_least_mw @ member
        self.most_mw: Floats = system.renewable_mw @ member


def wind_reserve_cap_mw(system: System) -> Floats:
    """The most reserve that each farm can hold, by scenario and hour."""
    return np.minimum(system.wind_mw, system.farms.reserve_max_mw)


def add_dispatch(block: Block, system: System, given: Inputs) -> DispatchModel:
    """One dispatch, without line limits."""
    hours, units, settings = system.hours, system.units, system.settings
    sites = Sites(system)
    slack_mw = 0.0 if math.isinf(settings.shed_cost) else math.inf
    model = DispatchModel(
        inputs=given,
        output=variables(block, "output", given.on.shape),
        above_kink=variables(block, "above_kink", (hours, len(units.running.kink_mw))),
        reserve=variables(block, "reserve", given.on.shape),
        wind=variables(block, "wind", given.wind_mw.shape),
        wind_reserve=variables(block, "wind_reserve", given.wind_mw.shape),
        renewable=variables(block, "renewable", sites.most_mw.shape),
        shed=variables(block, "shed", (hours,), upper=slack_mw),
        surplus=variables(block, "surplus", (hours,), upper=slack_mw),
        balance_rows=[],
        reserve_rows=[],
    )
    require(block, "output_range", _output_range(units, OutputRange(units, hours), model))
    require(block, "thermal_reserve", _thermal_reserve(units, model))
    require(block, "ramps", _ramps(units, model))
    require(block, "wind_use", _wind_use(model, math.isinf(settings.curtailment_cost)))
    require(block, "renewable_range", _renewable_range(sites, model))
    require(block, "cost_curves", _cost_curves(units, model))
    require(block, "shed_limit", _shed_limit(model))
    model.balance_rows.extend(require(block, "balance", _balance(model)))
    model.reserve_rows.extend(require(block, "system_reserve", _system_reserve(model)))
    return model


def _output_range(units: Units, limits: OutputRange, model: DispatchModel) -> Iterator[Relation]:
    """Equation 14, with the caps that hold around starts and stops."""
    given, hours = model.inputs, len(model.output)

    def ceiling(t: int, i: int, starts: int, before_stop_mw: Floats) -> Term:
        highest = limits.highest_mw[t, i]
        most = float(highest) * given.on[t, i]
        for j, cap in enumerate(limits.after_start_mw[: min(starts, t + 1), i]):
            most -= float(max(highest - cap, 0.0)) * given.start[t - j, i]
        for j, cap in enumerate(before_stop_mw[: hours - t - 1]):
            most -= float(max(highest - cap, 0.0)) * given.stop[t + 1 + j, i]
        return most

    for i in range(len(units)):
        windows = list(limits.windows(i))
        for t, output in enumerate(model.output[:, i]):
            yield output >= float(limits.lowest_mw[t, i]) * given.on[t, i]
            for starts, stops in windows:
                yield output <= ceiling(t, i, starts, limits.before_stop_mw[:stops, i])
                if units.reserve_in_ramps:
                    reach_mw = units.shutdown_reach_mw[i : i + min(stops, 1)]
                    yield output + model.reserve[t, i] <= ceiling(t, i, starts, reach_mw)


def _thermal_reserve(units: Units, model: DispatchModel) -> Iterator[Relation]:
    """Equation 14."""
    p_max, most = units.p_max_mw.tolist(), units.reserve_max_mw.tolist()
    for (t, i), on in np.ndenumerate(model.inputs.on):
        yield model.reserve[t, i] <= most[i] * on
        if most[i] and not units.reserve_in_ramps:
            yield model.output[t, i] + model.reserve[t, i] <= p_max[i] * on


def _ramps(units: Units, model: DispatchModel) -> Iterator[Relation]:
    """Equation 14, in the tight form of Damcı-Kurt et al. 2016.

    The output range already holds the first step's ramp, and all of a ramp so wide that only
    starts and stops can meet it.
    """
    given, output = model.inputs, model.output
    for i, p_min in enumerate(units.p_min_mw.tolist()):
        up, down = float(units.ramp_up_mw[i]), float(units.ramp_down_mw[i])
        at_start = float(units.startup_mw[i]) - p_min - up
        at_stop = float(units.shutdown_mw[i]) - p_min - down
        span = units.p_max_mw[i] - p_min
        for t in range(1, len(output)):
            now, before = given.on[t, i], given.on[t - 1, i]
            if up < span:
                rise = (up + p_min) * now - p_min * before + at_start * given.start[t, i]
                held = model.reserve[t, i] if units.reserve_in_ramps else 0.0
                yield output[t, i] + held - output[t - 1, i] <= rise
            if down < span:
                fall = (down + p_min) * before - p_min * now + at_stop * given.stop[t, i]
                yield output[t - 1, i] - output[t, i] <= fall


def _wind_use(model: DispatchModel, take_all: bool) -> Iterator[Relation]:
    """Equation 17. What is neither used nor held in reserve is curtailed."""
    for at, available in np.ndenumerate(model.inputs.wind_mw):
        taken = model.wind[at] + model.wind_reserve[at]
        yield taken == available if take_all else taken <= available
        yield model.wind_reserve[at] <= model.inputs.wind_reserve_cap_mw[at]


def _renewable_range(sites: Sites, model: DispatchModel) -> Iterator[Relation]:
    for at, output in np.ndenumerate(model.renewable):
        yield output <= float(sites.most_mw[at]) * model.inputs.weight
        if sites.least_mw[at]:
            yield output >= float(sites.least_mw[at]) * model.inputs.weight


def _cost_curves(units: Units, model: DispatchModel) -> Iterator[Relation]:
    """A curve is convex, so the cheapest dispatch sets each of these at its lower bound."""
    unit, kink_mw = units.running.kink_unit, units.running.kink_mw.tolist()
    for (t, k), above in np.ndenumerate(model.above_kink):
        yield above >= model.output[t, unit[k]] - kink_mw[k] * model.inputs.on[t, unit[k]]


def _shed_limit(model: DispatchModel) -> Iterator[Relation]:
    for shed, load in zip(model.shed, model.inputs.zone_load_mw, strict=True):
        yield shed <= total(load)


def _balance(model: DispatchModel) -> Iterator[Relation]:
    """Equation 15."""
    for t, load in enumerate(model.inputs.zone_load_mw):
        supply = total(model.output[t]) + total(model.wind[t]) + total(model.renewable[t])
        yield supply + model.shed[t] - model.surplus[t] + dot(-1.0, load) == 0


def _system_reserve(model: DispatchModel) -> Iterator[Relation]:
    for t, need in enumerate(model.inputs.reserve_need_mw):
        yield total(model.reserve[t]) + total(model.wind_reserve[t]) - need >= 0
