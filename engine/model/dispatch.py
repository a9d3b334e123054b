"""The second stage: one scenario's devices, held together by balance and reserve."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

from pyomo.core import Block

from engine.arrays import Relation, Term, Terms
from engine.model.algebra import BlockAlgebra, require, variables
from engine.model.linear import Linear
from engine.model.rules import add_totals
from engine.system import System


@dataclass(frozen=True)
class DispatchModel:
    """The terms of one dispatch, by name and then by hour, and the rows whose duals are prices."""

    given: Mapping[str, Terms]
    made: Mapping[str, Terms]
    """Its own variables."""
    weight: Term
    priced_rows: Mapping[str, range]
    """The balance, the reserve, and by table each device's carry-over."""


def add_dispatch(
    block: Block, system: System, given: Mapping[str, Terms], weight: Term = 1.0
) -> DispatchModel:
    """One dispatch, without its watched rows.

    ``given`` holds each of the system's inputs, ``reserve_need_mw``, and for the rules ``loss_mw``
    and ``margin_mw``. Every row is linear and homogeneous in them and in ``weight``, which is 1 for
    a scenario and 0 for one that is dropped.
    """
    made: dict[str, Terms] = {}
    weight = Linear.of(weight)
    algebra = BlockAlgebra(block)
    for device in system.devices:
        made |= device.add_dispatch(algebra, given, weight)
    if system.rules.apply:
        made |= add_totals(block, system, {**given, **made}, weight)
    slack_mw = 0.0 if math.isinf(system.settings.shed_cost) else math.inf
    for name in ("shed", "surplus"):
        made[f"{name}_mw"] = variables(block, name, (system.hours,), upper=slack_mw)
    load = given["zone_load_mw"].sum(axis=1)
    require(block, "shed_limit", made["shed_mw"] <= load)
    balance = require(block, "balance", _balance(system, made, load))
    reserve = require(block, "system_reserve", _reserve(system, made, given["reserve_need_mw"]))
    return DispatchModel(
        given, made, weight, {"balance": balance, "reserve": reserve} | algebra.linking
    )


def _balance(system: System, made: Mapping[str, Terms], load: Terms) -> Relation:
    """Equation 15."""
    supply = sum((port.sign * made[port.series]).sum(axis=1) for port in system.model_ports)
    return supply + made["shed_mw"] - made["surplus_mw"] - load == 0


def _reserve(system: System, made: Mapping[str, Terms], need_mw: Terms) -> Relation:
    held = (made[device.reserve_series] for device in system.devices if device.reserve_series)
    return sum(reserve.sum(axis=1) for reserve in held) - need_mw >= 0
