"""The objective (equation 10)."""

from __future__ import annotations

import math

import numpy as np

from engine.model.algebra import Term, Terms, dot
from engine.model.commitment import Commitment
from engine.model.dispatch import DispatchModel
from engine.system import System


def penalty(system: System, price_per_mwh: float) -> float:
    """A penalty per MW and step. What is forbidden stays at zero, and so costs nothing."""
    return 0.0 if math.isinf(price_per_mwh) else price_per_mwh * system.step_h


def commitment_cost(system: System, plan: Commitment) -> Term:
    """No-load, starts, stops and virtual inertia."""
    units = system.units
    return (
        dot(units.running.no_load, plan.on)
        + dot(units.starting.cold, plan.start)
        - dot([saving for *_, saving in units.starting.savings], plan.sooner)
        + dot(units.shutdown_cost, plan.stop)
        + dot(system.farms.inertia_cost, plan.virtual)
    )


def dispatch_cost(system: System, model: DispatchModel) -> Term:
    """Energy, reserve, curtailment, shedding and surplus in one scenario."""
    curtailing = penalty(system, system.settings.curtailment_cost)
    shedding = penalty(system, system.settings.shed_cost)
    return (
        dot(system.units.running.energy, model.output)
        + dot(system.units.running.kink_rise, model.above_kink)
        + dot(system.units.reserve_cost, model.reserve)
        + dot(system.farms.reserve_cost - curtailing, model.wind_reserve)
        + dot(-curtailing, model.wind)
        + dot(curtailing, model.inputs.wind_mw)
        + dot(shedding, model.shed)
        + dot(shedding, model.surplus)
    )


def overload_cost(system: System, overload: Terms) -> Term:
    """Flow beyond the line limits in one scenario."""
    return dot(penalty(system, system.settings.overload_cost), overload)


def least_dispatch_cost(system: System) -> float:
    """Below any scenario's dispatch cost, and never above zero."""
    units, farms = system.units, system.farms
    an_hour = (
        np.minimum(units.running.energy, 0.0) @ units.p_max_mw
        + np.minimum(units.reserve_cost, 0.0) @ units.reserve_max_mw
        + np.minimum(farms.reserve_cost, 0.0) @ farms.reserve_max_mw
    )
    return system.hours * float(an_hour)
