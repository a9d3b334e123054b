"""One dispatch for the probability-weighted sum of the scenarios that count (equations 28 to 30).

A dispatch's cost is convex and homogeneous in its inputs, so by Jensen's inequality the expected
cost is at least this dispatch's.
"""

from __future__ import annotations

import numpy as np
from pyomo.core import Block

from engine.arrays import Relation, Term, Terms
from engine.devices.parts import Input
from engine.model.algebra import dot, products, require, scaled, variables
from engine.model.dispatch import DispatchModel, add_dispatch
from engine.model.first_stage import FirstStage


def add_mean_scenario(block: Block, first: FirstStage) -> DispatchModel:
    """The dispatch, without its watched rows."""
    system, probability = first.system, first.system.probability
    at_stake, dropped = probability * system.risk.droppable, first.waived[:, 0]
    least = float(system.confidence[0]) * (1 - 1e-6)
    kept: Term = 1.0
    if at_stake.any():
        kept = variables(block, "kept", (1,), lower=least, upper=1.0)[0]
        require(block, "kept_probability", [kept == 1 - dot(at_stake, dropped)])

    def mean(name: str, given: Input) -> Terms:
        if given.data is None:
            return products(block, name, kept, least, first.plan[given.decision or name])
        values = np.tensordot(probability, given.data, 1)
        if given.decision:  # a cap, which may count the dropped scenarios too
            return scaled(values, first.plan[given.decision])
        at_risk = at_stake[:, None] * given.data.reshape(len(at_stake), -1)
        return values - (dropped @ at_risk).reshape(values.shape)

    reserve = variables(block, "reserve_need", (system.hours,))
    require(block, "needs", _needs(first, reserve))
    inputs = {name: mean(name, given) for name, given in system.inputs.items()}
    stated_mw = probability[:, None] * system.events.stated_mw
    loss = (stated_mw * (1 - first.waived)).sum(axis=0)[:, None]
    inputs |= {"reserve_need_mw": reserve, "loss_mw": loss, "margin_mw": np.zeros(loss.shape)}
    return add_dispatch(block, system, inputs, kept)


def _needs(first: FirstStage, reserve: Terms) -> Relation:
    planes = first.limits.plane(*np.indices(first.limits.need.level.shape))
    return reserve >= (first.system.probability[:, None] * planes).sum(axis=1)
