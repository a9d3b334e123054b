"""The extensive form: a dispatch for every scenario, in one model."""

from __future__ import annotations

import numpy as np
from pyomo.core import Block

from engine.arrays import Terms
from engine.devices.parts import Input
from engine.model.algebra import (
    new_block,
    products,
    pyomo_model,
    require,
    scaled,
    variables,
)
from engine.model.cost import dispatch_cost
from engine.model.dispatch import DispatchModel, add_dispatch
from engine.model.first_stage import FirstStage
from engine.model.network import limits_in_reach
from engine.model.watched import WatchedRows
from engine.system import System

_BASE_AND_QSS, _ALL_PLANES = 2, 3


def whole_model(system: System, *, compact_nadir: bool) -> Block:
    """The extensive form, with its objective and every line limit and rule that could bind."""
    first = FirstStage(system)
    if compact_nadir:
        first.add_compact_nadir()
    cost, rules = first.cost, system.rules.every_key()
    for scenario, probability in enumerate(system.probability.tolist()):
        block = new_block(first.model, "scenario")
        model = add_scenario(block, first, scenario, compact_nadir=compact_nadir)
        watched = WatchedRows(system, model, system.zone_share[scenario])
        overload = watched.catch_up(block, limits_in_reach(system, scenario), rules)
        cost += probability * (dispatch_cost(system, model) + overload)
    return pyomo_model(first.model, cost)


def add_scenario(
    block: Block, first: FirstStage, scenario: int, *, compact_nadir: bool
) -> DispatchModel:
    """One scenario's dispatch and frequency limits, without its watched rows."""
    system = first.system
    reserve = add_reserve_need(
        block, first, scenario, _ALL_PLANES if compact_nadir else _BASE_AND_QSS
    )
    if not compact_nadir:
        require(block, "nadir", first.limits.nadir_by_products(block, scenario, reserve))

    weight = first.counted[scenario]

    def weighted(name: str, given: Input) -> Terms:
        if given.decision:
            decided = products(block, name, weight, 0.0, first.plan[given.decision])
            return decided if given.data is None else scaled(given.data[scenario], decided)
        return scaled(np.asarray(given.data)[scenario], weight)

    inputs = {name: weighted(name, given) for name, given in system.inputs.items()}
    loss = scaled(system.events.stated_mw[scenario], 1 - first.waived[scenario])[:, None]
    inputs |= {"reserve_need_mw": reserve, "loss_mw": loss, "margin_mw": np.zeros(loss.shape)}
    return add_dispatch(block, system, inputs, weight)


def add_reserve_need(
    block: Block, first: FirstStage, scenario: int, planes: int = _ALL_PLANES
) -> Terms:
    """A variable for each hour that is at least the scenario's reserve need."""
    reserve = variables(block, "reserve_need", (first.system.hours,))
    hours = np.arange(first.system.hours)
    require(
        block, "needs", reserve >= first.limits.plane(np.arange(planes)[:, None], scenario, hours)
    )
    return reserve
