"""One dispatch for the probability-weighted sum of the scenarios that count (equations 28 to 30).

A dispatch's cost is convex and homogeneous in its inputs, so by Jensen's inequality the expected
cost is at least this dispatch's.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from pyomo.core import Block

from engine.arrays import Floats
from engine.model.algebra import (
    Relation,
    Terms,
    constants,
    dot,
    products,
    require,
    scaled,
    variables,
)
from engine.model.dispatch import DispatchModel, Inputs, add_dispatch
from engine.model.first_stage import FirstStage


def add_mean_scenario(block: Block, first: FirstStage) -> DispatchModel:
    """The dispatch, without line limits."""
    system, plan, probability = first.system, first.plan, first.system.probability
    dropping = system.settings.waiver == "scenario"
    dropped = first.waived[:, 0]
    kept = 1.0
    if dropping:
        least = float(system.confidence[0]) * (1 - 1e-6)
        kept = variables(block, "kept", (1,), lower=least, upper=1.0)[0]
        require(block, "kept_probability", [kept == 1 - dot(probability, dropped)])

    def status(name: str, binaries: Terms) -> Terms:
        return products(block, name, kept, least, binaries) if dropping else binaries

    def data(values: Floats) -> Terms:
        mean = constants(np.tensordot(probability, values, 1))
        for at in np.ndindex(mean.shape) if dropping else ():
            mean[at] -= dot(probability * values[:, *at], dropped)
        return mean

    reserve = variables(block, "reserve_need", (system.hours,))
    require(block, "needs", _needs(first, reserve))
    inputs = Inputs(
        on=status("on", plan.on),
        start=status("start", plan.start),
        stop=status("stop", plan.stop),
        wind_mw=data(system.wind_mw),
        wind_reserve_cap_mw=scaled(
            np.tensordot(probability, first.limits.farm_cap_mw, 1), plan.virtual
        ),
        zone_load_mw=data(system.zone_load_mw),
        reserve_need_mw=reserve,
        weight=kept,
    )
    return add_dispatch(block, system, inputs)


def _needs(first: FirstStage, reserve: Terms) -> Iterator[Relation]:
    weights = list(enumerate(first.system.probability.tolist()))
    for t, held in enumerate(reserve):
        for plane in range(len(first.limits.need.level)):
            yield held >= sum(weight * first.limits.plane(plane, s, t) for s, weight in weights)
