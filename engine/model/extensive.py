"""The extensive form: a dispatch for every scenario, in one model."""

from __future__ import annotations

import numpy as np
from pyomo.core import Block, Objective

from engine.arrays import Floats, Term, Terms
from engine.devices.parts import Input
from engine.model.algebra import constants, new_block, products, require, scaled, variables
from engine.model.cost import dispatch_cost, overload_cost
from engine.model.dispatch import DispatchModel, add_dispatch
from engine.model.first_stage import FirstStage
from engine.model.network import add_line_limits, limits_in_reach
from engine.system import System

_BASE_AND_QSS, _ALL_PLANES = 2, 3


def whole_model(system: System, *, compact_nadir: bool) -> Block:
    """The extensive form, with its objective and every line limit that could bind."""
    first = FirstStage(system)
    if compact_nadir:
        first.add_compact_nadir()
    cost = first.cost
    for scenario, probability in enumerate(system.probability.tolist()):
        block = new_block(first.model, "scenario")
        model = add_scenario(block, first, scenario, compact_nadir=compact_nadir)
        limits = limits_in_reach(system, scenario)
        lines = add_line_limits(block, system, model, system.zone_share[scenario], limits)
        cost += probability * (dispatch_cost(system, model) + overload_cost(system, lines.overload))
    first.model.cost = Objective(expr=cost)
    return first.model


def add_scenario(
    block: Block, first: FirstStage, scenario: int, *, compact_nadir: bool
) -> DispatchModel:
    """One scenario's dispatch and frequency limits, without line limits."""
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
        return _times(np.asarray(given.data)[scenario], weight)

    inputs = {name: weighted(name, given) for name, given in system.inputs.items()}
    return add_dispatch(block, system, inputs | {"reserve_need_mw": reserve}, weight)


def add_reserve_need(
    block: Block, first: FirstStage, scenario: int, planes: int = _ALL_PLANES
) -> Terms:
    """A variable for each hour that is at least the scenario's reserve need."""
    reserve = variables(block, "reserve_need", (first.system.hours,))
    rows = (
        held >= first.limits.plane(plane, scenario, t)
        for t, held in enumerate(reserve)
        for plane in range(planes)
    )
    require(block, "needs", rows)
    return reserve


def _times(values: Floats, weight: Term) -> Terms:
    if isinstance(weight, float):
        return constants(values)
    holder = np.empty((), dtype=object)
    holder[()] = weight
    return scaled(values, holder)
