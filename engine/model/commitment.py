"""The first stage: which units run, and which farms provide virtual inertia."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from pyomo.core import Block

from engine.arrays import Flags
from engine.model.algebra import Relation, Terms, require, total, variables
from engine.model.output_range import steps_held
from engine.system import System, Units


@dataclass(frozen=True)
class Commitment:
    """Arrays of hours by units, and of hours by farms."""

    on: Terms
    start: Terms
    stop: Terms
    virtual: Terms
    sooner: Terms
    """Hours by start-up savings: 1 where a start earns the saving."""


def fixed_status(system: System) -> tuple[Flags, Flags]:
    """Where a unit must be on, and where it must be off, by hour and unit."""
    units = system.units
    held = np.arange(system.hours)[:, None] < steps_held(units)
    must_be_on = units.must_run | system.forced_on | (held & units.initially_on)
    return must_be_on, system.forced_off | (held & ~units.initially_on)


def add_commitment(block: Block, system: System) -> Commitment:
    """The first-stage binaries and the rules that bind them."""
    units, shape = system.units, (system.hours, len(system.units))
    hour = np.arange(system.hours)[:, None]
    must_be_on, must_be_off = fixed_status(system)
    may_switch = (hour > 0) | units.initial_known
    plan = Commitment(
        on=variables(block, "on", shape, lower=must_be_on, upper=~must_be_off, integer=True),
        start=variables(block, "start", shape, upper=may_switch, integer=True),
        stop=variables(block, "stop", shape, upper=may_switch, integer=True),
        virtual=variables(
            block,
            "virtual",
            (system.hours, len(system.farms)),
            upper=system.settings.virtual_inertia,
            integer=True,
        ),
        sooner=variables(block, "sooner", (system.hours, len(units.starting.savings))),
    )
    require(block, "switching", _switching(units, plan))
    require(block, "minimum_up", _minimum_up(units, plan))
    require(block, "minimum_down", _minimum_down(units, plan))
    require(block, "time_off", _time_off(units, plan))
    return plan


def _switching(units: Units, plan: Commitment) -> Iterator[Relation]:
    """Equation 11."""
    for (t, i), on in np.ndenumerate(plan.on):
        if t > 0 or units.initial_known[i]:
            before = plan.on[t - 1, i] if t > 0 else int(units.initially_on[i])
            yield on - before == plan.start[t, i] - plan.stop[t, i]


def _minimum_up(units: Units, plan: Commitment) -> Iterator[Relation]:
    """Equation 12."""
    for (t, i), on in np.ndenumerate(plan.on):
        yield total(plan.start[max(t + 1 - units.min_up[i], 0) : t + 1, i]) <= on


def _minimum_down(units: Units, plan: Commitment) -> Iterator[Relation]:
    """Equation 13."""
    for (t, i), on in np.ndenumerate(plan.on):
        yield total(plan.stop[max(t + 1 - units.min_down[i], 0) : t + 1, i]) + on <= 1


def _time_off(units: Units, plan: Commitment) -> Iterator[Relation]:
    """A start earns a saving only if the unit stopped recently enough."""
    for (t, k), sooner in np.ndenumerate(plan.sooner):
        unit, within, at_first, _ = units.starting.savings[k]
        yield sooner <= plan.start[t, unit]
        if t >= at_first:
            last = max(t - units.min_down[unit] + 1, 0)
            yield sooner <= total(plan.stop[max(t - within + 1, 0) : last, unit])
