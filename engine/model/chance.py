"""The chance constraint (equations 19 to 23): which scenarios may be excused from the limits."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from pyomo.core import Block

from engine.arrays import Flags, Floats, Ints
from engine.model.algebra import Relation, Term, Terms, dot, new_block, require, total, variables
from engine.system import System

ALLOWANCE = 1e-9
"""In floating point 1 - 0.9 < 0.1, yet λ = 0.9 must waive one scenario in ten."""
_ROW_SCALE = 1e4
"""Keeps the solver's own tolerance on the budget below the allowance."""


def risk_budget(system: System) -> Floats:
    """The probability that may be waived in each hour; negative where waiving is pointless."""
    settings = system.settings
    if not settings.frequency_security and settings.waiver == "frequency":
        return np.full(system.hours, -1.0)
    return np.minimum(1 - system.confidence + ALLOWANCE, 1 - ALLOWANCE)


def waivable(system: System) -> Flags:
    """Scenarios by hours: True where the scenario alone fits the budget."""
    return system.probability[:, None] <= risk_budget(system)


def most_waived(system: System, hour: int) -> int:
    """How many scenarios can be waived together."""
    return int((np.cumsum(np.sort(system.probability)) <= risk_budget(system)[hour]).sum())


def worst_first(system: System, need: Floats, hour: int) -> Ints:
    """Scenarios by falling need, up to the first that cannot be waived with all before it."""
    order = np.argsort(-need, kind="stable")
    excused = int((np.cumsum(system.probability[order]) <= risk_budget(system)[hour]).sum())
    return order[: excused + 1]


def floor(system: System, need: Floats) -> Floats:
    """By hour, the level of a need (scenarios by hours) that holds whatever is waived."""
    return np.array([need[worst_first(system, need[:, t], t)[-1], t] for t in range(system.hours)])


def add_waivers(block: Block, system: System) -> Terms:
    """The waiver binaries, as scenarios by hours. In day scope a scenario's hours share one."""
    allowed = waivable(system)
    periods = system.hours if system.settings.risk_scope == "hour" else 1
    shape = (len(allowed), periods)
    waived = variables(block, "waived", shape, upper=allowed[:, :periods], integer=True)
    require(block, "risk_budget", _budget(system, waived))
    return np.broadcast_to(waived, allowed.shape)


def _budget(system: System, waived: Terms) -> Iterator[Relation]:
    for t, (column, budget) in enumerate(zip(waived.T, risk_budget(system).tolist(), strict=False)):
        yield total(column) <= most_waived(system, t)
        if np.ptp(system.probability) > 0:
            yield dot(_ROW_SCALE * system.probability, column) <= _ROW_SCALE * max(budget, 0.0)


def largest_kept(block: Block, system: System, need: Floats, waived: Terms, hour: int) -> Term:
    """The largest need in one hour among the scenarios that are not waived.

    A step down the sorted needs is earned only when every scenario above it is waived. This is
    the extended form of the mixing set (Luedtke, Ahmed and Nemhauser 2010): it implies each
    scenario's own row and every star inequality.
    """
    order = worst_first(system, need, hour)
    order = order[: int((need[order] > need[order[-1]]).sum()) + 1]
    block = new_block(block, "largest_kept")
    earned = variables(block, "earned", (len(order) - 1,), upper=1.0)
    require(block, "waived", (a <= waived[s, hour] for a, s in zip(earned, order, strict=False)))
    require(block, "in_order", (lower <= higher for higher, lower in pairwise(earned)))
    return float(need[order[0]]) + dot(np.diff(need[order]), earned)
