"""The extensive form: a dispatch for every scenario, in one model."""

from __future__ import annotations

import numpy as np
from pyomo.core import Block, Objective

from engine.model.algebra import (
    Term,
    Terms,
    constants,
    new_block,
    products,
    require,
    scaled,
    variables,
)
from engine.model.chance import waivable
from engine.model.cost import dispatch_cost, overload_cost
from engine.model.dispatch import DispatchModel, Inputs, add_dispatch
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
    system, plan = first.system, first.plan
    reserve = add_reserve_need(
        block, first, scenario, _ALL_PLANES if compact_nadir else _BASE_AND_QSS
    )
    if not compact_nadir:
        require(block, "nadir", first.limits.nadir_by_products(block, scenario, reserve))

    dropped = system.settings.waiver == "scenario" and waivable(system)[scenario, 0]
    weight = 1 - first.waived[scenario, 0] if dropped else 1.0
    inputs = Inputs(
        on=_weighted(block, "on", weight, plan.on),
        start=_weighted(block, "start", weight, plan.start),
        stop=_weighted(block, "stop", weight, plan.stop),
        wind_mw=_data(system.wind_mw[scenario], weight),
        wind_reserve_cap_mw=scaled(
            first.limits.farm_cap_mw[scenario], _weighted(block, "virtual", weight, plan.virtual)
        ),
        zone_load_mw=_data(system.zone_load_mw[scenario], weight),
        reserve_need_mw=reserve,
        weight=weight,
    )
    return add_dispatch(block, system, inputs)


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


def _weighted(block: Block, name: str, weight: Term, binaries: Terms) -> Terms:
    return binaries if isinstance(weight, float) else products(block, name, weight, 0.0, binaries)


def _data(values: Terms, weight: Term) -> Terms:
    if isinstance(weight, float):
        return constants(values)
    holder = np.empty((), dtype=object)
    holder[()] = weight
    return scaled(values, holder)
