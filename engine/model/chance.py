"""The chance constraint (equations 19 to 23): the waivers, their budget, and what they earn."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from pyomo.core import Block

from engine.arrays import Floats, Relation, Terms
from engine.model.algebra import dot, new_block, require, total, variables
from engine.system import System

_ROW_SCALE = 1e4
"""Keeps the solver's own tolerance on the budget below the allowance."""


def add_waivers(block: Block, system: System) -> Terms:
    """The waiver binaries, as scenarios by hours. In day scope a scenario's hours share one."""
    allowed = system.risk.waivable
    periods = system.hours if system.risk.hourly else 1
    shape = (len(allowed), periods)
    waived = variables(block, "waived", shape, upper=allowed[:, :periods], integer=True)
    require(block, "risk_budget", _budget(system, waived))
    return np.broadcast_to(waived, allowed.shape)


def _budget(system: System, waived: Terms) -> Iterator[Relation]:
    for t, (column, budget) in enumerate(zip(waived.T, system.risk.budget.tolist(), strict=False)):
        yield total(column) <= system.risk.most_waived(t)
        if np.ptp(system.probability) > 0:
            yield dot(_ROW_SCALE * system.probability, column) <= _ROW_SCALE * budget


def largest_kept(block: Block, system: System, need: Floats, waived: Terms) -> Terms:
    """By hour, the largest need among the scenarios that are not waived.

    A step down the sorted needs is earned only when every scenario above it is waived. This is
    the extended form of the mixing set (Luedtke, Ahmed and Nemhauser 2010): it implies each
    scenario's own row and every star inequality.
    """
    hour, floor = np.arange(system.hours), system.risk.floor(need)
    order = np.argsort(-need, axis=0, kind="stable")[: int((need > floor).sum(axis=0).max()) + 1]
    falling = np.maximum(need[order, hour], floor)
    steps = falling[:-1] > floor
    block = new_block(block, "largest_kept")
    earned = variables(block, "earned", steps.shape, upper=steps)
    require(block, "waived", (earned <= waived[order[:-1], hour]).where(steps))
    require(block, "in_order", (earned[1:] <= earned[:-1]).where(steps[1:]))
    return falling[0] + (np.diff(falling, axis=0) * earned).sum(axis=0)
