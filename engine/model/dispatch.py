"""The second stage: one scenario's devices, held together by balance and reserve."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from pyomo.core import Block

from engine.arrays import Relation, Term, Terms
from engine.model.algebra import BlockAlgebra, dot, require, total, variables
from engine.model.rules import add_totals
from engine.system import System


@dataclass(frozen=True)
class DispatchModel:
    """The terms of one dispatch, by name and then by hour, and the rows whose duals are prices."""

    given: Mapping[str, Terms]
    made: Mapping[str, Terms]
    """Its own variables."""
    weight: Term
    priced_rows: Mapping[str, list[Any]]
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
    algebra = BlockAlgebra(block)
    for device in system.devices:
        made |= device.add_dispatch(algebra, given, weight)
    if system.rules.apply:
        made |= add_totals(block, system, {**given, **made}, weight)
    slack_mw = 0.0 if math.isinf(system.settings.shed_cost) else math.inf
    for name in ("shed", "surplus"):
        made[f"{name}_mw"] = variables(block, name, (system.hours,), upper=slack_mw)
    load = given["zone_load_mw"]
    require(block, "shed_limit", (mw <= total(load[t]) for t, mw in enumerate(made["shed_mw"])))
    balance = require(block, "balance", _balance(system, made, load))
    reserve = require(block, "system_reserve", _reserve(system, made, given["reserve_need_mw"]))
    return DispatchModel(
        given, made, weight, {"balance": balance, "reserve": reserve} | algebra.linking
    )


def _balance(system: System, made: Mapping[str, Terms], zone_load: Terms) -> Iterator[Relation]:
    """Equation 15."""
    for t, load in enumerate(zone_load):
        supply = sum(dot(port.sign, made[port.series][t]) for port in system.model_ports)
        yield supply + made["shed_mw"][t] - made["surplus_mw"][t] + dot(-1.0, load) == 0


def _reserve(system: System, made: Mapping[str, Terms], need_mw: Terms) -> Iterator[Relation]:
    held = [made[device.reserve_series] for device in system.devices if device.reserve_series]
    for t, need in enumerate(need_mw):
        yield sum(total(reserve[t]) for reserve in held) - need >= 0
