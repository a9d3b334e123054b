"""The chance constraint (equations 19 to 23): which scenarios may be excused from the limits."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from pyomo.core import Block

from engine.arrays import Flags, Floats, Ints
from engine.model.algebra import Relation, Term, Terms, dot, new_block, require, total, variables
from engine.study import Study

ALLOWANCE = 1e-9
"""In floating point 1 - 0.9 < 0.1, yet λ = 0.9 must waive one scenario in ten."""
_ROW_SCALE = 1e4
"""Keeps the solver's own tolerance on the budget below the allowance."""


def risk_budget(study: Study) -> Floats:
    """The probability that may be waived in each hour; negative where waiving is pointless."""
    settings = study.settings
    if not settings.frequency_security and settings.waiver == "frequency":
        return np.full(study.hours, -1.0)
    return np.minimum(1 - study.confidence + ALLOWANCE, 1 - ALLOWANCE)


def waivable(study: Study) -> Flags:
    """Scenarios by hours: True where the scenario alone fits the budget."""
    return study.probability[:, None] <= risk_budget(study)


def most_waived(study: Study, hour: int) -> int:
    """How many scenarios can be waived together."""
    return int((np.cumsum(np.sort(study.probability)) <= risk_budget(study)[hour]).sum())


def worst_first(study: Study, need: Floats, hour: int) -> Ints:
    """Scenarios by falling need, up to the first that cannot be waived with all before it."""
    order = np.argsort(-need, kind="stable")
    excused = int((np.cumsum(study.probability[order]) <= risk_budget(study)[hour]).sum())
    return order[: excused + 1]


def floor(study: Study, need: Floats) -> Floats:
    """By hour, the level of a need (scenarios by hours) that holds whatever is waived."""
    return np.array([need[worst_first(study, need[:, t], t)[-1], t] for t in range(study.hours)])


def add_waivers(block: Block, study: Study) -> Terms:
    """The waiver binaries, as scenarios by hours. In day scope a scenario's hours share one."""
    allowed = waivable(study)
    periods = study.hours if study.settings.risk_scope == "hour" else 1
    shape = (len(allowed), periods)
    waived = variables(block, "waived", shape, upper=allowed[:, :periods], integer=True)
    require(block, "risk_budget", _budget(study, waived))
    return np.broadcast_to(waived, allowed.shape)


def _budget(study: Study, waived: Terms) -> Iterator[Relation]:
    for t, (column, budget) in enumerate(zip(waived.T, risk_budget(study).tolist(), strict=False)):
        yield total(column) <= most_waived(study, t)
        if np.ptp(study.probability) > 0:
            yield dot(_ROW_SCALE * study.probability, column) <= _ROW_SCALE * max(budget, 0.0)


def largest_kept(block: Block, study: Study, need: Floats, waived: Terms, hour: int) -> Term:
    """The largest need in one hour among the scenarios that are not waived.

    A step down the sorted needs is earned only when every scenario above it is waived. This is
    the extended form of the mixing set (Luedtke, Ahmed and Nemhauser 2010): it implies each
    scenario's own row and every star inequality.
    """
    order = worst_first(study, need, hour)
    order = order[: int((need[order] > need[order[-1]]).sum()) + 1]
    block = new_block(block, "largest_kept")
    earned = variables(block, "earned", (len(order) - 1,), upper=1.0)
    require(block, "waived", (a <= waived[s, hour] for a, s in zip(earned, order, strict=False)))
    require(block, "in_order", (lower <= higher for higher, lower in pairwise(earned)))
    return float(need[order[0]]) + dot(np.diff(need[order]), earned)
