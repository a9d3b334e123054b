"""The objective (equation 10)."""

from __future__ import annotations

import math

import numpy as np

from engine.model.algebra import Term, Terms, dot
from engine.model.commitment import Commitment
from engine.model.dispatch import DispatchModel
from engine.study import Study


def penalty(study: Study, price_per_mwh: float) -> float:
    """A penalty per MW and step. What is forbidden stays at zero, and so costs nothing."""
    return 0.0 if math.isinf(price_per_mwh) else price_per_mwh * study.step_h


def commitment_cost(study: Study, plan: Commitment) -> Term:
    """No-load, starts, stops and virtual inertia."""
    units = study.units
    return (
        dot(units.running.no_load, plan.on)
        + dot(units.starting.cold, plan.start)
        - dot([saving for *_, saving in units.starting.savings], plan.sooner)
        + dot(units.shutdown_cost, plan.stop)
        + dot(study.farms.inertia_cost, plan.virtual)
    )


def dispatch_cost(study: Study, model: DispatchModel) -> Term:
    """Energy, reserve, curtailment, shedding and surplus in one scenario."""
    curtailing = penalty(study, study.settings.curtailment_cost)
    shedding = penalty(study, study.settings.shed_cost)
    return (
        dot(study.units.running.energy, model.output)
        + dot(study.units.running.kink_rise, model.above_kink)
        + dot(study.units.reserve_cost, model.reserve)
        + dot(study.farms.reserve_cost - curtailing, model.wind_reserve)
        + dot(-curtailing, model.wind)
        + dot(curtailing, model.inputs.wind_mw)
        + dot(shedding, model.shed)
        + dot(shedding, model.surplus)
    )


def overload_cost(study: Study, overload: Terms) -> Term:
    """Flow beyond the line limits in one scenario."""
    return dot(penalty(study, study.settings.overload_cost), overload)


def least_dispatch_cost(study: Study) -> float:
    """Below any scenario's dispatch cost, and never above zero."""
    units, farms = study.units, study.farms
    an_hour = (
        np.minimum(units.running.energy, 0.0) @ units.p_max_mw
        + np.minimum(units.reserve_cost, 0.0) @ units.reserve_max_mw
        + np.minimum(farms.reserve_cost, 0.0) @ farms.reserve_max_mw
    )
    return study.hours * float(an_hour)
