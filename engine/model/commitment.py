"""The first stage: which units run, and which farms provide virtual inertia."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from pyomo.core import Block

from engine.arrays import Flags
from engine.model.algebra import Relation, Terms, require, total, variables
from engine.model.output_range import steps_held
from engine.study import Study, Units


@dataclass(frozen=True)
class Commitment:
    """Arrays of hours by units, and of hours by farms."""

    on: Terms
    start: Terms
    stop: Terms
    virtual: Terms
    sooner: Terms
    """Hours by start-up savings: 1 where a start earns the saving."""


def fixed_status(study: Study) -> tuple[Flags, Flags]:
    """Where a unit must be on, and where it must be off, by hour and unit."""
    units = study.units
    held = np.arange(study.hours)[:, None] < steps_held(units)
    must_be_on = units.must_run | study.forced_on | (held & units.initially_on)
    return must_be_on, study.forced_off | (held & ~units.initially_on)


def add_commitment(block: Block, study: Study) -> Commitment:
    """The first-stage binaries and the rules that bind them."""
    units, shape = study.units, (study.hours, len(study.units))
    hour = np.arange(study.hours)[:, None]
    must_be_on, must_be_off = fixed_status(study)
    may_switch = (hour > 0) | units.initial_known
    plan = Commitment(
        on=variables(block, "on", shape, lower=must_be_on, upper=~must_be_off, integer=True),
        start=variables(block, "start", shape, upper=may_switch, integer=True),
        stop=variables(block, "stop", shape, upper=may_switch, integer=True),
        virtual=variables(
            block,
            "virtual",
            (study.hours, len(study.farms)),
            upper=study.settings.virtual_inertia,
            integer=True,
        ),
        sooner=variables(block, "sooner", (study.hours, len(units.starting.savings))),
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
